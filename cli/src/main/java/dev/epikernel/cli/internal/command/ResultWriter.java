package dev.epikernel.cli.internal.command;

import dev.epikernel.Ensemble;
import dev.epikernel.Outcome;
import dev.epikernel.ResultColumns;
import dev.epikernel.RunReport;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.Trajectory;
import dev.epikernel.cli.internal.format.Table;
import dev.epikernel.cli.internal.option.OutputKind;
import dev.epikernel.cli.internal.plot.Plot;
import java.time.LocalDate;

/** Runs an ensemble into a table, in the columns that scripts depend on. */
public final class ResultWriter {
  private static final double[] QUANTILES = {0.05, 0.25, 0.5, 0.75, 0.95};

  private final Table table;

  private final Ensemble ensemble;
  private final Sweep sweep;
  private final String[] labels;
  private final double[] swept;
  private final Plot plot;

  /** Null unless the model starts at a date. */
  private final LocalDate start;

  /** The date of each row, written out once. */
  private String[] dates = {};

  public ResultWriter(Table table, Ensemble ensemble, Plot plot) {
    this.table = table;
    this.ensemble = ensemble;
    this.plot = plot;
    sweep = ensemble.sweep();
    labels = new String[sweep.labelNames().size()];
    swept = new double[sweep.names().size()];
    start = ensemble.model().startDate().orElse(null);
  }

  public RunReport write(OutputKind kind) {
    (kind == OutputKind.PATHS
            ? ResultColumns.PATHS
            : kind == OutputKind.OUTCOMES ? ResultColumns.OUTCOMES : ResultColumns.SUMMARY)
        .of(ensemble)
        .forEach(table::text);
    table.endRow();
    return switch (kind) {
      case SUMMARY -> ensemble.summaries(this::summary);
      case DIFFERENCES -> ensemble.differences(this::summary);
      case PATHS -> ensemble.paths(this::path);
      case OUTCOMES -> ensemble.outcomes(this::outcome);
    };
  }

  private void time(int row, int rows, double time) {
    table.number(time);
    if (start != null) {
      dates = dates.length == rows ? dates : new String[rows];
      if (dates[row] == null) {
        dates[row] = time < 1e9 ? start.plusDays((long) time).toString() : "";
      }
      table.text(dates[row]);
    }
  }

  private void enter(long set) {
    for (int i = 0; i < swept.length; i++) {
      swept[i] = sweep.value(set, i);
    }
    for (int i = 0; i < labels.length; i++) {
      labels[i] = sweep.label(set, i);
    }
  }

  private void startRow() {
    for (String label : labels) {
      table.text(label);
    }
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
        time(row, summary.rows(), summary.time(row));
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
        time(row, path.rows(), path.time(row));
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
