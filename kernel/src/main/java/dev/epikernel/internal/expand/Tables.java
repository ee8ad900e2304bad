package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.DataFile;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.internal.text.Origin;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Reads the tables of one model, and keeps their files' names and the notes on them. */
final class Tables {
  private static final int MOST_POINTS = 50_000;
  private final Set<String> files = new LinkedHashSet<>();
  private final Set<String> notes = new LinkedHashSet<>();

  private final Origin origin;

  Tables(Origin origin) {
    this.origin = origin;
  }

  List<String> files() {
    return List.copyOf(files);
  }

  void note(String text) {
    notes.add(text);
  }

  List<String> notes() {
    return List.copyOf(notes);
  }

  static int[] sizes(List<Statement.Dimension> dimensions) {
    return dimensions.stream().mapToInt(dimension -> dimension.labels().size()).toArray();
  }

  /** One number for each combination of the dimensions' labels. */
  SparseTable numbers(Syntax.Table table, List<Statement.Dimension> dimensions) {
    if (dimensions.isEmpty()) {
      throw table
          .place()
          .error(
              "a table needs a dimension to run over, as in N[age]; for values over time, use series");
    }
    if (!table.columns().labels().isEmpty()) {
      return within(table, sheet -> LongTable.read(sheet, table.columns(), dimensions));
    }
    int[] sizes = sizes(dimensions);
    return SparseTable.ofDense(
        sizes,
        table.file().isEmpty()
            ? listed(table, product(sizes, sizes.length))
            : within(
                table,
                sheet ->
                    sizes.length == 1
                        ? VectorTable.read(sheet, table.columns().values(), dimensions.get(0))
                        : MatrixTable.read(sheet, dimensions, product(sizes, sizes.length - 1))));
  }

  private static int product(int[] sizes, int count) {
    return (int)
        IntStream.of(sizes)
            .limit(count)
            .asLongStream()
            .reduce(1, (a, b) -> Math.min(a * b, Integer.MAX_VALUE));
  }

  private double[] listed(Syntax.Table table, int size) {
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
    return table.listed().stream()
        .mapToDouble(
            item ->
                item instanceof Syntax.Date date
                    ? date.in(origin)
                    : ((Syntax.Literal) item).value())
        .toArray();
  }

  /** For each combination of the dimensions' labels, in their order, times and values in turn. */
  Map<List<String>, double[]> points(Syntax.Table table, List<Statement.Dimension> dimensions) {
    if (!dimensions.isEmpty() && table.columns().labels().isEmpty()) {
      throw table
          .place()
          .error("a series with strata needs a long table, and 'by' to name its columns of labels");
    }
    Map<List<String>, double[]> points =
        table.file().isEmpty()
            ? Map.of(List.of(), listed(table, table.listed().size()))
            : within(table, sheet -> SeriesTable.read(sheet, table.columns(), dimensions, origin));
    points.values().forEach(own -> check(table, own));
    return points;
  }

  private static void check(Syntax.Table table, double[] points) {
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
  }

  /** The different texts of a column, in the order in which they first appear. */
  List<String> labels(Syntax.Table table) {
    return within(
        table,
        sheet -> {
          String chosen = table.columns().values();
          if (sheet.startsWithNames() || sheet.firstRowNames(chosen)) {
            sheet.takeHeader(List.of());
          }
          int column = sheet.column(chosen);
          if (sheet.hasHeader()
              && sheet.columns().allMatch(sheet::isText)
              && DataFile.isNumeric(chosen)) {
            sheet.note("'" + sheet.name(column) + "' is taken for a header, not for a label");
          }
          Set<String> labels = new LinkedHashSet<>();
          for (int row = 0; row < sheet.height(); row++) {
            String cell = sheet.cell(row, column);
            if (cell.isEmpty()
                || cell.chars()
                    .anyMatch(c -> c == '`' || c == 0xFFFD || Character.isISOControl(c))) {
              throw sheet.error(
                  row,
                  cell.isEmpty()
                      ? "the label is empty"
                      : "a label cannot hold a backquote or a control character");
            }
            if (Cells.isTotal(cell)) {
              sheet.note("'" + cell + "' is taken for a total, not for a label");
            } else {
              labels.add(Cells.composed(cell));
            }
          }
          if (labels.isEmpty() || labels.size() > Statement.Dimension.MOST_LABELS) {
            throw sheet.error(
                "a dimension needs from 1 to "
                    + Statement.Dimension.MOST_LABELS
                    + " labels, not "
                    + labels.size());
          }
          Map<String, String> spellings = new HashMap<>();
          labels.stream()
              .filter(label -> spellings.putIfAbsent(Cells.folded(label), label) != null)
              .findFirst()
              .ifPresent(
                  label ->
                      sheet.note(
                          "'"
                              + spellings.get(Cells.folded(label))
                              + "' and '"
                              + label
                              + "' are taken for two labels"));
          return List.copyOf(labels);
        });
  }

  private <T> T within(Syntax.Table table, Function<Sheet, T> reader) {
    Path file = table.file().orElseThrow();
    files.add(file.toString());
    try {
      return reader.apply(
          new Sheet(
              DataFile.read(file, table.columns().labels()),
              note -> notes.add(file + ": " + note)));
    } catch (ModelException e) {
      throw table.place().error(e.getMessage());
    }
  }
}
