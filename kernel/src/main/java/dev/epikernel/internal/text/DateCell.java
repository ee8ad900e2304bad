package dev.epikernel.internal.text;

import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A cell that spells a date, in three parts whose order its column may have to settle.
 *
 * @param orders the orders that the spelling allows
 * @param fraction the time of day, in days
 */
public record DateCell(List<String> parts, List<Order> orders, double fraction) {
  /** The places of the year, the month and the day. */
  public enum Order {
    DAY_FIRST(2, 1, 0),
    MONTH_FIRST(2, 0, 1),
    YEAR_FIRST(0, 1, 2);

    private final int year;
    private final int month;
    private final int day;

    Order(int year, int month, int day) {
      this.year = year;
      this.month = month;
      this.day = day;
    }
  }

  private static final String CLOCK =
      "(?:(?:T|,? +)(?<h>[01]?[0-9]|2[0-3]):(?<m>[0-5][0-9])(?::(?<s>[0-5][0-9](?:\\.[0-9]+)?))? ?(?<half>[AP]M)?"
          + " ?(?:[A-Z]{1,5})? ?(?:[-+][0-9]{2}:?(?:[0-9]{2})?)?|Z)?";
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
  private static final List<Pattern> SPELLINGS =
      Stream.of(
              "(?<a>[0-9]{4}|[0-9]{1,2})(?<mark>[-/.]) ?(?<b>[0-9]{1,2})\\k<mark> ?(?<c>[0-9]{4}|[0-9]{1,2})",
              "(?<a>[0-9]{4}|[0-9]{1,2})(?:st|nd|rd|th)?[-/. ]{0,2}(?<b>[a-z]{3,9})[-/., ]{0,3}(?<c>[0-9]{4}|[0-9]{1,2})",
              "(?<a>[a-z]{3,9})[-/. ]{1,2}(?<b>[0-9]{1,2})(?:st|nd|rd|th)?[-/, ]{1,2}(?<c>[0-9]{4}|[0-9]{2})")
          .map(date -> Pattern.compile("'?" + WEEKDAY + date + CLOCK, Pattern.CASE_INSENSITIVE))
          .toList();
  private static final Pattern COMPACT = Pattern.compile("([0-9]{4})([0-9]{2})([0-9]{2})(\\.0+)?");
  private static final Pattern DASH = Pattern.compile("[−–‐‑]");
  private static final LocalDate SPREADSHEET_ZERO = LocalDate.of(1899, 12, 30);
  private static final int NEAR_YEARS = 50;

  /** Smaller numbers are far likelier to count days than to be a spreadsheet's dates. */
  private static final int LEAST_DAY_NUMBER = 10_000;

  /** A date with marks between its parts or with a month's name. */
  public static Optional<DateCell> spelt(String cell) {
    if (cell.length() < 6 || DataFile.isNumeric(cell)) {
      return Optional.empty();
    }
    String plain = DASH.matcher(cell).replaceAll("-");
    return SPELLINGS.stream()
        .map(spelling -> spelling.matcher(plain))
        .filter(Matcher::matches)
        .findFirst()
        .flatMap(DateCell::of);
  }

  private static Optional<DateCell> of(Matcher match) {
    List<String> parts = List.of(match.group("a"), match.group("b"), match.group("c"));
    if (parts.stream().anyMatch(part -> number(part) < 0)) {
      return Optional.empty();
    }
    List<Order> orders =
        Stream.of(Order.values())
            .filter(
                order ->
                    DataFile.isNumeric(parts.get(order.year))
                        && parts.get(order.year).length() > 1
                        && parts.get(order.day).length() <= 2
                        && (parts.get(order.month).length() <= 2
                            || !DataFile.isNumeric(parts.get(order.month))))
            .toList();
    return orders.isEmpty()
        ? Optional.empty()
        : Optional.of(new DateCell(parts, orders, timeOfDay(match)));
  }

  private static double timeOfDay(Matcher match) {
    if (match.group("h") == null) {
      return 0;
    }
    int hour = Integer.parseInt(match.group("h"));
    if (match.group("half") != null) {
      hour = hour % 12 + (match.group("half").equalsIgnoreCase("PM") ? 12 : 0);
    }
    double seconds = match.group("s") == null ? 0 : Double.parseDouble(match.group("s"));
    return (hour * 3600 + Integer.parseInt(match.group("m")) * 60 + seconds) / 86_400;
  }

  /** A date such as 20210130, if it lies near another. */
  public static Optional<DateCell> compact(String cell, LocalDate near) {
    Matcher match = COMPACT.matcher(cell);
    return match.matches() && Math.abs(number(match.group(1)) - near.getYear()) <= NEAR_YEARS
        ? Optional.of(yearFirst(match.group(1), match.group(2), match.group(3), 0))
        : Optional.empty();
  }

  /** A spreadsheet's day number, if it lies near a date. */
  public static Optional<DateCell> dayNumber(String cell, LocalDate near) {
    double number = DataFile.isNumeric(cell) ? DataFile.parse(cell) : 0;
    double distance = Math.abs(number - (double) ChronoUnit.DAYS.between(SPREADSHEET_ZERO, near));
    if (number < LEAST_DAY_NUMBER || distance > Math.min(number, NEAR_YEARS * 365.25)) {
      return Optional.empty();
    }
    LocalDate date = SPREADSHEET_ZERO.plusDays((long) number);
    return Optional.of(
        yearFirst(
            Integer.toString(date.getYear()),
            Integer.toString(date.getMonthValue()),
            Integer.toString(date.getDayOfMonth()),
            number % 1));
  }

  private static DateCell yearFirst(String year, String month, String day, double fraction) {
    return new DateCell(List.of(year, month, day), List.of(Order.YEAR_FIRST), fraction);
  }

  /** The date in a column of some order, if it exists. A short year is the nearest to another. */
  public Optional<LocalDate> in(Order column, LocalDate near) {
    Order order = orders.size() == 1 ? orders.get(0) : column;
    if (!orders.contains(order)) {
      return Optional.empty();
    }
    int year = number(parts.get(order.year));
    if (parts.get(order.year).length() == 2) {
      year += 100 * Math.floorDiv(near.getYear() - year + 50, 100);
    }
    int month = number(parts.get(order.month));
    int day = number(parts.get(order.day));
    return month >= 1 && month <= 12 && YearMonth.of(year, month).isValidDay(day)
        ? Optional.of(LocalDate.of(year, month, day))
        : Optional.empty();
  }

  /** The number of some digits or of a month's English name, or -1. */
  private static int number(String part) {
    return Character.isDigit(part.charAt(0))
        ? Integer.parseInt(part)
        : Stream.of(Month.values())
            .filter(month -> month.name().startsWith(part.toUpperCase(Locale.ROOT)))
            .mapToInt(Month::getValue)
            .findFirst()
            .orElse(-1);
  }
}
