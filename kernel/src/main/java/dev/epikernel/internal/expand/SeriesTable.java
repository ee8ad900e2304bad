package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Origin;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads a column of values against a column of times, for each stratum of a long table. */
final class SeriesTable {
  private static final int MOST_STRATA = 100_000;

  private SeriesTable() {}

  /** For each combination of labels, times and values in turn. */
  static Map<List<String>, double[]> read(
      Sheet sheet, Syntax.Columns chosen, List<Statement.Dimension> dimensions, Origin origin) {
    double strata =
        dimensions.stream().mapToDouble(own -> own.labels().size()).reduce(1, (a, b) -> a * b);
    if (strata > MOST_STRATA) {
      throw sheet.error("a series may have at most " + MOST_STRATA + " strata");
    }
    if (TimeColumn.hasHeader(sheet)
        || sheet.firstRowNames(chosen.time())
        || chosen.labels().stream().anyMatch(sheet::firstRowNames)) {
      sheet.takeHeader(List.of());
    }
    if (sheet.height() == 0) {
      return Map.of(List.of(), new double[0]);
    }
    List<Integer> keys = LongTable.keys(sheet, chosen, dimensions);
    int time =
        chosen.time().isEmpty()
            ? TimeColumn.find(
                sheet,
                origin,
                chosen.values().isEmpty() ? Set.of() : Set.of(sheet.column(chosen.values())),
                Set.copyOf(keys))
            : sheet.column(chosen.time());
    int values =
        sheet.width() == 1
            ? time
            : sheet.values(chosen.values(), notValues(sheet, time, keys, origin));
    if (values == time) {
      throw sheet.error("a series needs a column of times and then one of values");
    }
    if (keys.contains(time) || keys.contains(values) || Set.copyOf(keys).size() < keys.size()) {
      throw sheet.error("the labels, the times and the values must be in different columns");
    }
    int[] rows =
        sheet.dataRows(dimensions).filter(row -> !Sheet.isGap(sheet.cell(row, values))).toArray();
    if (rows.length == 0) {
      throw sheet.error("there are no values in " + sheet.described(values));
    }
    long[] offsets = LongTable.offsets(sheet, keys, dimensions, rows);
    TimeCells cells = new TimeCells(sheet, time, origin);
    double[] times = cells.times(rows, row -> offsets[row]);
    Map<Long, List<Integer>> groups =
        IntStream.of(rows).boxed().collect(Collectors.groupingBy(row -> offsets[row]));
    Map<List<String>, double[]> points = new LinkedHashMap<>();
    Set<List<Double>> grids = new HashSet<>();
    for (long offset = 0; offset < (long) strata; offset++) {
      int[] own = cells.sorted(groups.getOrDefault(offset, List.of()), times);
      if (own.length > 0) {
        grids.add(IntStream.of(own).mapToObj(row -> times[row]).toList());
      }
      points.put(
          labels(offset, dimensions),
          own.length == 0
              ? new double[] {origin.time(), 0}
              : IntStream.of(own)
                  .boxed()
                  .flatMapToDouble(row -> DoubleStream.of(times[row], sheet.number(row, values)))
                  .toArray());
    }
    if (grids.size() > 1) {
      sheet.note(
          "the strata have different times; each follows its own rows, and a missing row is not taken for 0");
    }
    return points;
  }

  /** The times and labels, and beside dates any other count of time, if that leaves numbers. */
  private static Set<Integer> notValues(Sheet sheet, int time, List<Integer> keys, Origin origin) {
    Set<Integer> taken = new HashSet<>(keys);
    taken.add(time);
    if (sheet.columns().anyMatch(i -> new TimeCells(sheet, i, origin).holdsDates())
        && sheet
            .columns()
            .anyMatch(
                i ->
                    !taken.contains(i)
                        && !sheet.isText(i)
                        && !sheet.name(i).isEmpty()
                        && !TimeColumn.isHeadedAsTime(sheet, i))) {
      sheet.columns().filter(i -> TimeColumn.isHeadedAsTime(sheet, i)).forEach(taken::add);
    }
    return taken;
  }

  private static List<String> labels(long offset, List<Statement.Dimension> dimensions) {
    List<String> labels = new ArrayList<>();
    long rest = offset;
    for (int i = dimensions.size() - 1; i >= 0; i--) {
      List<String> own = dimensions.get(i).labels();
      labels.add(0, own.get((int) (rest % own.size())));
      rest /= own.size();
    }
    return List.copyOf(labels);
  }
}
