package dev.epikernel.cli;

import dev.epikernel.Ensemble;
import dev.epikernel.RunReport;
import dev.epikernel.Summary;
import dev.epikernel.Trajectory;
import java.util.List;

/** Runs an ensemble into a table, in the columns that scripts depend on. */
final class ResultWriter {
  private static final double[] QUANTILES = {0.05, 0.25, 0.5, 0.75, 0.95};

  private final Table table;

  ResultWriter(Table table) {
    this.table = table;
  }

  RunReport write(Ensemble ensemble, OutputKind kind) {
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
    };
  }

  private void header(List<String> fixed, List<String> variables) {
    fixed.forEach(table::text);
    variables.forEach(table::text);
    table.endRow();
  }

  private void summary(Summary summary) {
    for (int row = 0; row < summary.rows(); row++) {
      for (int variable = 0;
          variable < summary.variables().size() && table.shows(row, summary.rows());
          variable++) {
        Summary.Statistics statistics = summary.at(row, variable);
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
    int replicate = path.replicate();
    int variables = path.variables().size();
    for (int row = 0; row < path.rows(); row++) {
      if (table.shows(row, path.rows())) {
        table.number(replicate);
        table.number(path.time(row));
        for (int variable = 0; variable < variables; variable++) {
          table.number(path.value(row, variable));
        }
        table.endRow();
      }
    }
  }
}
