package dev.epikernel.cli.internal.plot;

import dev.epikernel.Summary;
import dev.epikernel.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What is kept of one scenario over time: its summary, or its first paths. */
final class Course {
  private static final int MOST_PATHS = 30;
  private static final int MOST_POINTS = 1000;

  final double[] times;
  private final int[] rows;
  private final boolean[] coversInterval;
  private final List<Integer> infected;

  /** The last row if the horizon cuts its interval short, and otherwise 0. */
  private final int shortRow;

  private final List<double[][]> paths = new ArrayList<>();
  private final long[] pathsWithNone;
  private final double[] totalInfected;
  private Optional<Summary> summary = Optional.empty();
  private long runs;

  /**
   * Keeps the first variables, one for each of {@code coversInterval}; {@code infected} are
   * positions among all those recorded.
   */
  Course(int count, IntToDoubleFunction time, boolean[] coversInterval, List<Integer> infected) {
    rows =
        IntStream.range(0, count)
            .filter(row -> row % (1 + count / MOST_POINTS) == 0 || row == count - 1)
            .toArray();
    times = IntStream.of(rows).mapToDouble(time).toArray();
    int last = count - 1;
    shortRow =
        last > 1
                && time.applyAsDouble(last) - time.applyAsDouble(last - 1)
                    < 0.999 * (time.applyAsDouble(1) - time.applyAsDouble(0))
            ? last
            : 0;
    this.coversInterval = coversInterval;
    this.infected = infected;
    pathsWithNone = new long[rows.length];
    totalInfected = new double[rows.length];
  }

  void add(Summary whole) {
    summary = Optional.of(whole);
    runs = whole.replicates();
    for (int variable : infected) {
      double[] means = figure(variable, Summary.Statistics::mean);
      for (int i = 0; i < rows.length; i++) {
        totalInfected[i] += runs * means[i];
      }
    }
  }

  void add(Trajectory path) {
    runs++;
    for (int i = 0; i < rows.length && !infected.isEmpty(); i++) {
      double total = 0;
      for (int variable : infected) {
        total += path.value(rows[i], variable);
      }
      totalInfected[i] += total;
      pathsWithNone[i] += total <= 0 ? 1 : 0;
    }
    if (paths.size() < MOST_PATHS) {
      paths.add(
          IntStream.range(0, coversInterval.length)
              .mapToObj(
                  variable ->
                      IntStream.of(rows)
                          .mapToDouble(
                              row ->
                                  isBlank(row, variable) ? Double.NaN : path.value(row, variable))
                          .toArray())
              .toArray(double[][]::new));
    }
  }

  /**
   * The first row counts no firings and a short one too few, which would look like a steep rise and
   * fall.
   */
  private boolean isBlank(int row, int variable) {
    return (row == 0 || row == shortRow)
        && variable < coversInterval.length
        && coversInterval[variable];
  }

  long runs() {
    return runs;
  }

  /** A variable's line, of a scenario with one run. */
  double[] only(int variable) {
    return summary.isPresent()
        ? figure(variable, Summary.Statistics::mean)
        : paths.get(0)[variable];
  }

  void draw(Panel panel, int variable, Colour colour) {
    if (runs == 1) {
      panel.line("", colour, 1, times, only(variable));
    } else if (summary.isPresent()) {
      panel
          .band(
              "90% of runs",
              colour, 0.16, times, quantile(variable, 0.05), quantile(variable, 0.95))
          .band(
              "50% of runs",
              colour, 0.36, times, quantile(variable, 0.25), quantile(variable, 0.75))
          .line("median", colour, 1, times, quantile(variable, 0.5))
          .dashes("mean", Colour.BLACK, times, figure(variable, Summary.Statistics::mean));
    } else {
      paths.forEach(
          path ->
              panel.line(
                  "the first " + paths.size() + " paths", colour, 0.4, times, path[variable]));
    }
  }

  /** The position in {@link #times} at which the mean number infected is highest. */
  int peak() {
    return IntStream.range(0, rows.length)
        .reduce(0, (a, b) -> totalInfected[b] > totalInfected[a] ? b : a);
  }

  /** At each time, the greatest share of runs that can have none infected. */
  double[] mostWithNone() {
    return IntStream.range(0, rows.length)
        .mapToDouble(i -> sharesAtZero(i).min().orElseThrow())
        .toArray();
  }

  /** The least, which differs since a summary does not say in which runs each variable is 0. */
  double[] leastWithNone() {
    return IntStream.range(0, rows.length)
        .mapToDouble(i -> Math.max(0, 1 - sharesAtZero(i).map(share -> 1 - share).sum()))
        .toArray();
  }

  private DoubleStream sharesAtZero(int i) {
    return summary
        .map(
            whole ->
                infected.stream().mapToDouble(variable -> shareAtZero(whole.at(rows[i], variable))))
        .orElseGet(() -> DoubleStream.of(pathsWithNone[i] / (double) runs));
  }

  private double shareAtZero(Summary.Statistics statistics) {
    long low = 0;
    long high = runs;
    while (low < high) {
      long count = (low + high + 1) / 2;
      if (statistics.quantile((count - 0.5) / runs) <= 0) {
        low = count;
      } else {
        high = count - 1;
      }
    }
    return low / (double) runs;
  }

  private double[] quantile(int variable, double share) {
    return figure(variable, statistics -> statistics.quantile(share));
  }

  private double[] figure(int variable, ToDoubleFunction<Summary.Statistics> figure) {
    return IntStream.of(rows)
        .mapToDouble(
            row ->
                isBlank(row, variable)
                    ? Double.NaN
                    : figure.applyAsDouble(summary.orElseThrow().at(row, variable)))
        .toArray();
  }
}
