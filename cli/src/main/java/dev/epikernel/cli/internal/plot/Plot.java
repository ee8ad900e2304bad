package dev.epikernel.cli.internal.plot;

import dev.epikernel.Ensemble;
import dev.epikernel.Outcome;
import dev.epikernel.Summary;
import dev.epikernel.Trajectory;
import dev.epikernel.cli.internal.option.OutputKind;
import java.util.List;

/** Keeps what a picture needs of a run, in bounded memory. */
public interface Plot {
  Plot NONE = title -> List.of();

  /** More than this many variables could not be told apart. */
  int MOST_VARIABLES = 8;

  static Plot of(OutputKind kind, Ensemble ensemble) {
    return ensemble.sweep().size() > 1
        ? new SweepPlot(ensemble.sweep())
        : kind == OutputKind.OUTCOMES ? new OutcomePlot() : new TimeSeriesPlot();
  }

  default void add(Summary summary) {}

  default void add(Trajectory path) {}

  default void add(Outcome outcome) {}

  List<Panel> panels(String title);
}
