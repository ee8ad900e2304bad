package dev.epikernel.cli.internal.plot;

import dev.epikernel.Ensemble;
import dev.epikernel.Outcome;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.Trajectory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * How the result at the horizon follows the last swept name: a line for each value of the others.
 */
final class SweepPlot implements Plot {
  private static final int MOST_SETS = 5000;
  private static final int MOST_PANELS = 16;
  private static final int MOST_LINES = Colour.ALL.size();

  /** For each kept set and panel: a sum and its count, and for a summary the 5% and 95% points. */
  private final SortedMap<Long, double[][]> sets = new TreeMap<>();

  private final Sweep sweep;
  private final Caption caption;
  private final List<String> variables;

  /** For each variable, whether it counts firings, of which the last row has only a part. */
  private final List<Boolean> totalled;

  private List<String> names = List.of();
  private boolean banded;

  SweepPlot(Ensemble ensemble, Caption caption) {
    this.caption = caption;
    sweep = ensemble.sweep();
    variables = ensemble.variables().stream().limit(MOST_PANELS).toList();
    totalled = variables.stream().map(ensemble::coversInterval).toList();
  }

  @Override
  public void add(Summary summary) {
    banded = true;
    if (keeps(summary.set())) {
      note(
          summary.set(),
          "mean ",
          titles(),
          variable -> overall(variable, summary.rows(), row -> summary.at(row, variable).mean()));
      for (int variable = 0; variable < names.size(); variable++) {
        Summary.Statistics last = summary.at(summary.rows() - 1, variable);
        sets.get(summary.set())[variable][2] = last.quantile(0.05);
        sets.get(summary.set())[variable][3] = last.quantile(0.95);
      }
    }
  }

  private List<String> titles() {
    return IntStream.range(0, variables.size())
        .mapToObj(i -> (totalled.get(i) ? "total " : "final ") + variables.get(i))
        .toList();
  }

  private double overall(int variable, int rows, IntToDoubleFunction value) {
    return IntStream.range(totalled.get(variable) ? 0 : rows - 1, rows).mapToDouble(value).sum();
  }

  @Override
  public void add(Trajectory path) {
    if (keeps(path.set())) {
      note(
          path.set(),
          path.replicate() > 0 ? "mean " : "",
          titles(),
          variable -> overall(variable, path.rows(), row -> path.value(row, variable)));
    }
  }

  @Override
  public void add(Outcome outcome) {
    if (keeps(outcome.set())) {
      double[] figures = OutcomePlot.figures(outcome);
      note(
          outcome.set(),
          outcome.replicate() > 0 ? "mean " : "",
          OutcomePlot.NAMES,
          figure -> figures[figure]);
    }
  }

  /** Of a large sweep, a sample that falls in step with no direction of its grid. */
  private boolean keeps(long set) {
    return set * 0.6180339887498949 % 1 * sweep.size() < MOST_SETS;
  }

  private void note(long set, String prefix, List<String> titles, IntToDoubleFunction value) {
    if (names.isEmpty() || !names.get(0).startsWith(prefix)) {
      names = titles.stream().map(name -> prefix + name).toList();
    }
    double[][] cells = sets.computeIfAbsent(set, key -> new double[names.size()][4]);
    for (int i = 0; i < cells.length; i++) {
      if (Double.isFinite(value.applyAsDouble(i))) {
        cells[i][0] += value.applyAsDouble(i);
        cells[i][1]++;
      }
    }
  }

  @Override
  public Picture picture() {
    int last = sweep.names().size() - 1;
    Map<String, List<Long>> lines =
        sets.keySet().stream()
            .collect(
                Collectors.groupingBy(
                    set -> Notes.values(sweep, set, last),
                    LinkedHashMap::new,
                    Collectors.toList()));
    List<Panel> panels = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      int variable = i;
      Panel panel = new Panel("", sweep.names().get(last), names.get(i));
      if (caption.differences()) {
        panel.horizontal("", 0);
      }
      Colour own = Colour.of(names.get(i).replaceFirst("^(mean )?(final |total )?", ""));
      int colour = 0;
      for (Map.Entry<String, List<Long>> line :
          lines.size() > MOST_LINES
              ? Map.of("", List.copyOf(sets.keySet())).entrySet()
              : lines.entrySet()) {
        List<Long> ordered =
            line.getValue().stream()
                .sorted(Comparator.comparingDouble(set -> sweep.value(set, last)))
                .toList();
        double[] x = ordered.stream().mapToDouble(set -> sweep.value(set, last)).toArray();
        Function<ToDoubleFunction<double[]>, double[]> y =
            figure ->
                ordered.stream().map(set -> sets.get(set)[variable]).mapToDouble(figure).toArray();
        // The rows' quantiles do not give those of their total.
        if (banded && lines.size() == 1 && !totalled.get(variable)) {
          panel.band(
              "90% of runs", own, 0.15, x, y.apply(cell -> cell[2]), y.apply(cell -> cell[3]));
        }
        if (lines.size() > MOST_LINES) {
          panel.points("", own, x, y.apply(cell -> cell[0] / cell[1]));
        } else {
          panel.line(
              line.getKey(),
              lines.size() == 1 ? own : Colour.ALL.get(colour++),
              1,
              x,
              y.apply(cell -> cell[0] / cell[1]));
        }
      }
      panels.add(panel);
    }
    return Picture.grid(caption.title(), Notes.of(caption, sweep), panels);
  }
}
