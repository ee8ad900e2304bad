package dev.epikernel.internal.spec;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The names of strata and stages. {@code I[child,stage2]} belongs to the family {@code I}, and is a
 * stage of {@code I[child]}.
 */
public final class Families {
  private static final Pattern STAGE = Pattern.compile("\\[stage[0-9]+]$|,stage[0-9]+(?=]$)");

  private Families() {}

  public static String base(String name) {
    return name.indexOf('[') < 0 ? name : name.substring(0, name.indexOf('['));
  }

  /** The part in brackets, if any. */
  public static String stratum(String name) {
    return name.substring(base(name).length());
  }

  public static String member(String base, List<String> labels) {
    if (labels.isEmpty()) {
      return base;
    }
    StringBuilder name = new StringBuilder(base);
    for (int i = 0; i < labels.size(); i++) {
      name.append(i == 0 ? '[' : ',').append(held(labels.get(i)));
    }
    return name.append(']').toString();
  }

  /** A label keeps its backquotes where it could be taken for a list or a pattern. */
  private static String held(String label) {
    for (int i = 0; i < label.length(); i++) {
      char c = label.charAt(i);
      if (c == ',' || c == '[' || c == ']' || c == '*') {
        return "`" + label + "`";
      }
    }
    return label;
  }

  /** The labels in a name's brackets, without their backquotes. */
  public static List<String> labels(String name) {
    return indices(name).stream().map(Families::unquoted).toList();
  }

  private static String unquoted(String text) {
    return text.replace("`", "").strip();
  }

  private static List<String> indices(String name) {
    List<String> indices = new ArrayList<>();
    boolean quoted = false;
    int from = name.indexOf('[') + 1;
    for (int i = from; from > 0 && name.endsWith("]") && i < name.length(); i++) {
      quoted ^= name.charAt(i) == '`';
      if (i == name.length() - 1 || (!quoted && name.charAt(i) == ',')) {
        indices.add(name.substring(from, i).strip());
        from = i + 1;
      }
    }
    return indices;
  }

  /** A name or pattern as a model holds it, whatever blanks and backquotes it was given with. */
  public static String canonical(String given) {
    String name = given.strip();
    List<String> indices = indices(name);
    return indices.isEmpty()
        ? unquoted(name)
        : indices.stream()
            .map(index -> index.contains("`") ? held(unquoted(index)) : index)
            .collect(Collectors.joining(",", unquoted(base(name)) + "[", "]"));
  }

  /**
   * The parameter that holds a compartment's initial value where formulas read it. No file can
   * declare one.
   */
  public static String initial(String name) {
    return "initial(" + base(name) + ")" + stratum(name);
  }

  /**
   * The parameter that holds a transition's firings since the previous row, for observations to
   * read.
   */
  public static String firings(String transition) {
    return "firings(" + transition.replace('[', '{').replace(']', '}') + ")";
  }

  public static String stage(String name, int number) {
    return (name.endsWith("]") ? name.substring(0, name.length() - 1) + "," : name + "[")
        + "stage"
        + number
        + "]";
  }

  public static String withoutStage(String name) {
    return name.contains("stage") ? STAGE.matcher(name).replaceFirst("") : name;
  }

  /** The positions of the members of each family, and of the stages of each stratum. */
  public static Map<String, List<Integer>> of(List<String> names) {
    Map<String, List<Integer>> families = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      String stratum = withoutStage(name);
      String base = base(name);
      if (!stratum.equals(name)) {
        families.computeIfAbsent(stratum, key -> new ArrayList<>()).add(i);
      }
      if (!base.equals(stratum)) {
        families.computeIfAbsent(base, key -> new ArrayList<>()).add(i);
      }
    }
    return families;
  }

  /**
   * The names that fit a pattern such as {@code I[*]} or {@code I[child,*]}, stages taken as one.
   */
  public static List<String> matching(String pattern, Stream<String> names) {
    Pattern fits =
        Pattern.compile(
            Stream.of(pattern.split("\\*+(?=[^`]*(?:`[^`]*`[^`]*)*$)", -1))
                .map(Pattern::quote)
                .collect(
                    Collectors.joining(
                        stratum(pattern).equals("[*]") ? ".*" : "(?:`[^`]*`|[^,`]*)")));
    return names
        .map(Families::withoutStage)
        .filter(name -> fits.matcher(name).matches())
        .distinct()
        .toList();
  }
}
