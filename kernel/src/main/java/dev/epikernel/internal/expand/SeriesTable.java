package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.DataFile;
import dev.epikernel.internal.text.Dates;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads a column of values against a column of times. */
final class SeriesTable {
  private static final String TIME = "(?i)t|time|days?";
  private static final String OTHER_TIMES =
      "(?i)(epi_?|iso_?)?(t|time|hour|day|week|month|year|date)s?([^\\p{L}].*)?";
  private static final String ROW_NUMBER = "id|index|idx|row|rowid|rownumber|no|nr|x1?|unnamed0|";

  private SeriesTable() {}

  /** Times and values in turn. */
  static double[] read(Sheet sheet, Syntax.Columns chosen) {
    List<String> first = sheet.firstRow();
    if (sheet.startsWithNames()
        || sheet.firstRowNames(chosen.time())
        || first.stream().anyMatch(cell -> cell.matches(TIME) && !DataFile.isNumeric(first.get(0)))
        || (Sheet.hasLetter(first.get(0))
            && !DataFile.isNumeric(first.get(0))
            && !Cells.isMissing(first.get(0))
            && !Dates.isDate(first.get(0))
            && sheet.height() > 1
            && (DataFile.isNumeric(sheet.cell(1, 0)) || Dates.isDate(sheet.cell(1, 0))))) {
      sheet.takeHeader(List.of());
    }
    if (sheet.height() == 0) {
      return new double[0];
    }
    int time =
        chosen.time().isEmpty()
            ? timeColumn(sheet, chosen.values().isEmpty() ? -1 : sheet.column(chosen.values()))
            : sheet.column(chosen.time());
    int values = sheet.width() == 1 ? time : sheet.values(chosen.values(), Set.of(time));
    if (values == time) {
      throw sheet.error("a series needs a column of times and then one of values");
    }
    return IntStream.range(0, sheet.height())
        .filter(row -> row + 1 < sheet.height() || !Cells.isTotal(sheet.cell(row, 0)))
        .boxed()
        .flatMapToDouble(row -> DoubleStream.of(time(sheet, row, time), sheet.number(row, values)))
        .toArray();
  }

  private static double time(Sheet sheet, int row, int column) {
    String cell = sheet.cell(row, column);
    if (Dates.isDate(cell)) {
      throw sheet.error(
          row, "'" + cell + "' is a date, but times are numbers; give the days since the start");
    }
    return sheet.number(row, column);
  }

  private static int timeColumn(Sheet sheet, int values) {
    OptionalInt plain =
        IntStream.concat(
                sheet.columns().filter(i -> sheet.name(i).matches(TIME)),
                sheet.columns().filter(i -> i == 0 && sheet.unit(i).matches(TIME)))
            .findFirst();
    if (plain.isPresent()) {
      return plain.getAsInt();
    }
    int[] usable =
        sheet
            .columns()
            .filter(
                i ->
                    !(i == 0 && sheet.hasHeader() && sheet.name(0).isEmpty() && sheet.width() > 2)
                        && (!sheet.isText(i) || Dates.isDate(sheet.cell(0, i))))
            .toArray();
    int first = usable.length > 1 ? usable[0] : 0;
    if (usable.length < 3 || sheet.name(first).matches(OTHER_TIMES)) {
      boolean second =
          usable.length == 2
              && usable[1] != values
              && !sheet.name(first).matches(OTHER_TIMES)
              && sheet.name(usable[1]).matches("(?i)(hour|week|month|year|date)s?")
              && Sheet.increase(sheet.cells(usable[1]));
      return second ? noted(sheet, usable[1]) : first;
    }
    int[] rivals =
        IntStream.of(usable)
            .filter(
                i ->
                    i != first
                        && i != values
                        && (Sheet.increase(sheet.cells(i)) || Dates.isDate(sheet.cell(0, i))))
            .toArray();
    int[] named =
        IntStream.of(rivals)
            .filter(i -> sheet.name(i).matches(OTHER_TIMES) || sheet.unit(i).matches(OTHER_TIMES))
            .toArray();
    boolean counting = Sheet.areRowNumbers(sheet.cells(first));
    boolean identifies = sheet.hasHeader() && Cells.folded(sheet.name(first)).matches(ROW_NUMBER);
    if (named.length == 1 && (counting || identifies || first == values)) {
      return identifies ? named[0] : noted(sheet, named[0]);
    }
    if (identifies && rivals.length > 0) {
      throw sheet.error(
          "which column has the times: "
              + sheet.described(
                  IntStream.concat(IntStream.of(first), IntStream.of(rivals)).toArray())
              + "? Say so with 'time' and its name");
    }
    return identifies || named.length > 0 || (counting && rivals.length > 0)
        ? noted(sheet, first)
        : first;
  }

  private static int noted(Sheet sheet, int column) {
    sheet.note(
        "the times are taken from " + sheet.described(column) + "; 'time' names another column");
    return column;
  }
}
