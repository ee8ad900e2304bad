package dev.epikernel.internal.text;

import dev.epikernel.ModelException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The rows of a table as spreadsheets save them. The separator may be a comma, a semicolon, a tab
 * or blanks; with the last three, a decimal comma is read as such. Blank rows, comment rows, empty
 * columns at the edges and title rows above the table are left out.
 */
public final class DataFile {
  /** The largest table. */
  public static final int MAX_BYTES = 32 << 20;

  private static final int ROWS_SAMPLED = 50;
  private static final Pattern ERROR_VALUE =
      Pattern.compile("\\s*#(\\p{Lu}[\\p{Lu}/0]*[!?]|N/A|NV|#+)\\s*([,;\t]|$)(?<!##)");

  private static final Pattern THOUSANDS_OR_DECIMAL =
      Pattern.compile("[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}");

  /** One row, with its line in the file. */
  public record Row(int line, List<String> cells) {}

  private final Path file;
  private final String text;
  private final char separator;
  private final int firstLine;
  private final int firstColumn;
  private final int width;

  /** The row of units under the header, if there is one. */
  private final Optional<Row> units;

  /** Whether some number in the file shows beyond doubt that this is its decimal mark. */
  private boolean decimalComma;

  private boolean decimalPoint;

  private DataFile(Path file, List<String> headings) {
    this.file = file;
    text = TextFile.read(file, MAX_BYTES);
    separator = separator(text);
    List<Row> sample = split().limit(ROWS_SAMPLED).toList();
    if (sample.isEmpty()) {
      throw new ModelException(file + " is empty");
    }
    Row body =
        sample.stream()
            .filter(row -> row.cells().stream().anyMatch(DataFile::isNumeric))
            .max(Comparator.comparingInt(DataFile::filled))
            .orElse(sample.get(sample.size() - 1));
    // The table starts at the first row of numbers, or at the row of names just above it.
    boolean numeric = sample.stream().anyMatch(DataFile::hasNumber);
    int start = 0;
    while (start < sample.size() - 1
        && ((numeric && !hasNumber(sample.get(start)))
            || isTitle(sample.get(start), body)
            || isTitleWithNumber(sample, start))) {
      start++;
    }
    // Dated rows belong to the table even if their numbers are missing.
    while (start > 0 && areBothDated(sample.get(start - 1), sample.get(start))) {
      start--;
    }
    if (start > 1
        && areUnits(sample.get(start - 1), sample.get(start - 2), body)
        && !isTitleWithNumber(sample, start - 2)) {
      start -= 2;
    } else if (start > 0 && !isTitle(sample.get(start - 1), body)) {
      start--;
      // A row whose numbers are all missing is no header.
      while (start > 0
          && sample.get(start).cells().stream().anyMatch(Cells::isMissing)
          && filled(sample.get(start - 1)) >= filled(sample.get(start)) - 1
          && !isTitle(sample.get(start - 1), body)) {
        start--;
      }
    }
    start = headed(sample, start, headings);
    List<Row> table = sample.subList(start, sample.size());
    units =
        numeric && table.size() > 2 && areUnits(table.get(1), table.get(0), body)
            ? Optional.of(table.get(1))
            : Optional.empty();
    firstLine = table.get(0).line();
    firstColumn =
        table.stream()
            .mapToInt(row -> (int) row.cells().stream().takeWhile(String::isEmpty).count())
            .min()
            .orElseThrow();
    width =
        table.stream()
                .limit(units.isPresent() ? 3 : 2)
                .mapToInt(row -> row.cells().size())
                .max()
                .orElseThrow()
            - firstColumn;
    if (separator != ',') {
      split()
          .filter(row -> row.line() >= firstLine)
          .forEach(row -> row.cells().forEach(this::noteDecimalMark));
    }
  }

  public static DataFile read(Path file) {
    return read(file, List.of());
  }

  /** A table that is known to have some headings, which tell its header from a title. */
  public static DataFile read(Path file, List<String> headings) {
    return new DataFile(file, headings);
  }

  /** The nearest row that has the headings, at or above the one that seems to start the table. */
  private static int headed(List<Row> sample, int start, List<String> headings) {
    List<String> wanted =
        headings.stream().filter(name -> !isNumeric(name)).map(Cells::folded).toList();
    return IntStream.rangeClosed(0, start)
        .filter(
            i ->
                filled(sample.get(i)) >= filled(sample.get(start)) - 1
                    && sample.get(i).cells().stream()
                        .map(Cells::folded)
                        .toList()
                        .containsAll(wanted))
        .max()
        .orElse(start);
  }

  /**
   * The cells of the row of units, which {@link #rows} leaves out; none if there is no such row.
   */
  public List<String> units() {
    return units.map(row -> row.cells().subList(firstColumn, row.cells().size())).orElse(List.of());
  }

  public int width() {
    return width;
  }

  /** The table's rows, its header included, each with {@link #width} cells. */
  public Stream<Row> rows() {
    int skipped = units.map(Row::line).orElse(0);
    return split()
        .filter(row -> row.line() >= firstLine && row.line() != skipped)
        .map(
            row -> {
              if (row.cells().size() > firstColumn + width
                  || row.cells().stream().limit(firstColumn).anyMatch(cell -> !cell.isEmpty())) {
                throw error(
                    row,
                    "the row has "
                        + row.cells().size()
                        + " cells, but the table has "
                        + width
                        + " columns"
                        + commaHint());
              }
              List<String> cells =
                  new ArrayList<>(row.cells().subList(firstColumn, row.cells().size()));
              cells.addAll(Collections.nCopies(width - cells.size(), ""));
              return new Row(row.line(), cells);
            });
  }

  /** A clause for an error that a decimal comma may have caused. */
  public String commaHint() {
    return separator == ','
        ? " (a decimal comma? write 0.4, or separate the cells with semicolons)"
        : "";
  }

  /** Whether a cell is meant as a number. */
  public static boolean isNumeric(String cell) {
    int digits = skipSign(cell, 0);
    int end = skipDigits(cell, digits);
    int count = end - digits;
    if (end < cell.length() && (cell.charAt(end) == '.' || cell.charAt(end) == ',')) {
      digits = end + 1;
      end = skipDigits(cell, digits);
      count += end - digits;
    }
    if (count > 0 && end < cell.length() && (cell.charAt(end) == 'e' || cell.charAt(end) == 'E')) {
      digits = skipSign(cell, end + 1);
      end = skipDigits(cell, digits);
      count = end - digits;
    }
    return count > 0 && end == cell.length();
  }

  private static int skipSign(String cell, int at) {
    return at < cell.length() && "-+−–".indexOf(cell.charAt(at)) >= 0 ? at + 1 : at;
  }

  private static int skipDigits(String cell, int from) {
    int at = from;
    while (at < cell.length() && cell.charAt(at) >= '0' && cell.charAt(at) <= '9') {
      at++;
    }
    return at;
  }

  public double number(Row row, int column) {
    String cell = plainMinus(row.cells().get(column));

    if (!isNumeric(cell)) {
      throw error(
          row,
          place(column)
              + (cell.isEmpty()
                  ? " is empty"
                  : " holds '"
                      + cell.substring(0, Math.min(40, cell.length()))
                      + (Dates.isDate(cell)
                          ? "', which is a date and not a plain number"
                          : "', which is not a plain number")));
    }
    boolean comma = cell.indexOf(',') >= 0;
    if (comma && separator == ',') {
      throw error(
          row,
          place(column)
              + " holds '"
              + cell
              + "', with a decimal comma or a thousands separator; write it with a decimal point only");
    }
    if ((comma
            ? decimalPoint || (!decimalComma && separator != ';')
            : decimalComma || (!decimalPoint && separator == ';'))
        && THOUSANDS_OR_DECIMAL.matcher(cell).matches()) {
      throw error(
          row,
          place(column)
              + " holds '"
              + cell
              + "', whose mark could be a decimal one or separate thousands; write it without a separator, or with one more decimal");
    }
    double value = parse(cell);
    if (Double.isInfinite(value)) {
      throw error(row, place(column) + " holds " + cell + ", which is too large");
    }
    return value;
  }

  /** The value of a cell that {@link #isNumeric}, with either mark taken as a decimal one. */
  public static double parse(String cell) {
    return Double.parseDouble(plainMinus(cell).replace(',', '.'));
  }

  private static boolean hasNumber(Row row) {
    return row.cells().stream().anyMatch(DataFile::isNumeric);
  }

  private static boolean areBothDated(Row above, Row below) {
    return IntStream.range(0, Math.min(above.cells().size(), below.cells().size()))
        .anyMatch(
            i ->
                Stream.of(above, below)
                    .allMatch(row -> DateCell.spelt(row.cells().get(i)).isPresent()));
  }

  private static boolean areUnits(Row row, Row header, Row body) {
    return Cells.areUnits(row.cells())
        && !isTitle(header, body)
        && filled(header)
            >= Math.max(filled(row) - (header.cells().get(0).isEmpty() ? 1 : 0), filled(body) - 1);
  }

  private String place(int column) {
    return "column " + (firstColumn + column + 1);
  }

  public ModelException error(Row row, String cause) {
    boolean garbled = row.cells().stream().anyMatch(cell -> cell.indexOf('\uFFFD') >= 0);
    return new ModelException(
        file
            + ", line "
            + row.line()
            + ": "
            + cause
            + (garbled ? "; the file is not in UTF-8, so save it as that" : ""),
        row.line(),
        0);
  }

  private void noteDecimalMark(String cell) {
    if (isNumeric(cell) && !THOUSANDS_OR_DECIMAL.matcher(cell).matches()) {
      decimalComma |= cell.indexOf(',') >= 0;
      decimalPoint |= cell.indexOf('.') >= 0;
    }
  }

  private static boolean isTitle(Row row, Row body) {
    return filled(row) == 1
        && filled(body) > 1
        && row.cells().stream().noneMatch(DataFile::isNumeric)
        && (filled(body) > 2 || row.cells().get(0).contains(" "));
  }

  /** As in "Weekly report, 2026", which only the names and then the numbers under it give away. */
  private static boolean isTitleWithNumber(List<Row> sample, int at) {
    return at + 2 < sample.size()
        && sample.get(at).cells().get(0).matches("\\p{L}.* .*")
        && sample.get(at + 1).cells().stream()
            .allMatch(cell -> cell.matches("\\p{L}.*") && !Cells.isMissing(cell))
        && filled(sample.get(at + 1)) > 1
        && isTime(sample.get(at + 2).cells().get(0));
  }

  private static boolean isTime(String cell) {
    return isNumeric(cell) || Dates.isDate(cell);
  }

  /** A spreadsheet's error value starts as a comment does, but its row must not be lost. */
  private static boolean isComment(String line) {
    return line.stripLeading().startsWith("#") && !ERROR_VALUE.matcher(line).lookingAt();
  }

  private static int filled(Row row) {
    return (int) row.cells().stream().filter(cell -> !cell.isEmpty()).count();
  }

  private static String plainMinus(String cell) {
    return cell.replace('−', '-').replace('–', '-');
  }

  /** The separator of the rows of numbers, which a title cannot mislead about. */
  private static char separator(String text) {
    List<String> lines =
        text.lines()
            .filter(line -> !line.isBlank() && !isComment(line))
            .limit(ROWS_SAMPLED)
            .map(line -> line.replaceAll("\"[^\"]*\"", "0").strip())
            .toList();
    List<String> last = lines.subList(Math.max(0, lines.size() - 2), lines.size());
    for (char candidate : new char[] {';', '\t', '|'}) {
      if (last.stream().allMatch(line -> line.indexOf(candidate) >= 0)) {
        return candidate;
      }
    }
    // One word over names such as District 9 heads a single column.
    if (lines.size() > 2
        && lines.get(0).matches("\\p{L}+")
        && last.stream()
            .map(line -> line.split(" ", 2)[0])
            .filter(word -> !isNumeric(word))
            .toList()
            .equals(Collections.nCopies(2, last.get(0).split(" ", 2)[0]))) {
      return ',';
    }
    return last.stream()
                .allMatch(
                    line ->
                        line.contains(" ")
                            && !line.contains(", ")
                            && !line.contains(" ,")
                            && Stream.of(line.split(" +")).skip(1).anyMatch(DataFile::isNumeric)
                            && !line.contains(","))
            || (!lines.isEmpty()
                && lines.get(lines.size() - 1).matches("[-+.eE0-9]+( +[-+.eE0-9]+)+"))
        ? ' '
        : ',';
  }

  private Stream<Row> split() {
    AtomicInteger number = new AtomicInteger();
    return text.lines()
        .map(
            line ->
                new Row(
                    number.incrementAndGet(),
                    isComment(line) || line.matches("(?i)sep=.") ? List.of() : cells(line)))
        .filter(row -> !row.cells().isEmpty());
  }

  /** A line's cells, unquoted and trimmed, without the empty ones at its end. */
  private List<String> cells(String line) {
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i <= line.length(); i++) {
      char c = i < line.length() ? line.charAt(i) : separator;
      if (c == '"') {
        quoted = !quoted;
      } else if (c == separator && (!quoted || i == line.length())) {
        if (separator != ' ' || !cell.isEmpty()) {
          cells.add(cell.toString().strip());
        }
        cell.setLength(0);
      } else if (c >= ' ' && c < 0x7F) {
        cell.append(c);
      } else if (Character.getType(c) != Character.FORMAT && c != 0x1A) {
        cell.append(Character.isSpaceChar(c) ? ' ' : c);
      }
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }
}
