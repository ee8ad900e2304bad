package dev.epikernel.cli;

import dev.epikernel.Ensemble;
import dev.epikernel.Outcome;
import dev.epikernel.Summary;
import dev.epikernel.Trajectory;
import java.util.List;

/** Keeps what a picture needs of a run, in bounded memory. */
interface Plot {
  Plot NONE = title -> List.of();

  /** More than this many variables could not be told apart. */
  int MOST_VARIABLES = 8;

  static Plot of(OutputKind kind, Ensemble ensemble) {
    return ensemble.sweep().size() > 1
        ? new ResponsePlot(ensemble.sweep())
        : kind == OutputKind.OUTCOMES ? new OutcomePlot() : new CoursePlot();
  }

  default void add(Summary summary) {}

  default void add(Trajectory path) {}

  default void add(Outcome outcome) {}

  List<Panel> panels(String title);
}
