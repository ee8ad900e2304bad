package dev.epikernel.cli.internal.command;

import dev.epikernel.Ensemble;
import dev.epikernel.Outcome;
import dev.epikernel.RunReport;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.Trajectory;
import dev.epikernel.cli.internal.format.Table;
import dev.epikernel.cli.internal.option.OutputKind;
import dev.epikernel.cli.internal.plot.Plot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs an ensemble into a table, in the columns that scripts depend on. */
public final class ResultWriter {
  private static final double[] QUANTILES = {0.05, 0.25, 0.5, 0.75, 0.95};

  private final Table table;

  private final Optional<Sweep> sweep;
  private final double[] swept;

  private final Plot plot;

  public ResultWriter(Table table, Optional<Sweep> sweep, Plot plot) {
    this.plot = plot;
    this.sweep = sweep;
    swept = new double[sweep.map(sets -> sets.names().size()).orElse(0)];
    this.table = table;
  }

  public RunReport write(Ensemble ensemble, OutputKind kind) {
    return switch (kind) {
      case SUMMARY -> {
        header(
            List.of("time", "variable", "mean", "sd", "q05", "q25", "q50", "q75", "q95"),
            List.of());
        yield ensemble.summaries(this::summary);
      }
      case PATHS -> {
        header(List.of("replicate", "time"), ensemble.variables());
        yield ensemble.paths(this::path);
      }
      case OUTCOMES -> {
        header(
            List.of("replicate", "extinction_time", "peak", "peak_time", "infections"),
            ensemble.variables());
        yield ensemble.outcomes(this::outcome);
      }
    };
  }

  private void header(List<String> fixed, List<String> variables) {
    List<String> sweptNames = sweep.map(Sweep::names).orElse(List.of());
    Set<String> given =
        Stream.of(sweptNames, fixed, variables).flatMap(List::stream).collect(Collectors.toSet());
    Set<String> taken = new HashSet<>(fixed);
    List<String> recorded = distinct(variables, "_recorded", taken, given);
    distinct(sweptNames, "_swept", taken, given).forEach(table::text);
    fixed.forEach(table::text);
    recorded.forEach(table::text);
    table.endRow();
  }

  /**
   * Takes each name, with a suffix if it is already taken, and never at the cost of another that
   * was given.
   */
  private static List<String> distinct(
      List<String> names, String suffix, Set<String> taken, Set<String> given) {
    List<String> columns = new ArrayList<>();
    for (String name : names) {
      String column = name;
      while (taken.contains(column) || (!column.equals(name) && given.contains(column))) {
        column += suffix;
      }
      taken.add(column);
      columns.add(column);
    }
    return columns;
  }

  private void enter(long set) {
    for (int i = 0; i < swept.length; i++) {
      swept[i] = sweep.orElseThrow().value(set, i);
    }
  }

  private void startRow() {
    for (double value : swept) {
      table.number(value);
    }
  }

  private void summary(Summary summary) {
    plot.add(summary);
    enter(summary.set());
    for (int row = 0; row < summary.rows(); row++) {
      for (int variable = 0;
          variable < summary.variables().size() && table.shows(row, summary.rows());
          variable++) {
        Summary.Statistics statistics = summary.at(row, variable);
        startRow();
        table.number(summary.time(row));
        table.text(summary.variables().get(variable));
        table.number(statistics.mean());
        table.number(statistics.sd());
        for (double share : QUANTILES) {
          table.number(statistics.quantile(share));
        }
        table.endRow();
      }
    }
  }

  private void path(Trajectory path) {
    plot.add(path);
    enter(path.set());
    int replicate = path.replicate();
    int variables = path.variables().size();
    for (int row = 0; row < path.rows(); row++) {
      if (table.shows(row, path.rows())) {
        startRow();
        table.number(replicate);
        table.number(path.time(row));
        for (int variable = 0; variable < variables; variable++) {
          table.number(path.value(row, variable));
        }
        table.endRow();
      }
    }
  }

  private void outcome(Outcome outcome) {
    plot.add(outcome);
    enter(outcome.set());
    startRow();
    table.number(outcome.replicate());
    if (Double.isNaN(outcome.extinctionTime())) {
      table.text("");
    } else {
      table.number(outcome.extinctionTime());
    }
    table.number(outcome.peak());
    table.number(outcome.peakTime());
    table.number(outcome.infections());
    for (int variable = 0; variable < outcome.variables().size(); variable++) {
      table.number(outcome.last(variable));
    }
    table.endRow();
  }
}
