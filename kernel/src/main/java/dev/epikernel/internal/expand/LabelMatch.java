package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.DataFile;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Pairs the labels of a dimension with those that a file has. */
final class LabelMatch {
  private static final Pattern DIGITS = Pattern.compile("[0-9]+");
  private static final Pattern LEADING_ZEROS = Pattern.compile("^0+(?=.)");
  private static final int SHOWN = 4;
  private final Statement.Dimension dimension;
  private final List<String> labels;
  private final List<String> found;

  /** For each label its place among those found, or -1. */
  private final int[] places;

  private final BitSet taken = new BitSet();

  /** Whether some pair rests on no more than one number that both hold. */
  private boolean guessed;

  LabelMatch(Statement.Dimension dimension, List<String> found) {
    this.dimension = dimension;
    this.found = found;
    labels = dimension.labels();
    places = new int[labels.size()];
    Arrays.fill(places, -1);
    accept(pairs(Cells::composed));
    accept(
        pairs(
            text ->
                Cells.folded(
                    text.matches("[0-9]+\\.0+") ? text.substring(0, text.indexOf('.')) : text)));
    boolean ranges =
        accept(pairs(text -> numbers(text).size() > 1 ? numbers(text).toString() : ""));
    // One number is weak evidence, as under5 and 5+ show, so it counts only if it settles all the
    // rest.
    Map<Integer, Integer> rest = pairs(text -> numbers(text).stream().findFirst().orElse(""));
    if (matched() + rest.size() == Math.min(labels.size(), found.size() - totals().size())) {
      guessed = accept(rest) && !ranges;
    }
  }

  private static List<String> numbers(String text) {
    return DIGITS
        .matcher(text)
        .results()
        .map(number -> LEADING_ZEROS.matcher(number.group()).replaceFirst(""))
        .toList();
  }

  /** Among those still single, the pairs that alone share a key. */
  private Map<Integer, Integer> pairs(UnaryOperator<String> key) {
    Map<Integer, Integer> pairs = new HashMap<>();
    if (isComplete()) {
      return pairs;
    }
    Map<String, Integer> ours = new HashMap<>();
    Map<String, Integer> theirs = new HashMap<>();
    unpairedLabels().forEach(i -> ours.merge(key.apply(labels.get(i)), i, (a, b) -> -1));
    unpairedFound().forEach(i -> theirs.merge(key.apply(found.get(i)), i, (a, b) -> -1));
    ours.forEach(
        (text, label) -> {
          if (!text.isEmpty() && label >= 0 && theirs.getOrDefault(text, -1) >= 0) {
            pairs.put(label, theirs.get(text));
          }
        });
    return pairs;
  }

  private boolean accept(Map<Integer, Integer> pairs) {
    pairs.forEach(
        (label, place) -> {
          places[label] = place;
          taken.set(place);
        });
    return !pairs.isEmpty();
  }

  private IntStream unpairedLabels() {
    return IntStream.range(0, places.length).filter(i -> places[i] < 0);
  }

  private IntStream unpairedFound() {
    return IntStream.range(0, found.size()).filter(i -> !taken.get(i));
  }

  private List<Integer> totals() {
    return unpairedFound().filter(i -> Cells.isTotal(found.get(i))).boxed().toList();
  }

  int matched() {
    return taken.cardinality();
  }

  boolean isComplete() {
    return matched() == labels.size();
  }

  boolean isGuessed() {
    return guessed;
  }

  /** Whether every label that was found by name is at its own position. */
  boolean keepsOrder() {
    return IntStream.range(0, places.length).allMatch(i -> places[i] < 0 || places[i] == i);
  }

  /** The position of the label that each text of the file stands for, if any. */
  Map<String, Integer> positions() {
    Map<String, Integer> positions = new HashMap<>();
    IntStream.range(0, places.length)
        .filter(i -> places[i] >= 0)
        .forEach(i -> positions.put(found.get(places[i]), i));
    return positions;
  }

  /**
   * The place of each label's entry. Whatever is not plain from the names is noted.
   *
   * @param what "rows" or "columns"
   */
  int[] order(Sheet sheet, String what) {
    List<Integer> totals = totals();
    int[] entries = IntStream.range(0, found.size()).filter(i -> !totals.contains(i)).toArray();
    int[] spare = unpairedFound().filter(i -> !totals.contains(i)).toArray();
    Set<String> known = labels.stream().map(Cells::folded).collect(Collectors.toSet());
    for (int i : spare) {
      if (known.contains(Cells.folded(found.get(i)))
          && found.stream().filter(text -> text.equalsIgnoreCase(found.get(i))).count() > 1) {
        throw sheet.error("several " + what + " have the label '" + found.get(i) + "'");
      }
    }
    if (isComplete() && IntStream.of(spare).noneMatch(i -> found.get(i).startsWith("#"))) {
      if (spare.length > 0) {
        sheet.note(
            what
                + " that are no label of "
                + name()
                + " are left out: "
                + few(IntStream.of(spare).mapToObj(found::get).toList()));
      }
      if (guessed && !keepsOrder()) {
        sheet.note(
            what
                + " are paired with "
                + name()
                + " by the numbers in their labels: "
                + described(places));
      }
      return places.clone();
    }
    if (entries.length != labels.size()) {
      throw sheet.error(
          "expected "
              + labels.size()
              + " "
              + what
              + " of numbers but found "
              + entries.length
              + (totals.isEmpty() ? "" : ", besides '" + found.get(totals.get(0)) + "'")
              + (matched() > 0 && !isComplete() ? "; there is none for " + missing() : ""));
    }
    if (IntStream.range(0, places.length).allMatch(i -> places[i] < 0 || places[i] == entries[i])
        || countsOff(entries)) {
      sheet.note(
          what
              + " do not have the labels of "
              + name()
              + ", and are paired by position: "
              + described(entries));
      return entries;
    }
    if (spare.length > 1 || DataFile.isNumeric(found.get(spare[0]))) {
      throw sheet.error(
          "the "
              + what
              + " have some labels of "
              + name()
              + " in another order, but none is "
              + missing()
              + "; those left over are "
              + few(IntStream.of(spare).mapToObj(found::get).toList()));
    }
    sheet.note(
        what
            + " are paired with "
            + name()
            + " by name, and "
            + missing()
            + " with the one left over, '"
            + found.get(spare[0])
            + "'");
    return IntStream.of(places).map(place -> place < 0 ? spare[0] : place).toArray();
  }

  /** Row numbers, or ages, which meet the numbers of a range such as 1..18 only by chance. */
  private boolean countsOff(int[] entries) {
    List<String> texts = IntStream.of(entries).mapToObj(found::get).toList();
    List<String> starts =
        texts.stream().map(text -> numbers(text).stream().findFirst().orElse("")).toList();
    return Sheet.areRowNumbers(labels)
        && (Sheet.areRowNumbers(texts)
            || (Sheet.increase(starts)
                && (starts.get(0).equals("0")
                    || IntStream.range(1, starts.size())
                        .allMatch(
                            i ->
                                DataFile.parse(starts.get(i)) - DataFile.parse(starts.get(i - 1))
                                    > 1))));
  }

  private String name() {
    return "'" + dimension.name().text() + "'";
  }

  private String missing() {
    return few(unpairedLabels().mapToObj(labels::get).toList());
  }

  String described() {
    return described(places);
  }

  private String described(int[] order) {
    List<String> pairs =
        IntStream.range(0, order.length)
            .filter(i -> order[i] >= 0 && !labels.get(i).equals(found.get(order[i])))
            .mapToObj(i -> "'" + found.get(order[i]) + "' as " + labels.get(i))
            .toList();
    return shortened(pairs);
  }

  static String few(List<String> texts) {
    return shortened(texts.stream().map(text -> "'" + text + "'").toList());
  }

  private static String shortened(List<String> items) {
    return String.join(", ", items.subList(0, Math.min(SHOWN, items.size())))
        + (items.size() > SHOWN ? " and " + (items.size() - SHOWN) + " more" : "");
  }
}
