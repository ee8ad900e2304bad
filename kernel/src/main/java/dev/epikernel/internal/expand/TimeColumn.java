package dev.epikernel.internal.expand;

import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.DataFile;
import dev.epikernel.internal.text.Origin;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the column that holds a table's times. */
final class TimeColumn {
  private static final String TIME = "(?i)t|time|days?";
  private static final String OTHER_TIMES =
      "(?i)(epi_?|iso_?)?(t|time|hour|day|week|month|year|date)s?([^\\p{L}].*)?";
  private static final String ROW_NUMBER = "id|index|idx|row|rowid|rownumber|no|nr|x1?|unnamed0|";

  private TimeColumn() {}

  static boolean hasHeader(Sheet sheet) {
    List<String> first = sheet.firstRow();
    String corner = first.get(0);
    if (DataFile.isNumeric(corner) || TimeCells.looksLikeDate(corner)) {
      return false;
    }
    return sheet.startsWithNames()
        || first.stream().anyMatch(cell -> cell.matches(TIME))
        || (Sheet.hasLetter(corner)
            && !Cells.isMissing(corner)
            && sheet.height() > 1
            && (DataFile.isNumeric(sheet.cell(1, 0)) || TimeCells.looksLikeDate(sheet.cell(1, 0))));
  }

  /** Whether a column's heading says that it counts time. */
  static boolean isHeadedAsTime(Sheet sheet, int column) {
    return sheet.name(column).matches("(?i)(epi_?|iso_?)?(t|time|hour|day|week|month|year|date)s?");
  }

  /** Dates if the model has a start date, and otherwise numbers, where the table has both. */
  static int find(Sheet sheet, Origin origin, Set<Integer> values, Set<Integer> labels) {
    int[] free = sheet.columns().filter(i -> !values.contains(i) && !labels.contains(i)).toArray();
    int[] dated =
        IntStream.of(free).filter(i -> new TimeCells(sheet, i, origin).holdsDates()).toArray();
    if (dated.length == 0) {
      checkUnsplit(sheet, origin, free);
      return byHeading(sheet, values, labels);
    }
    if (origin.date().isPresent()) {
      return dated.length == 1
          ? dated[0]
          : noted(
              sheet,
              IntStream.of(dated)
                  .filter(i -> isHeadedAsTime(sheet, i))
                  .findFirst()
                  .orElse(dated[0]));
    }
    int usual = byHeading(sheet, values, labels);
    if (!sheet.isText(usual) && !values.contains(usual)) {
      return usual;
    }
    int[] counts =
        IntStream.of(free)
            .filter(i -> !sheet.isText(i) && sheet.name(i).matches(OTHER_TIMES))
            .toArray();
    return counts.length == 1 ? counts[0] : dated[0];
  }

  /**
   * A day of the month is no time. Without a start it may be meant as one, so that only gets a
   * note.
   */
  private static void checkUnsplit(Sheet sheet, Origin origin, int[] free) {
    Set<String> headings =
        IntStream.of(free).mapToObj(i -> Cells.folded(sheet.name(i))).collect(Collectors.toSet());
    boolean split =
        headings.contains("month")
            && !headings.contains("t")
            && !headings.contains("time")
            && IntStream.of(free)
                .filter(i -> sheet.name(i).equalsIgnoreCase("day"))
                .anyMatch(
                    i ->
                        sheet.cells(i).stream()
                            .allMatch(cell -> cell.matches("0?[1-9]|[12][0-9]|3[01]")));
    if (split) {
      String cause =
          "'day' and 'month' seem to be parts of dates; join them in one column, or if 'day' counts from the start, head it 'time'";
      if (origin.date().isPresent()) {
        throw sheet.error(cause);
      }
      sheet.note(cause);
    }
  }

  private static int byHeading(Sheet sheet, Set<Integer> values, Set<Integer> labels) {
    OptionalInt plain =
        IntStream.concat(
                sheet.columns().filter(i -> sheet.name(i).matches(TIME)),
                sheet.columns().filter(i -> i == 0 && sheet.unit(i).matches(TIME)))
            .filter(i -> !values.contains(i) && !labels.contains(i))
            .findFirst();
    if (plain.isPresent()) {
      return plain.getAsInt();
    }
    int[] usable =
        sheet
            .columns()
            .filter(
                i ->
                    !labels.contains(i)
                        && !(i == 0
                            && sheet.hasHeader()
                            && sheet.name(0).isEmpty()
                            && sheet.width() > 2)
                        && (!sheet.isText(i) || TimeCells.looksLikeDate(sheet.cell(0, i))))
            .toArray();
    int first = usable.length > 1 ? usable[0] : 0;
    // Observations, and the labels of a long table, may stand before the times.
    if (values.contains(first)
        || (!sheet.name(first).matches(OTHER_TIMES)
            && sheet.cells(first).stream().distinct().count() < sheet.height())) {
      int[] others = IntStream.of(usable).filter(i -> !values.contains(i)).toArray();
      int[] headed = IntStream.of(others).filter(i -> sheet.name(i).matches(OTHER_TIMES)).toArray();
      if (headed.length == 1 || others.length == 1) {
        return headed.length == 1 ? headed[0] : others[0];
      }
    }
    if (usable.length < 3 || sheet.name(first).matches(OTHER_TIMES)) {
      boolean second =
          usable.length == 2
              && !values.contains(usable[1])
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
                        && !values.contains(i)
                        && (Sheet.increase(sheet.cells(i))
                            || TimeCells.looksLikeDate(sheet.cell(0, i))))
            .toArray();
    int[] named =
        IntStream.of(rivals)
            .filter(i -> sheet.name(i).matches(OTHER_TIMES) || sheet.unit(i).matches(OTHER_TIMES))
            .toArray();
    boolean counting = Sheet.areRowNumbers(sheet.cells(first));
    boolean identifies = sheet.hasHeader() && Cells.folded(sheet.name(first)).matches(ROW_NUMBER);
    if (named.length == 1 && (counting || identifies || values.contains(first))) {
      return identifies ? named[0] : noted(sheet, named[0]);
    }
    if (identifies && rivals.length > 0) {
      throw sheet.error(
          "which column has the times: "
              + sheet.described(
                  IntStream.concat(IntStream.of(first), IntStream.of(rivals)).toArray())
              + "? Head it 'time', or in a series name it with 'time'");
    }
    return identifies || named.length > 0 || (counting && rivals.length > 0)
        ? noted(sheet, first)
        : first;
  }

  private static int noted(Sheet sheet, int column) {
    sheet.note(
        "the times are taken from "
            + sheet.described(column)
            + "; for another column, head that 'time', or in a series name it with 'time'");
    return column;
  }
}
