package dev.epikernel.internal.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells dates from the arithmetic that they resemble. */
public final class Dates {
  private static final Pattern SHAPE =
      Pattern.compile("([0-9]{1,4})([-−–‐‑/.])([0-9]{1,2})\\2([0-9]{1,4})(?![0-9.eE/*^])");

  /** A day and a month, of which one is padded as no fraction's number would be. */
  private static final Pattern YEARLESS =
      Pattern.compile("(?:0[1-9]/[0-3]?[0-9]|[1-3]?[0-9]/0[1-9])(?![0-9.eE/])");

  private static final Pattern MONTH = Pattern.compile("(?:19|20)[0-9]{2}[-/]0[1-9](?![0-9.eE/])");

  private Dates() {}

  /**
   * The length of the date that starts at a position, or 0 if there is none.
   *
   * @param timeExpected whether a time belongs here, which settles the doubtful cases
   */
  public static int lengthAt(String text, int position, boolean timeExpected) {
    Matcher date = SHAPE.matcher(text).region(position, text.length());
    if (date.lookingAt()) {
      return isDate(date, timeExpected) ? date.end() - position : 0;
    }
    Matcher month = MONTH.matcher(text).region(position, text.length());
    Matcher yearless = YEARLESS.matcher(text).region(position, text.length());
    return month.lookingAt()
        ? month.end() - position
        : timeExpected && yearless.lookingAt() ? yearless.end() - position : 0;
  }

  /** Whether a cell holds a date, with or without a time of day. */
  public static boolean isDate(String cell) {
    return lengthAt(cell, 0, true) > 0;
  }

  private static boolean isDate(Matcher date, boolean timeExpected) {
    boolean yearFirst = date.group(1).length() == 4;
    String yearText = date.group(yearFirst ? 1 : 4);
    String dayText = date.group(yearFirst ? 4 : 1);
    int year = Integer.parseInt(yearText);
    int day = Integer.parseInt(dayText);
    int month = Integer.parseInt(date.group(3));
    if (dayText.length() > 2 || yearText.length() % 2 == 1 || Math.min(day, month) < 1) {
      return false;
    }
    // Nobody pads the numbers of a sum or a fraction with zeros.
    if (dayText.startsWith("0") || date.group(3).startsWith("0") || date.group(2).equals(".")) {
      return true;
    }
    if (Math.max(day, month) > 31 || Math.min(day, month) > 12) {
      return false;
    }
    // 2000-10-5, 1/10/2000 and 1/2/24 are likelier to be meant as they stand.
    return yearText.length() == 4
        ? year >= 1800 && year < 2100 && (timeExpected || year % 50 != 0)
        : timeExpected && year >= 19 && year <= 35 && (day > 1 || month > 12);
  }
}
