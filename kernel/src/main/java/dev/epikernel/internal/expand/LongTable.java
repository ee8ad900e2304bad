package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Reads a table that has one entry a row, with a column of labels for each index. */
final class LongTable {
  private static final String KEY_HEADINGS = "from|to|origin|destination|dest|source|target";

  private LongTable() {}

  static SparseTable read(
      Sheet sheet, Syntax.Columns chosen, List<Statement.Dimension> dimensions) {
    if (dimensions.stream().mapToDouble(own -> own.labels().size()).reduce(1, (a, b) -> a * b)
        > 0x1p62) {
      throw sheet.error("the dimensions have more than the limit of 2^62 combinations");
    }
    if (sheet.startsWithNames() || chosen.labels().stream().anyMatch(sheet::firstRowNames)) {
      sheet.takeHeader(List.of());
    }
    List<Integer> keys = keys(sheet, chosen, dimensions);
    int values = sheet.values(chosen.values(), Set.copyOf(keys));
    if (keys.contains(values) || Set.copyOf(keys).size() < keys.size()) {
      throw sheet.error("'by' and 'column' must name different columns");
    }
    int[] rows = sheet.dataRows(dimensions).toArray();
    if (rows.length == 0) {
      sheet.note("the table has no rows, so every entry is 0");
    }
    long[] offsets = offsets(sheet, keys, dimensions, rows);
    long[] sorted = Arrays.copyOf(offsets, rows.length);
    Arrays.sort(sorted);
    double[] numbers = new double[sorted.length];
    int[] lines = new int[sorted.length];
    for (int row : rows) {
      int at = Arrays.binarySearch(sorted, offsets[row]);
      if (lines[at] > 0) {
        int repeated = row;
        throw sheet.error(
            row,
            "the entry for "
                + LabelMatch.few(keys.stream().map(key -> sheet.cell(repeated, key)).toList())
                + " is already given, in line "
                + lines[at]);
      }
      lines[at] = sheet.line(row);
      numbers[at] = sheet.number(row, values);
    }
    int[] kept = IntStream.range(0, numbers.length).filter(at -> numbers[at] != 0).toArray();
    return new SparseTable(
        Tables.sizes(dimensions),
        IntStream.of(kept).mapToLong(at -> sorted[at]).toArray(),
        IntStream.of(kept).mapToDouble(at -> numbers[at]).toArray());
  }

  /** The columns that 'by' names. */
  static List<Integer> keys(
      Sheet sheet, Syntax.Columns chosen, List<Statement.Dimension> dimensions) {
    if (chosen.labels().size() != dimensions.size()) {
      throw sheet.error(
          "'by' must name "
              + dimensions.size()
              + " columns, one for each dimension, not "
              + chosen.labels().size());
    }
    return chosen.labels().stream().map(sheet::column).toList();
  }

  /** The places of some rows among the combinations of labels, by row of the sheet. */
  static long[] offsets(
      Sheet sheet, List<Integer> keys, List<Statement.Dimension> dimensions, int[] rows) {
    long[] offsets = new long[sheet.height()];
    for (int i = 0; i < keys.size(); i++) {
      addIndex(sheet, keys.get(i), dimensions.get(i), rows, offsets);
    }
    return offsets;
  }

  private static void addIndex(
      Sheet sheet, int column, Statement.Dimension dimension, int[] rows, long[] offsets) {
    LabelMatch match = match(sheet, column, dimension);
    Map<String, Integer> positions = match.positions();
    for (int row : rows) {
      String cell = Cells.composed(sheet.cell(row, column));
      Integer position =
          positions.computeIfAbsent(cell, text -> inAnotherCase(text, dimension).orElse(null));
      if (position == null) {
        throw sheet.error(
            row,
            "'"
                + cell
                + "' is no label of '"
                + dimension.name().text()
                + "'"
                + Spelling.suggestion(cell, dimension.labels()));
      }
      offsets[row] = offsets[row] * dimension.labels().size() + position;
    }
    if (match.isGuessed()) {
      sheet.note(
          "labels are paired with '"
              + dimension.name().text()
              + "' by their numbers: "
              + match.described());
    }
  }

  /** The only label that differs from a text in its letter case alone. */
  private static Optional<Integer> inAnotherCase(String text, Statement.Dimension dimension) {
    List<String> labels = dimension.labels();
    int[] found =
        IntStream.range(0, labels.size())
            .filter(i -> labels.get(i).equalsIgnoreCase(text))
            .toArray();
    return found.length == 1 ? Optional.of(found[0]) : Optional.empty();
  }

  private static LabelMatch match(Sheet sheet, int column, Statement.Dimension dimension) {
    return new LabelMatch(
        dimension, sheet.cells(column).stream().map(Cells::composed).distinct().toList());
  }

  /** Keeps a long table that has a matrix's shape by chance from being read as one. */
  static void checkIsNot(Sheet sheet, List<Statement.Dimension> dimensions) {
    int count = dimensions.size();
    int first = sheet.hasHeader() && sheet.name(0).isEmpty() ? 1 : 0;
    List<String> names = sheet.columns().mapToObj(sheet::name).toList();
    if (sheet.height() == 0
        || sheet.width() <= first + count
        || dimensions.stream()
            .anyMatch(
                own ->
                    new LabelMatch(own, names.subList(1, names.size())).isComplete()
                        || new LabelMatch(own, names).isComplete())) {
      return;
    }
    boolean headed =
        IntStream.range(first, first + count)
            .allMatch(
                i ->
                    Cells.folded(sheet.name(i)).matches(KEY_HEADINGS)
                        || sheet.name(i).equalsIgnoreCase(dimensions.get(i - first).name().text()));
    boolean labelled =
        IntStream.range(first, first + count)
                .allMatch(i -> dimensions.stream().anyMatch(own -> holdsLabels(sheet, i, own)))
            && IntStream.range(0, sheet.height())
                    .mapToObj(
                        row ->
                            IntStream.range(first, first + count)
                                .mapToObj(i -> sheet.cell(row, i))
                                .toList())
                    .distinct()
                    .count()
                == sheet.height();
    String advice =
        "a long table, with one entry a row; name its columns of labels and of values, as in: by ORIGIN, DESTINATION column COUNT";
    if (headed || (labelled && (sheet.hasHeader() || sheet.isText(count - 1)))) {
      throw sheet.error(
          "this seems to be "
              + advice
              + (sheet.hasHeader()
                  ? ". It has " + sheet.described(sheet.columns().toArray())
                  : ""));
    }
    if (labelled
        && sheet.width() == count + 1
        && !holdsLabels(sheet, count, dimensions.get(count - 1))) {
      sheet.note("it is read as a matrix. If it is " + advice);
    }
  }

  private static boolean holdsLabels(Sheet sheet, int column, Statement.Dimension dimension) {
    LabelMatch match = match(sheet, column, dimension);
    return !(match.isGuessed() && sheet.isNumeric(column))
        && match.positions().keySet().containsAll(sheet.cells(column));
  }
}
