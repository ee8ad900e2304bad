package dev.epikernel.internal.text;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** What the words in a table's cells commonly stand for. */
public final class Cells {
  private static final Pattern MISSING = Pattern.compile("(?i)n/?a|nan|null|none|#.*");
  private static final Pattern TOTAL =
      Pattern.compile(
          "(grand)?totals?|totale|totaal|gesamt|insgesamt|summe|sum|overall|all|(total|all)(ages|groups|population|persons|regions)");
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)[(\\[][^,]*[)\\]]|.*(\\bper\\b|%).*|1?\\p{L}*/\\p{L}+|[-–]|[dh]|(in )?(units?|hours?|days?|weeks?|months?|years?|yrs?|km[2²]?|households|people|persons?|individuals|inhabitants|counts?|number|cases|doses|contacts|thousands|millions|percent|fraction|proportion|ratio|relative|index|dimensionless|unitless)");
  private static final Pattern IGNORED = Pattern.compile("\\p{M}");
  private static final Pattern BETWEEN_DIGITS =
      Pattern.compile("(?<=[0-9])[^\\p{L}\\p{N}<>]+(?=[0-9])");
  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}<>~]");

  private Cells() {}

  /** A text without its letter case, accents, blanks and punctuation; 1-14 and 11-4 stay apart. */
  public static String folded(String cell) {
    String plain =
        IGNORED
            .matcher(Normalizer.normalize(cell, Normalizer.Form.NFKD))
            .replaceAll("")
            .toLowerCase(Locale.ROOT)
            .replace("+", "plus");
    return PUNCTUATION.matcher(BETWEEN_DIGITS.matcher(plain).replaceAll("~")).replaceAll("");
  }

  public static boolean isMissing(String cell) {
    return MISSING.matcher(cell).matches();
  }

  public static boolean isTotal(String cell) {
    return TOTAL.matcher(folded(cell)).matches();
  }

  /** Whether a row that stands under a header gives the columns' units. */
  static boolean areUnits(List<String> cells) {
    List<String> filled = cells.stream().filter(cell -> !cell.isEmpty()).toList();
    return filled.stream().noneMatch(cell -> DataFile.isNumeric(cell) || isMissing(cell))
        && 2 * filled.stream().filter(cell -> UNIT.matcher(cell).matches()).count()
            >= filled.size();
  }

  /** A text with its accents composed, as a model's labels are. */
  public static String composed(String cell) {
    return Normalizer.normalize(cell, Normalizer.Form.NFC);
  }
}
