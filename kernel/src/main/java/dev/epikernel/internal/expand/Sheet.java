package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.DataFile;
import dev.epikernel.internal.text.Spelling;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table's rows under its header, if it has one, and its columns by name. */
final class Sheet {
  private final DataFile file;
  private final Consumer<String> notes;
  private final List<DataFile.Row> rows;
  private List<String> names = List.of();
  private List<DataFile.Row> body;
  private boolean shifted;

  Sheet(DataFile file, Consumer<String> notes) {
    this.file = file;
    this.notes = notes;
    rows = file.rows().toList();
    body = rows;
  }

  List<String> firstRow() {
    return rows.get(0).cells();
  }

  /**
   * Whether the first row can only be a header: a row of data has a number, whatever labels come
   * before it.
   */
  boolean startsWithNames() {
    List<String> first = firstRow();
    return first.get(0).isEmpty()
        || !file.units().isEmpty()
        || (first.stream().noneMatch(DataFile::isNumeric)
            && first.stream().anyMatch(Sheet::hasLetter)
            && (hasLetter(first.get(width() - 1)) || rows.size() > 1));
  }

  /**
   * Whether the first row has a column that was asked for, in a way that no position could be
   * meant.
   */
  boolean firstRowNames(String chosen) {
    return !chosen.isEmpty() && position(chosen) < 0 && find(firstRow(), chosen) >= 0;
  }

  /** Takes the first row as the header. R gives its column of row names no cell there. */
  void takeHeader(List<Statement.Dimension> dimensions) {
    names = firstRow();
    body = rows.subList(1, rows.size());
    if (body.isEmpty()) {
      return;
    }
    boolean namesLabels =
        width() > 1
            && isNumeric(1)
            && dimensions.stream()
                .anyMatch(
                    dimension ->
                        dimension.name().text().equalsIgnoreCase(names.get(0))
                            && !dimension.labels().contains(names.get(0)));
    if (width() > 1
        && names.indexOf("") == width() - 1
        && !namesLabels
        && isNumeric(width() - 1)
        && (!isNumeric(0) || areRowNumbers(cells(0)) || dimensions.size() > 1)) {
      names = Stream.concat(Stream.of(""), names.stream().limit(width() - 1L)).toList();
      shifted = true;
    }
  }

  boolean hasHeader() {
    return !names.isEmpty();
  }

  int width() {
    return file.width();
  }

  int height() {
    return body.size();
  }

  /** A column's name; empty if it has none. */
  String name(int column) {
    return hasHeader() ? names.get(column) : "";
  }

  /** What stands under a column's name in a row of units; empty if nothing does. */
  String unit(int column) {
    return column < file.units().size() ? file.units().get(column) : "";
  }

  String cell(int row, int column) {
    return body.get(row).cells().get(column);
  }

  List<String> cells(int column) {
    return body.stream().map(row -> row.cells().get(column)).toList();
  }

  double number(int row, int column) {
    return file.number(body.get(row), column);
  }

  int line(int row) {
    return body.get(row).line();
  }

  /** The rows, without a total at their end. A label, or a text that repeats, marks no total. */
  IntStream dataRows(List<Statement.Dimension> dimensions) {
    String last = height() == 0 ? "" : cell(height() - 1, 0);
    boolean total =
        Cells.isTotal(last)
            && cells(0).indexOf(last) == height() - 1
            && dimensions.stream()
                .flatMap(own -> own.labels().stream())
                .noneMatch(label -> Cells.folded(label).equals(Cells.folded(last)));
    return IntStream.range(0, total ? height() - 1 : height());
  }

  /** Whether a cell says that there is no value. A formula's error, such as #REF!, does not. */
  static boolean isGap(String cell) {
    return cell.isEmpty()
        || cell.equals("#N/A")
        || (Cells.isMissing(cell) && !cell.startsWith("#"));
  }

  IntStream columns() {
    return IntStream.range(0, width());
  }

  boolean isNumeric(int column) {
    return body.stream().allMatch(row -> DataFile.isNumeric(row.cells().get(column)));
  }

  /**
   * Whether a column holds labels or notes. One with gaps or a few bad cells is still one of
   * numbers.
   */
  boolean isText(int column) {
    if (body.stream().limit(2).allMatch(row -> DataFile.isNumeric(row.cells().get(column)))) {
      return false;
    }
    List<String> filled =
        cells(column).stream().filter(cell -> !cell.isEmpty() && !Cells.isMissing(cell)).toList();
    return filled.isEmpty()
        ? Cells.folded(name(column)).matches("notes?|comments?|remarks?|sources?")
        : 2 * filled.stream().filter(DataFile::isNumeric).count() < filled.size();
  }

  /** The column of a name, in any letter case, or else at a position from 1. */
  int column(String chosen) {
    int column = find(names, chosen);
    if (column >= 0) {
      noteShift();
      rowBeyondHeader().ifPresent(row -> note("line " + line(row) + ": " + beyondHeader()));
    }
    if (column >= 0 && position(chosen) >= 0 && position(chosen) != column) {
      note("'" + chosen + "' is taken as a column's name, not as its position");
    }
    column =
        column >= 0
            ? column
            : position(chosen) >= 0 ? position(chosen) : find(file.units(), chosen);
    if (column < 0) {
      throw error("there is no column '" + chosen + "'" + Spelling.suggestion(chosen, names));
    }
    return column;
  }

  /** Refuses a number beyond the header's last name, and tells of a header that was moved. */
  void checkHeaded() {
    noteShift();
    OptionalInt row = rowBeyondHeader();
    if (row.isPresent()) {
      throw error(row.getAsInt(), beyondHeader());
    }
  }

  private void noteShift() {
    if (shifted) {
      note("the header is one cell short, so the first column is taken for row names");
    }
  }

  private OptionalInt rowBeyondHeader() {
    int last = width() - 1;
    return IntStream.range(0, hasHeader() && name(last).isEmpty() ? height() : 0)
        .filter(row -> DataFile.isNumeric(cell(row, last)))
        .findFirst();
  }

  private String beyondHeader() {
    return "the row has a number beyond the header's last column"
        + (commaHint().isEmpty() ? "" : " (a comma in a number?)");
  }

  private int position(String chosen) {
    return chosen.matches("[0-9]{1,6}") && Integer.parseInt(chosen) <= width()
        ? Integer.parseInt(chosen) - 1
        : -1;
  }

  private int find(List<String> among, String chosen) {
    for (UnaryOperator<String> key :
        List.<UnaryOperator<String>>of(
            name -> name,
            Cells::folded,
            name -> Cells.folded(name.replaceFirst("(?<=.)[(\\[].*[)\\]]$", "")))) {
      String wanted = key.apply(chosen);
      int[] found =
          IntStream.range(0, among.size())
              .filter(
                  i ->
                      !wanted.isEmpty()
                          && key.apply(among.get(i)).equals(wanted)
                          && (among.get(i).equals(chosen) || !DataFile.isNumeric(chosen)))
              .toArray();
      if (found.length > 1) {
        throw error("several columns are named '" + chosen + "'; give its position, from 1");
      }
      if (found.length == 1) {
        return found[0];
      }
    }
    return -1;
  }

  /** The column that was asked for, or else the only one of numbers besides the keys. */
  int values(String chosen, Set<Integer> keys) {
    if (!chosen.isEmpty()) {
      return column(chosen);
    }
    int[] others = columns().filter(i -> !keys.contains(i)).toArray();
    int[] numeric =
        IntStream.of(others)
            .filter(
                i ->
                    !isText(i)
                        && !(i == 0
                            && hasHeader()
                            && others.length > 1
                            && (name(0).isEmpty() || areRowNumbers(cells(0)))))
            .toArray();
    if (others.length == 0) {
      throw error("there is no column of values");
    }
    if (numeric.length > 1) {
      throw error(
          "the table has "
              + numeric.length
              + " columns of numbers ("
              + described(numeric)
              + "); say which is meant, with 'column' and its name or position"
              + commaHint());
    }
    return numeric.length == 1 ? numeric[0] : others[others.length - 1];
  }

  String described(int... columns) {
    return LabelMatch.few(
        IntStream.of(columns)
            .mapToObj(i -> name(i).isEmpty() ? "column " + (i + 1) : name(i))
            .toList());
  }

  String commaHint() {
    return file.commaHint();
  }

  void note(String text) {
    notes.accept(text);
  }

  ModelException error(String cause) {
    return file.error(rows.get(0), cause);
  }

  ModelException error(int row, String cause) {
    return file.error(body.get(row), cause);
  }

  static boolean hasLetter(String cell) {
    return cell.codePoints().anyMatch(Character::isLetter);
  }

  /** Whether cells count from 0 or 1. */
  static boolean areRowNumbers(List<String> cells) {
    int first = !cells.isEmpty() && cells.get(0).equals("0") ? 0 : 1;
    return IntStream.range(0, cells.size())
        .allMatch(i -> cells.get(i).equals(Integer.toString(first + i)));
  }

  /** Whether cells are numbers that go up. */
  static boolean increase(List<String> cells) {
    double last = Double.NEGATIVE_INFINITY;
    for (String cell : cells) {
      double value = DataFile.isNumeric(cell) ? DataFile.parse(cell) : Double.NaN;
      if (!(value > last)) {
        return false;
      }
      last = value;
    }
    return true;
  }

  /** Words, or whole numbers that go up, as ages and row numbers do. */
  static boolean areLabels(List<String> cells) {
    if (!cells.stream().allMatch(DataFile::isNumeric)) {
      return cells.stream().filter(DataFile::isNumeric).count() <= cells.size() / 2
          || cells.subList(0, cells.size() - 1).stream().allMatch(cell -> cell.matches("[0-9]+"));
    }
    return cells.stream().allMatch(cell -> cell.matches("[0-9]+([.,]0*)?")) && increase(cells);
  }
}
