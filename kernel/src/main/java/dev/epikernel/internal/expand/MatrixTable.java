package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.text.Cells;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Reads a table whose columns are the last dimension, with or without a header and a column of
 * labels.
 */
final class MatrixTable {
  private final Sheet sheet;
  private final List<Statement.Dimension> dimensions;
  private final Statement.Dimension across;
  private final int height;

  /** The column of the rows' labels, or -1. */
  private final int side;

  private final int[] valueColumns;

  private MatrixTable(Sheet sheet, List<Statement.Dimension> dimensions, int height) {
    this.sheet = sheet;
    this.dimensions = dimensions;
    this.height = height;
    across = dimensions.get(dimensions.size() - 1);
    int width = across.labels().size();
    List<String> first = sheet.firstRow().stream().filter(cell -> !cell.isEmpty()).toList();
    List<String> last = first.subList(Math.max(0, first.size() - width), first.size());
    long rows = sheet.height() - (sheet.height() > height ? totals(sheet.cells(0)) : 0);
    if (sheet.startsWithNames()
        || (rows == height + 1L && Sheet.areLabels(last))
        || (rows > height && new LabelMatch(across, first).isComplete())) {
      sheet.takeHeader(dimensions);
    }
    if (dimensions.size() > 1) {
      LongTable.checkIsNot(sheet, dimensions);
    }
    int end = sheet.width();
    while (sheet.hasHeader()
        && end > width
        && sheet.isText(end - 1)
        && !across.labels().contains(sheet.name(end - 1))) {
      end--;
    }
    long spare =
        end
            - width
            - (end > width ? totals(IntStream.range(1, end).mapToObj(sheet::name).toList()) : 0);
    OptionalInt naming =
        sheet
            .columns()
            .filter(
                i ->
                    dimensions.size() == 2
                        && sheet.isText(i)
                        && dimensions.stream()
                            .anyMatch(own -> new LabelMatch(own, sheet.cells(i)).isComplete()))
            .findFirst();
    if (naming.isPresent()) {
      side = naming.getAsInt();
    } else if (spare > 1 && sheet.isText(1) && Sheet.areRowNumbers(sheet.cells(0))) {
      side = 1;
    } else {
      side = end > 1 && hasSide(end > width, spare) ? 0 : -1;
    }
    valueColumns =
        IntStream.range(side < end && side <= spare ? side + 1 : 0, end)
            .filter(i -> i != side)
            .toArray();
  }

  /** Whether the first column holds labels, given how many columns the numbers leave to spare. */
  private boolean hasSide(boolean wide, long spare) {
    boolean headedByLabel =
        across.labels().contains(sheet.name(0))
            && Collections.frequency(sheet.firstRow(), sheet.name(0)) == 1;
    return sheet.isText(0)
        ? wide || (sheet.hasHeader() && !headedByLabel)
        : !headedByLabel
            && (spare == 1 || (spare > 0 && sheet.hasHeader() && sheet.name(0).isEmpty()));
  }

  private long totals(List<String> cells) {
    return cells.stream()
        .filter(
            cell ->
                Sheet.hasLetter(cell)
                    && Cells.isTotal(cell)
                    && dimensions.stream()
                        .flatMap(own -> own.labels().stream())
                        .noneMatch(cell::equalsIgnoreCase))
        .count();
  }

  static double[] row(Sheet sheet, Statement.Dimension dimension) {
    return new MatrixTable(sheet, List.of(dimension), 1).numbers();
  }

  /** The rows run over all dimensions but the last. */
  static double[] read(Sheet sheet, List<Statement.Dimension> dimensions, int height) {
    return new MatrixTable(sheet, dimensions, height).numbers();
  }

  private double[] numbers() {
    List<String> header =
        sheet.hasHeader() ? IntStream.of(valueColumns).mapToObj(sheet::name).toList() : List.of();
    List<String> labels = side < 0 ? List.of() : sheet.cells(side);
    if (dimensions.size() != 2) {
      int[] rows = unlabelled(sheet.height(), height);
      if (side >= 0 && sheet.isNumeric(side) && !Sheet.areLabels(labels)) {
        throw misshapen();
      }
      if (side >= 0 && height > 1) {
        sheet.note(
            "rows run over several dimensions, and are paired by position; to go by their labels, use a long table with 'by'");
      }
      return entries(rows, order(across, header, valueColumns.length, "columns"), false);
    }
    Statement.Dimension down = dimensions.get(0);
    if (side >= 0
        && sheet.isNumeric(side)
        && !Sheet.areLabels(labels)
        && !new LabelMatch(down, labels).isComplete()) {
      throw misshapen();
    }
    boolean alike = Set.copyOf(down.labels()).equals(Set.copyOf(across.labels()));
    if (!alike
        && named(down, header) + named(across, labels)
            > named(down, labels) + named(across, header)) {
      sheet.note(
          "the rows are '"
              + across.name().text()
              + "' and the columns '"
              + down.name().text()
              + "', so the table is read transposed");
      return entries(
          order(across, labels, sheet.height(), "rows"),
          order(down, header, valueColumns.length, "columns"),
          true);
    }
    LabelMatch byRow = new LabelMatch(down, labels);
    LabelMatch byColumn = new LabelMatch(across, header);
    // A square table lists its labels in one order both ways, so the side that names them speaks
    // for the other.
    if (alike && sheet.height() == valueColumns.length) {
      if (isSilent(byRow, labels)
          && !isSilent(byColumn, header)
          && !(byColumn.keepsOrder() && new LabelMatch(down, header).keepsOrder())) {
        sheet.note("the rows are not named, and are taken to be in the order of the columns");
        labels = header;
      } else if (isSilent(byColumn, header)
          && !isSilent(byRow, labels)
          && !(byRow.keepsOrder() && new LabelMatch(across, labels).keepsOrder())) {
        sheet.note("the columns are not named, and are taken to be in the order of the rows");
        header = labels;
      }
    } else if ((labels.isEmpty() && height > 1 && !byColumn.keepsOrder())
        || (header.isEmpty() && valueColumns.length > 1 && !byRow.keepsOrder())) {
      sheet.note(
          "the "
              + (labels.isEmpty() ? "rows" : "columns")
              + " are not named, and are paired by position");
    }
    return entries(
        order(down, labels, sheet.height(), "rows"),
        order(across, header, valueColumns.length, "columns"),
        false);
  }

  /** Whether a side has no labels, or only such as R and pandas make up: 0, 1, 2 or V1, V2, V3. */
  private static boolean isSilent(LabelMatch match, List<String> found) {
    return match.matched() == 0
        || ((match.isGuessed() || !match.isComplete())
            && Sheet.areRowNumbers(
                found.stream().map(text -> text.replaceFirst("^[VX]", "")).toList()));
  }

  private static int named(Statement.Dimension dimension, List<String> found) {
    LabelMatch match = new LabelMatch(dimension, found);
    return match.isComplete() && !isSilent(match, found) && !Sheet.areRowNumbers(found) ? 1 : 0;
  }

  private int[] order(Statement.Dimension dimension, List<String> found, int count, String what) {
    return found.isEmpty()
        ? unlabelled(count, dimension.labels().size())
        : new LabelMatch(dimension, found).order(sheet, what);
  }

  private int[] unlabelled(int count, int expected) {
    if (count != expected) {
      throw misshapen();
    }
    return IntStream.range(0, count).toArray();
  }

  private ModelException misshapen() {
    return sheet.error(
        "expected "
            + height
            + " rows of "
            + across.labels().size()
            + " numbers, with or without labels, but found "
            + sheet.height()
            + " rows of "
            + sheet.width()
            + " cells"
            + (sheet.width() > across.labels().size() ? sheet.commaHint() : ""));
  }

  private double[] entries(int[] rows, int[] columns, boolean transposed) {
    double[] numbers = new double[rows.length * columns.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < columns.length; j++) {
        numbers[transposed ? j * rows.length + i : i * columns.length + j] =
            sheet.number(rows[i], valueColumns[columns[j]]);
      }
    }
    return numbers;
  }
}
