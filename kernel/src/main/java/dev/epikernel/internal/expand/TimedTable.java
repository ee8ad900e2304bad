package dev.epikernel.internal.expand;

import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.DataFile;
import dev.epikernel.internal.text.Origin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Observations over time, from a wide or a long table: one row for each time, in order. */
public final class TimedTable {
  /** The observations of one variable. */
  public interface Column {
    /** NaN where the cell is empty, NA or absent. */
    double value(int row);

    /** The file and the line, for a message. */
    String place(int row);
  }

  private static final String START =
      "(?i)((week|date|day|period|time)[ ._]?)?(start|begin|commenc|from)\\p{L}*([ ._]?(date|day|time))?";
  private static final String END =
      "(?i)((week|date|day|period|time)[ ._]?)?(end|ending|to|until)([ ._]?(date|day|time))?";

  private final Path file;
  private final Sheet sheet;
  private final int timeColumn;
  private final TimeCells timeCells;
  private final Set<Integer> valueColumns;

  /** The sheet's rows that hold data. */
  private final List<Integer> body;

  private final double[] timeOfRow;
  private final double[] times;

  /** For each column that has been read as a long one, the rows that no stratum has taken. */
  private final Map<Integer, Set<Integer>> unread = new TreeMap<>();

  private TimedTable(Path file, Sheet sheet, Origin origin, Set<String> valueNames) {
    this.file = file;
    this.sheet = sheet;
    if (TimeColumn.hasHeader(sheet) || valueNames.stream().anyMatch(sheet::firstRowNames)) {
      sheet.takeHeader(List.of());
    }
    if (!sheet.hasHeader() || sheet.height() == 0) {
      throw sheet.error("the table needs a header that names its columns, and rows under it");
    }
    sheet.checkHeaded();
    valueColumns =
        sheet
            .columns()
            .filter(i -> valueNames.stream().anyMatch(base -> belongsTo(sheet.name(i), base)))
            .boxed()
            .collect(Collectors.toSet());
    // A report covers the interval up to its time, so of a start and an end it is the end that
    // counts.
    boolean hasEnds =
        sheet.columns().anyMatch(i -> !valueColumns.contains(i) && sheet.name(i).matches(END));
    Set<Integer> starts =
        sheet
            .columns()
            .filter(i -> sheet.name(i).matches(START))
            .boxed()
            .collect(Collectors.toSet());
    timeColumn = TimeColumn.find(sheet, origin, valueColumns, hasEnds ? starts : Set.of());
    if (starts.contains(timeColumn)) {
      sheet.note(
          "'"
              + sheet.name(timeColumn)
              + "' seems to hold the start of each interval, but a report counts up to its row's time; give the ends");
    }
    if (valueColumns.contains(timeColumn)) {
      throw sheet.error("there is no column of times; head one 'time' or 'date'");
    }
    timeCells = new TimeCells(sheet, timeColumn, origin);
    int[] rows = sheet.dataRows(List.of()).filter(row -> !isRemark(row)).toArray();
    body = IntStream.of(rows).boxed().toList();
    boolean mayBeLong =
        valueNames.stream().anyMatch(base -> named(base::equalsIgnoreCase).isPresent())
            && labelColumns().findAny().isPresent();
    int[] texts = labelColumns().filter(i -> mayBeLong && repeatsText(i)).toArray();
    timeOfRow =
        timeCells.times(
            rows, row -> IntStream.of(texts).mapToObj(i -> sheet.cell(row, i)).toList());
    times =
        IntStream.of(mayBeLong ? rows : timeCells.sorted(body, timeOfRow))
            .mapToDouble(row -> timeOfRow[row])
            .sorted()
            .distinct()
            .toArray();
  }

  /**
   * Reads a file, finding its times as a series does.
   *
   * @param valueNames the base names of the observed variables, which never head the times
   */
  public static TimedTable read(
      Path file, Origin origin, Set<String> valueNames, Consumer<String> notes) {
    return new TimedTable(
        file,
        new Sheet(DataFile.read(file), note -> notes.accept(file + ": " + note)),
        origin,
        valueNames);
  }

  private static boolean belongsTo(String heading, String base) {
    return heading.equalsIgnoreCase(base)
        || Stream.of("[", "_", ".").anyMatch(mark -> key(heading).startsWith(key(base) + mark));
  }

  /** A row such as a footnote: it has neither a time nor a number. */
  private boolean isRemark(int row) {
    return !TimeCells.looksLikeDate(sheet.cell(row, timeColumn))
        && sheet.columns().noneMatch(i -> DataFile.isNumeric(sheet.cell(row, i)))
        && valueColumns.stream().allMatch(i -> Sheet.isGap(sheet.cell(row, i)));
  }

  private boolean repeatsText(int column) {
    return sheet.isText(column) && sheet.cells(column).stream().distinct().count() < sheet.height();
  }

  /** Columns of row names or numbers would match labels such as 1 and 2 by chance. */
  private IntStream labelColumns() {
    return sheet
        .columns()
        .filter(i -> i != timeColumn && !valueColumns.contains(i) && !sheet.name(i).isEmpty());
  }

  public int rows() {
    return times.length;
  }

  /** The model's time. */
  public double time(int row) {
    return times[row];
  }

  /** The headings, in the file's order. */
  public List<String> columnNames() {
    return sheet.columns().mapToObj(sheet::name).filter(name -> !name.isEmpty()).toList();
  }

  /** Each variable's {@link #column}. It tells of any rows of a long table that are left out. */
  public List<Optional<Column>> columns(List<String> names) {
    // Strata go first, since they show whether the table is long.
    Map<String, Optional<Column>> found = new HashMap<>();
    names.stream()
        .sorted(Comparator.comparing(name -> Families.labels(name).isEmpty()))
        .forEach(name -> found.put(name, column(name)));
    unread.forEach(
        (column, rows) ->
            rows.stream()
                .findFirst()
                .ifPresent(
                    row ->
                        sheet.note(
                            "line "
                                + sheet.line(row)
                                + " ("
                                + String.join(
                                    ", ",
                                    labelColumns()
                                        .mapToObj(i -> sheet.cell(row, i))
                                        .limit(4)
                                        .toList())
                                + ") is of no stratum that the model observes, so its '"
                                + sheet.name(column)
                                + "' is left out"
                                + (rows.size() > 1
                                    ? ", like " + (rows.size() - 1) + " more"
                                    : ""))));
    return names.stream().map(found::get).toList();
  }

  /** The observations of a variable or of one of its strata, if the table has them. */
  public Optional<Column> column(String name) {
    String base = Families.base(name);
    List<String> labels = Families.labels(name);
    Optional<Integer> wide =
        named(name::equals)
            .or(() -> named(heading -> key(Families.canonical(heading)).equals(key(name))))
            .or(() -> labels.isEmpty() ? Optional.empty() : joined(base, labels));
    if (wide.isPresent() || labels.isEmpty()) {
      return wide.map(
          column -> observations(column, unread.isEmpty() ? body : withoutRepeats(column)));
    }
    return named(base::equalsIgnoreCase)
        .flatMap(column -> rowsOf(labels).map(rows -> ofStratum(column, rows)))
        .or(() -> joined("", labels).map(column -> observations(column, body)));
  }

  private Column ofStratum(int column, List<Integer> rows) {
    rows.forEach(
        unread.computeIfAbsent(
                column, own -> filledRows(own).collect(Collectors.toCollection(TreeSet::new)))
            ::remove);
    return observations(column, rows);
  }

  /**
   * In a long table, a variable without strata stands in one row of a time, or alike in several.
   */
  private List<Integer> withoutRepeats(int column) {
    Set<List<?>> seen = new HashSet<>();
    return filledRows(column)
        .filter(row -> seen.add(List.of(timeOfRow[row], sheet.cell(row, column))))
        .toList();
  }

  private Stream<Integer> filledRows(int column) {
    return body.stream().filter(row -> !Sheet.isGap(sheet.cell(row, column)));
  }

  private Optional<Integer> joined(String base, List<String> labels) {
    Set<String> spellings =
        Stream.of("_", ".", ",")
            .map(mark -> (base.isEmpty() ? "" : base + mark) + String.join(mark, labels))
            .map(TimedTable::key)
            .collect(Collectors.toSet());
    return named(heading -> spellings.contains(key(heading)));
  }

  private static String key(String text) {
    return Cells.composed(text).toLowerCase(Locale.ROOT);
  }

  private Optional<Integer> named(Predicate<String> fits) {
    int[] found =
        sheet.columns().filter(i -> i != timeColumn && fits.test(sheet.name(i))).toArray();
    if (found.length > 1) {
      throw sheet.error("several columns hold the same variable: " + sheet.described(found));
    }
    return IntStream.of(found).boxed().findFirst();
  }

  /** The rows of a stratum in a long table. Columns that share labels go in the indices' order. */
  private Optional<List<Integer>> rowsOf(List<String> labels) {
    List<Integer> free = new ArrayList<>(labelColumns().boxed().toList());
    if (labels.size() == 1) {
      free.removeIf(i -> !holds(i, labels.get(0)));
      // A column of counts may hold a label by chance; that of labels tells the rows of a time
      // apart.
      if (free.size() > 1 && free.stream().anyMatch(this::separatesRows)) {
        free.removeIf(i -> !separatesRows(i));
      }
      if (free.size() > 1 && !sheet.cells(free.get(0)).equals(sheet.cells(free.get(1)))) {
        throw sheet.error(
            "several columns hold the label '"
                + labels.get(0)
                + "': "
                + sheet.described(free.get(0), free.get(1)));
      }
    }
    List<Integer> rows = body;
    for (String label : labels) {
      Optional<Integer> column = free.stream().filter(i -> holds(i, label)).findFirst();
      if (column.isEmpty()) {
        return Optional.empty();
      }
      free.removeIf(column.get()::equals);
      rows = rows.stream().filter(row -> isLabel(sheet.cell(row, column.get()), label)).toList();
    }
    return Optional.of(rows);
  }

  private boolean separatesRows(int column) {
    return body.stream()
            .map(row -> timeOfRow[row] + " " + sheet.cell(row, column))
            .distinct()
            .count()
        == body.size();
  }

  private boolean holds(int column, String label) {
    return sheet.cells(column).stream().distinct().anyMatch(cell -> isLabel(cell, label));
  }

  private static boolean isLabel(String cell, String label) {
    return key(cell).equals(key(label));
  }

  private Column observations(int column, List<Integer> rows) {
    double[] values = new double[times.length];
    Arrays.fill(values, Double.NaN);
    int[] lines = new int[times.length];
    body.forEach(row -> lines[Arrays.binarySearch(times, timeOfRow[row])] = sheet.line(row));
    for (int row : timeCells.sorted(rows, timeOfRow)) {
      int at = Arrays.binarySearch(times, timeOfRow[row]);
      lines[at] = sheet.line(row);
      values[at] = Sheet.isGap(sheet.cell(row, column)) ? Double.NaN : sheet.number(row, column);
    }
    return new Column() {
      @Override
      public double value(int row) {
        return values[row];
      }

      @Override
      public String place(int row) {
        return file + ", line " + lines[row];
      }
    };
  }
}
