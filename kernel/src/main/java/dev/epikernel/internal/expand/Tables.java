package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.DataFile;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.internal.text.Spelling;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads vectors, matrices and time series, with or without a header and a column of labels. */
final class Tables {
  private static final int MOST_POINTS = 50_000;

  private Tables() {}

  /** One number for each combination of the dimensions' labels, the last changing fastest. */
  static double[] numbers(Syntax.Table table, List<Statement.Dimension> dimensions) {
    long size =
        dimensions.stream()
            .mapToLong(dimension -> dimension.labels().size())
            .reduce(1, (a, b) -> Math.min(a * b, Integer.MAX_VALUE));
    if (dimensions.isEmpty()) {
      throw table
          .place()
          .error(
              "a table needs a dimension to run over, as in N[age]; for values over time, use series");
    }
    if (table.file().isEmpty()) {
      if (table.listed().size() != size) {
        throw table
            .place()
            .error(
                "expected "
                    + size
                    + " numbers but found "
                    + table.listed().size()
                    + (table.listed().size() > size ? " (a decimal comma?)" : ""));
      }
      return table.listed().stream().mapToDouble(Double::doubleValue).toArray();
    }
    List<String> last = dimensions.get(dimensions.size() - 1).labels();
    return within(
        table,
        file ->
            dimensions.size() == 1
                ? vector(file, table.column(), last)
                : matrix(
                    file,
                    (int) (size / last.size()),
                    dimensions.size() == 2 ? dimensions.get(0).labels() : List.of(),
                    last));
  }

  /** Times and values in turn. */
  static double[] points(Syntax.Table table) {
    double[] points =
        table.file().isEmpty()
            ? table.listed().stream().mapToDouble(Double::doubleValue).toArray()
            : within(
                table,
                file -> {
                  List<DataFile.Row> rows = file.rows().limit(MOST_POINTS + 2).toList();
                  DataFile.Row header = rows.get(0);
                  int first =
                      isHeader(header) && header.cells().get(0).isEmpty() && file.width() > 2
                          ? 1
                          : 0;
                  int time =
                      IntStream.range(first, file.width())
                          .filter(i -> header.cells().get(i).matches("(?i)t|time|days?"))
                          .findFirst()
                          .orElse(first);
                  int last = column(file, header, table.column(), first + 1);
                  int column = last == time && table.column().isEmpty() ? first : last;
                  if (column == time) {
                    throw file.error(
                        rows.get(0), "a series needs a column of times and then one of values");
                  }
                  return rows.stream()
                      .skip(isHeader(rows.get(0)) ? 1 : 0)
                      .flatMapToDouble(
                          row -> DoubleStream.of(file.number(row, time), file.number(row, column)))
                      .toArray();
                });
    if (points.length == 0 || points.length % 2 == 1 || points.length > 2 * MOST_POINTS) {
      throw table
          .place()
          .error("a series needs from 1 to " + MOST_POINTS + " pairs of a time and a value");
    }
    for (int i = 2; i < points.length; i += 2) {
      if (points[i] <= points[i - 2]) {
        throw table
            .place()
            .error(
                "the times of a series must increase, but "
                    + Numbers.brief(points[i])
                    + " follows "
                    + Numbers.brief(points[i - 2]));
      }
    }
    return points;
  }

  private static double[] within(Syntax.Table table, Function<DataFile, double[]> reader) {
    try {
      return reader.apply(DataFile.read(table.file().orElseThrow()));
    } catch (ModelException e) {
      throw table.place().error(e.getMessage());
    }
  }

  private static double[] vector(DataFile file, String chosen, List<String> labels) {
    List<DataFile.Row> rows = file.rows().limit(labels.size() + 2L).toList();
    if (chosen.isEmpty()
        && rows.size() <= 2
        && rows.size() - (isHeader(rows.get(0)) ? 1 : 0) == 1
        && labels.size() > 1) {
      return matrix(file, 1, List.of(), labels);
    }
    List<DataFile.Row> body = rows.subList(isHeader(rows.get(0)) ? 1 : 0, rows.size());
    if (body.size() != labels.size()) {
      throw file.error(
          rows.get(0),
          "expected "
              + labels.size()
              + " rows of numbers but found "
              + (file.rows().count() - (rows.size() - body.size())));
    }
    int column =
        column(
            file,
            rows.get(0),
            chosen,
            isHeader(rows.get(0)) && rows.get(0).cells().get(0).isEmpty() && file.width() > 2
                ? 2
                : 1);
    if (chosen.isEmpty()
        && column == 1
        && !isHeader(rows.get(0))
        && !areLabels(body.stream().map(row -> row.cells().get(0)).toList())) {
      throw file.error(
          rows.get(0),
          "there are two columns of numbers; say which is meant, as in: column 2"
              + file.commaHint());
    }
    return IntStream.of(
            order(
                labels,
                body.stream()
                    .map(row -> row.cells().get(Math.max(0, chosen.isEmpty() ? column - 1 : 0)))
                    .toList(),
                column > 0))
        .mapToDouble(i -> file.number(body.get(i), column))
        .toArray();
  }

  private static double[] matrix(
      DataFile file, int height, List<String> rowLabels, List<String> columnLabels) {
    List<DataFile.Row> rows = file.rows().limit(height + 2L).toList();
    int top = rows.size() - height;
    int left = file.width() - columnLabels.size();
    List<String> header = rows.get(0).cells().subList(left == 1 ? 1 : 0, file.width());
    List<String> side =
        rows.stream().skip(top == 1 ? 1 : 0).map(row -> row.cells().get(0)).toList();
    if ((top != 0 && !(top == 1 && areLabels(header)))
        || (left != 0 && !(left == 1 && areLabels(side)))) {
      throw file.error(
          rows.get(0),
          "expected "
              + height
              + " rows of "
              + columnLabels.size()
              + " numbers, with or without labels, but found "
              + file.rows().count()
              + " rows of "
              + file.width()
              + " cells"
              + (left > 0 ? file.commaHint() : ""));
    }
    int[] columns = order(columnLabels, header, top == 1);
    return (rowLabels.isEmpty()
            ? IntStream.range(0, height)
            : IntStream.of(order(rowLabels, side, left == 1)))
        .boxed()
        .flatMapToDouble(
            row ->
                IntStream.of(columns)
                    .mapToDouble(column -> file.number(rows.get(top + row), left + column)))
        .toArray();
  }

  /**
   * Where each label is found: by name if the file has just these names, and otherwise in order.
   */
  private static int[] order(List<String> labels, List<String> found, boolean labelled) {
    Map<String, Integer> positions = new HashMap<>();
    found.forEach(label -> positions.putIfAbsent(label, positions.size()));
    boolean byName = labelled && positions.keySet().equals(Set.copyOf(labels));
    return IntStream.range(0, labels.size())
        .map(i -> byName ? positions.get(labels.get(i)) : i)
        .toArray();
  }

  /** Words, or whole numbers that go up, as ages and row numbers do. */
  private static boolean areLabels(List<String> cells) {
    if (!cells.stream().allMatch(DataFile::isNumeric)) {
      return cells.stream().filter(DataFile::isNumeric).count() <= cells.size() / 2
          || cells.subList(0, cells.size() - 1).stream().allMatch(cell -> cell.matches("[0-9]+"));
    }
    double[] numbers =
        cells.stream()
            .mapToDouble(
                cell ->
                    cell.matches("[0-9]+([.,]0*)?")
                        ? Double.parseDouble(cell.replace(',', '.'))
                        : Double.NaN)
            .toArray();
    return IntStream.range(0, numbers.length)
        .allMatch(i -> numbers[i] > (i == 0 ? -1 : numbers[i - 1]));
  }

  /** A row of data has a number in its last cell, whatever labels come before it. */
  private static boolean isHeader(DataFile.Row row) {
    String last = row.cells().get(row.cells().size() - 1);
    return row.cells().get(0).isEmpty()
        || (!DataFile.isNumeric(last)
            && row.cells().stream().noneMatch(DataFile::isNumeric)
            && last.codePoints().anyMatch(Character::isLetter));
  }

  /**
   * The column that was asked for, or else the last, if there are at most {@code before} before it.
   */
  private static int column(DataFile file, DataFile.Row header, String chosen, int before) {
    if (chosen.isEmpty()) {
      if (file.width() > before + 1) {
        throw file.error(
            header,
            "the table has "
                + file.width()
                + " columns; say which is meant, as in: column 2"
                + file.commaHint());
      }
      return file.width() - 1;
    }
    int column =
        isHeader(header) && header.cells().contains(chosen)
            ? header.cells().indexOf(chosen)
            : chosen.matches("[0-9]{1,6}") ? Integer.parseInt(chosen) - 1 : -1;
    if (column < 0 || column >= file.width()) {
      throw file.error(
          header,
          "there is no column '"
              + chosen
              + "'"
              + (isHeader(header) ? Spelling.suggestion(chosen, header.cells()) : ""));
    }
    return column;
  }
}
