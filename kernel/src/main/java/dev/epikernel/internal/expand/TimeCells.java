package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.text.DateCell;
import dev.epikernel.internal.text.Dates;
import dev.epikernel.internal.text.Origin;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns a column of numbers or dates into the model's times. */
final class TimeCells {
  private static final String DATE_HEADING = "(?i).*(date|datum|fecha).*|data";
  private static final String OTHER_UNITS =
      "(?i)(epi_?|iso_?)?(hour|week|month|year)s?([^\\p{L}].*)?";

  private final Sheet sheet;
  private final int column;
  private final Origin origin;

  /** The date that settles centuries. Without a start it serves only to word the error. */
  private final LocalDate near;

  TimeCells(Sheet sheet, int column, Origin origin) {
    this.sheet = sheet;
    this.column = column;
    this.origin = origin;
    near = origin.date().orElse(LocalDate.of(2000, 1, 1));
  }

  static boolean looksLikeDate(String cell) {
    return Dates.isDate(cell) || DateCell.spelt(cell).isPresent();
  }

  /**
   * Whether this is a column of dates. Counts can resemble day numbers, so those need a heading.
   */
  boolean holdsDates() {
    List<String> sample =
        sheet.cells(column).stream().filter(cell -> !Sheet.isGap(cell)).limit(20).toList();
    return 2 * sample.stream().filter(cell -> isDate(cell, isHeadedDate())).count() > sample.size();
  }

  private boolean isHeadedDate() {
    return sheet.name(column).matches(DATE_HEADING);
  }

  private boolean isDate(String cell, boolean dayNumbers) {
    return parsed(cell, dayNumbers)
        .filter(date -> Stream.of(DateCell.Order.values()).anyMatch(o -> exists(date, o)))
        .isPresent();
  }

  private boolean exists(DateCell date, DateCell.Order order) {
    return date.in(order, near).isPresent();
  }

  private Optional<DateCell> parsed(String cell, boolean dayNumbers) {
    return DateCell.spelt(cell)
        .or(() -> origin.date().flatMap(start -> DateCell.compact(cell, start)))
        .or(
            () ->
                origin
                    .date()
                    .flatMap(start -> DateCell.dayNumber(cell, start))
                    .filter(d -> dayNumbers));
  }

  /**
   * The times of some rows, by row of the sheet.
   *
   * @param stratum a key that is equal for the rows of one stratum
   */
  double[] times(int[] rows, IntFunction<?> stratum) {
    boolean dayNumbers =
        isHeadedDate() || IntStream.of(rows).allMatch(row -> isDate(sheet.cell(row, column), true));
    List<Optional<DateCell>> dates =
        sheet.cells(column).stream().map(cell -> parsed(cell, dayNumbers)).toList();
    double[] times = new double[sheet.height()];
    if (IntStream.of(rows).allMatch(row -> dates.get(row).isEmpty())) {
      for (int row : rows) {
        if (Dates.isDate(sheet.cell(row, column))) {
          throw unreadable(row);
        }
        times[row] = sheet.number(row, column);
      }
      if (origin.date().isPresent() && sheet.name(column).matches(OTHER_UNITS)) {
        sheet.note(
            "the numbers under '"
                + sheet.name(column)
                + "' are taken for days since the start, as the model has dates; give dates if they are not");
      }
      return times;
    }
    for (int row : rows) {
      if (!isDate(sheet.cell(row, column), dayNumbers)) {
        throw unreadable(row);
      }
    }
    // Rows without a value help to settle the order too.
    DateCell.Order order =
        order(
            dates,
            IntStream.range(0, sheet.height())
                .filter(row -> isDate(sheet.cell(row, column), dayNumbers))
                .toArray());
    Map<List<?>, Double> clocks = new HashMap<>();
    boolean withinDays = false;
    for (int row : rows) {
      DateCell date = dates.get(row).orElseThrow();
      LocalDate day = date.in(order, near).orElseThrow();
      if (origin.date().isEmpty()) {
        throw needsStart(row, day.toString());
      }
      times[row] = origin.timeOf(day);
      Double other = clocks.put(List.of(day, stratum.apply(row)), date.fraction());
      withinDays |= other != null && other != date.fraction();
    }
    if (withinDays) {
      IntStream.of(rows).forEach(row -> times[row] += dates.get(row).orElseThrow().fraction());
    }
    if (!isHeadedDate() && DateCell.dayNumber(sheet.cell(rows[0], column), near).isPresent()) {
      sheet.note(
          "the times are taken for a spreadsheet's day numbers: "
              + sheet.cell(rows[0], column)
              + " is "
              + dates.get(rows[0]).orElseThrow().in(order, near).orElseThrow());
    }
    return times;
  }

  private DateCell.Order order(List<Optional<DateCell>> dates, int[] rows) {
    List<DateCell.Order> open = new ArrayList<>(List.of(DateCell.Order.values()));
    for (int row : rows) {
      open.removeIf(order -> !exists(dates.get(row).orElseThrow(), order));
      if (open.isEmpty()) {
        throw sheet.error(
            row, quoted(row) + " has its day and month in another order than the dates above it");
      }
    }
    // A short year seldom comes first, so that reading is a rival only where it fits the start
    // best.
    Comparator<DateCell.Order> distance =
        Comparator.comparingDouble(
            order ->
                IntStream.of(rows)
                    .mapToObj(row -> dates.get(row).orElseThrow().in(order, near).orElseThrow())
                    .mapToDouble(day -> (double) Math.abs(day.toEpochDay() - near.toEpochDay()))
                    .sum());
    if (open.size() > 1 && Collections.min(open, distance) != DateCell.Order.YEAR_FIRST) {
      open.remove(DateCell.Order.YEAR_FIRST);
    }
    for (int row : rows) {
      List<String> readings =
          open.stream()
              .map(order -> dates.get(row).orElseThrow().in(order, near).orElseThrow().toString())
              .distinct()
              .toList();
      if (readings.size() > 1) {
        throw origin.date().isEmpty()
            ? needsStart(row, "YYYY-MM-DD")
            : sheet.error(
                row,
                quoted(row)
                    + " could be "
                    + String.join(" or ", readings)
                    + ", and no date in the column settles the order; write them as YYYY-MM-DD");
      }
    }
    return open.get(0);
  }

  private ModelException needsStart(int row, String example) {
    return sheet.error(
        row,
        quoted(row)
            + " is a date, but the model has no date to count from; give it a line such as: start "
            + example);
  }

  private ModelException unreadable(int row) {
    return sheet.error(
        row,
        sheet.cell(row, column).isEmpty()
            ? "the date is empty"
            : quoted(row) + " is no day of the calendar; write dates as YYYY-MM-DD");
  }

  private String quoted(int row) {
    return "'" + sheet.cell(row, column) + "'";
  }

  /** Rows in the order of their times, none of which may come twice. */
  int[] sorted(List<Integer> rows, double[] times) {
    int[] sorted =
        rows.stream()
            .sorted(Comparator.comparingDouble(row -> times[row]))
            .mapToInt(Integer::intValue)
            .toArray();
    boolean forwards = true;
    boolean backwards = true;
    for (int i = 1; i < sorted.length; i++) {
      if (times[sorted[i]] == times[sorted[i - 1]]) {
        throw sheet.error(
            sorted[i],
            "the time "
                + quoted(sorted[i])
                + " is already given, in line "
                + sheet.line(sorted[i - 1]));
      }
      forwards &= sorted[i] > sorted[i - 1];
      backwards &= sorted[i] < sorted[i - 1];
    }
    // Weeks of the year and days of the month start again, and sorting would hide that.
    if (!forwards && !backwards && !isDate(sheet.cell(sorted[0], column), true)) {
      sheet.note("the rows are out of order, and are sorted by " + sheet.described(column));
    }
    return sorted;
  }
}
