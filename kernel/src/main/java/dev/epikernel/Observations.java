package dev.epikernel;

import dev.epikernel.internal.expand.TimedTable;
import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Distribution;
import dev.epikernel.model.Observation;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The values that a file gives to a model's observations, in the order of their times. Immutable.
 */
public final class Observations {
  private final double[] times;
  private final double[][] values;
  private final String[][] places;

  private Observations(Model model, TimedTable table, List<TimedTable.Column> columns) {
    times = IntStream.range(0, table.rows()).mapToDouble(table::time).toArray();
    boolean isSimulated = table.columnNames().containsAll(List.of("replicate", "time"));
    values = new double[times.length][];
    places = new String[times.length][];
    for (int at = 0; at < times.length; at++) {
      int row = at;
      values[row] = columns.stream().mapToDouble(column -> column.value(row)).toArray();
      places[row] = columns.stream().map(column -> column.place(row)).toArray(String[]::new);
      if (times[row] < model.startTime()) {
        throw new ModelException(
            places[row][0]
                + ": the time "
                + model.definition.origin().describe(times[row] - model.startTime())
                + " is before the model's start; start it earlier, with a 'start' line");
      }
      for (int i = 0; i < columns.size(); i++) {
        // A simulated path begins with a row at the start, whose report is of no interval.
        if (isSimulated
            && times[row] == model.startTime()
            && !model.observations().get(i).firings().isEmpty()) {
          values[row][i] = Double.NaN;
        }
        check(
            model.observations().get(i),
            values[row][i],
            places[row][i],
            times[row] == model.startTime());
      }
    }
  }

  /**
   * Reads a CSV file with a column of times or dates, and one for each observation.
   *
   * @param notes is told what was taken for granted
   * @throws ModelException with the line and cause of the first fault
   */
  public static Observations read(Path file, Model model, Consumer<String> notes) {
    if (model.observations().isEmpty()) {
      throw new ModelException(
          "the model observes nothing; add a line such as: observe cases ~ negbin(infection, 10)");
    }
    TimedTable table =
        TimedTable.read(
            file,
            model.definition.origin(),
            model.observations().stream()
                .map(own -> Families.base(own.name()))
                .collect(Collectors.toSet()),
            notes);
    List<String> names = model.observations().stream().map(Observation::name).toList();
    List<Optional<TimedTable.Column>> found = table.columns(names);
    if (found.contains(Optional.empty())) {
      String name = names.get(found.indexOf(Optional.empty()));
      throw new ModelException(
          file
              + ": there is no column for '"
              + name
              + "'"
              + (Families.labels(name).isEmpty()
                  ? ""
                  : ", nor a row labelled " + String.join(", ", Families.labels(name)))
              + "; the columns are "
              + String.join(", ", table.columnNames()));
    }
    List<TimedTable.Column> columns = found.stream().map(Optional::orElseThrow).toList();
    Observations data = new Observations(model, table, columns);
    if (Stream.of(data.values).flatMapToDouble(DoubleStream::of).allMatch(Double::isNaN)) {
      throw new ModelException(file + ": no row holds a value that the model observes");
    }
    return data;
  }

  private static void check(Observation observation, double value, String place, boolean atStart) {
    if (Double.isNaN(value)) {
      return;
    }
    String given =
        place
            + ": '"
            + observation.name()
            + "' is "
            + Numbers.exact(value)
            + ", but a "
            + observation.distribution().symbol()
            + " report must be ";
    if (observation.distribution().isDiscrete() && !(value >= 0 && value == Math.rint(value))) {
      throw new ModelException(
          given + "a whole number, 0 or more; write NA for one that is not to be trusted");
    }
    if (observation.distribution() == Distribution.LOGNORMAL && value <= 0) {
      throw new ModelException(given + "above 0");
    }
    if (atStart && !observation.firings().isEmpty()) {
      throw new ModelException(
          place
              + ": '"
              + observation.name()
              + "' counts transitions since the previous row, but this row is at the start, so its interval is empty. Start the model one interval earlier, with a line such as 'start -7' or an earlier date, or write NA here");
    }
  }

  /** The times of the rows. */
  public double[] times() {
    return times.clone();
  }

  /**
   * The value in a row of the observation at a position in {@link Model#observations}; NaN if there
   * is none.
   */
  public double value(int row, int observation) {
    return values[row][observation];
  }

  /** The file and line of that value. */
  public String place(int row, int observation) {
    return places[row][observation];
  }
}
