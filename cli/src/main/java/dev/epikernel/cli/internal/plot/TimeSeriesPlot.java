package dev.epikernel.cli.internal.plot;

import dev.epikernel.Summary;
import dev.epikernel.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Variables over time: the median and bands of a summary, or the first paths. */
final class TimeSeriesPlot implements Plot {
  private static final int MOST_PATHS = 30;
  private static final int MOST_POINTS = 1000;

  private final List<double[][]> paths = new ArrayList<>();
  private Optional<Summary> summary = Optional.empty();
  private List<String> variables = List.of();
  private int[] rows = {};
  private double[] times = {};

  @Override
  public void add(Summary whole) {
    summary = Optional.of(whole);
    choose(whole.variables(), whole.rows(), whole::time);
  }

  @Override
  public void add(Trajectory path) {
    if (paths.size() < MOST_PATHS) {
      choose(path.variables(), path.rows(), path::time);
      paths.add(
          IntStream.range(0, shown())
              .mapToObj(
                  variable ->
                      IntStream.of(rows).mapToDouble(row -> path.value(row, variable)).toArray())
              .toArray(double[][]::new));
    }
  }

  private void choose(List<String> names, int count, IntToDoubleFunction time) {
    variables = names;
    rows =
        IntStream.range(0, count)
            .filter(row -> row % (1 + count / MOST_POINTS) == 0 || row == count - 1)
            .toArray();
    times = IntStream.of(rows).mapToDouble(time).toArray();
  }

  private int shown() {
    return Math.min(MOST_VARIABLES, variables.size());
  }

  @Override
  public List<Panel> panels(String title) {
    Panel panel =
        new Panel(
            title
                + summary
                    .map(
                        whole ->
                            String.format(
                                Locale.ROOT,
                                ": median, 50%% and 90%% of %,d replicates",
                                whole.replicates()))
                    .orElse(paths.size() > 1 ? ": the first " + paths.size() + " paths" : "")
                + (shown() < variables.size()
                    ? " ("
                        + shown()
                        + " of "
                        + variables.size()
                        + " variables; choose with --record)"
                    : ""),
            "time",
            "");
    for (int variable = 0; variable < shown(); variable++) {
      if (summary.isPresent()) {
        panel.band(variable, 0.12, times, quantile(variable, 0.05), quantile(variable, 0.95));
        panel.band(variable, 0.22, times, quantile(variable, 0.25), quantile(variable, 0.75));
        panel.line(variables.get(variable), variable, 1, times, quantile(variable, 0.5));
      }
      for (int path = 0; path < paths.size(); path++) {
        panel.line(
            path == 0 ? variables.get(variable) : "",
            variable,
            path == 0 ? 1 : 0.35,
            times,
            paths.get(path)[variable]);
      }
    }
    return times.length == 0 ? List.of() : List.of(panel);
  }

  private double[] quantile(int variable, double share) {
    return IntStream.of(rows)
        .mapToDouble(row -> summary.orElseThrow().at(row, variable).quantile(share))
        .toArray();
  }
}
