package dev.epikernel.cli.internal.option;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.Sweep;
import java.io.File;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the numbers, names and lists in options. */
public final class OptionValues {
  private static final Pattern PLAIN =
      Pattern.compile("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]{1,4})?");

  private OptionValues() {}

  /** A number, or arithmetic on numbers such as 1/7. */
  public static double number(String text) {
    String value = text.strip();
    if (value.matches("[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?")) {
      throw new ModelException(
          "'"
              + value
              + "' is not one number: if it has a decimal comma, write "
              + value.replace(',', '.')
              + (value.matches("[-+]?[1-9][0-9]{0,2},[0-9]{3}")
                  ? "; if the comma separates thousands, write " + value.replace(",", "")
                  : "")
              + "; a list of values is for --sweep");
    }
    try {
      return PLAIN.matcher(value).matches()
          ? Double.parseDouble(value)
          : Model.builder()
              .compartment("_", 0)
              .statement("until " + value)
              .build()
              .horizon()
              .orElseThrow();
    } catch (ModelException e) {
      throw new ModelException(
          "'"
              + value
              + (e.getMessage().contains("is a date")
                  ? "' is a date, but a number belongs here, or for a time a date such as 2020-03-23"
                  : "' is not a number"));
    }
  }

  /** A number, or an ISO date as the model's time. */
  public static double time(String text, Model model) {
    try {
      return text.strip().matches("\\d{4}-\\d\\d-\\d\\d")
          ? model.timeOf(LocalDate.parse(text.strip()))
          : number(text);
    } catch (DateTimeException e) {
      throw new ModelException("there is no date " + text.strip());
    }
  }

  /** The items of comma-separated lists; a comma within brackets belongs to its name. */
  public static List<String> names(List<String> lists) {
    List<String> names = new ArrayList<>();
    for (String list : lists) {
      int from = 0;
      boolean quoted = false;
      boolean bracketed = false;
      for (int i = 0; i < list.length(); i++) {
        char c = list.charAt(i);
        quoted ^= c == '`';
        bracketed = quoted ? bracketed : c == '[' || (bracketed && c != ']');
        if (c == ',' && !quoted && !bracketed) {
          names.add(list.substring(from, i).strip());
          from = i + 1;
        }
      }
      names.add(list.substring(from).strip());
    }
    return List.copyOf(names);
  }

  /**
   * NAME=VALUE in its two parts, or in one if it is not that. A label such as >=65 may hold the
   * sign too.
   */
  static String[] assignment(String text) {
    int sign = text.indexOf('=');
    int bracket = text.indexOf('[');
    if (bracket >= 0 && bracket < sign) {
      Matcher end = Pattern.compile("]\\s*=").matcher(text);
      sign = end.find() ? end.end() - 1 : sign;
    }
    return sign < 0
        ? new String[] {text}
        : new String[] {text.substring(0, sign), text.substring(sign + 1)};
  }

  /** The file that a sweep names, if it names one. */
  public static Optional<Path> sweepFile(String text) {
    return !text.contains("=") || new File(text).isFile()
        ? Optional.of(Path.of(text))
        : Optional.empty();
  }

  /** A sweep: NAME=FROM:TO:COUNT, NAME=A,B,C or a file. */
  private static Sweep sweep(String text, Model model) {
    if (sweepFile(text).isPresent()) {
      return Sweep.read(Path.of(text), model);
    }
    String[] parts = assignment(text);
    String name = parts[0].strip();
    if (!parts[1].contains(":")) {
      if (parts[1].contains(";")
          || parts[1].matches("0,[0-9]+(, ?0,[0-9]+)+|(.*,)?0[0-9]+(,.*)?")) {
        throw new ModelException(
            "a comma separates the values here; write NAME=0.2,0.4 for decimals, and NAME=1000,2000 for thousands");
      }
      return Sweep.of(
          name,
          Stream.of(parts[1].split(",", -1)).mapToDouble(value -> time(value, model)).toArray());
    }
    double[] range =
        Stream.of(parts[1].split(":", -1)).mapToDouble(value -> time(value, model)).toArray();
    if (range.length != 3 || range[2] != (int) range[2]) {
      throw new ModelException(
          "a range is NAME=FROM:TO:COUNT, where COUNT is the whole number of values");
    }
    return Sweep.range(name, range[0], range[1], (int) range[2]);
  }

  /** The grid of all the sweeps that were given. */
  public static Optional<Sweep> sweeps(List<String> texts, Model model) {
    return texts.stream()
        .map(
            text ->
                from(
                    sweepFile(text).isPresent() ? "--sweep" : "--sweep " + text,
                    () -> sweep(text, model)))
        .reduce(Sweep::by);
  }

  /** Runs a step, and puts the option that it came from in front of its complaint. */
  public static <T> T from(String option, Supplier<T> step) {
    try {
      return step.get();
    } catch (ModelException e) {
      throw new ModelException(option + ": " + e.getMessage());
    }
  }

  /** The constant of an enum that is spelt this way in lower case. */
  public static <E extends Enum<E>> E choice(String option, String text, Class<E> type) {
    List<String> spellings =
        Stream.of(type.getEnumConstants())
            .map(value -> value.name().toLowerCase(Locale.ROOT))
            .toList();
    if (!spellings.contains(text)) {
      throw new ModelException(
          option + " must be one of " + String.join(", ", spellings) + ", not '" + text + "'");
    }
    return type.getEnumConstants()[spellings.indexOf(text)];
  }

  public static final class NumberConverter implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      try {
        return number(text);
      } catch (ModelException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }

  /** A count, which may be written 1e6. */
  public static final class CountConverter implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      double value = new NumberConverter().convert(text);
      if (value != Math.rint(value) || value < 1 || value > Integer.MAX_VALUE) {
        throw new TypeConversionException(
            "'" + text + "' is not a whole number from 1 to " + Integer.MAX_VALUE);
      }
      return (int) value;
    }
  }
}
