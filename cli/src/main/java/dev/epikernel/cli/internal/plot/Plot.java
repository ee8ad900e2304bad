package dev.epikernel.cli.internal.plot;

import dev.epikernel.Ensemble;
import dev.epikernel.Outcome;
import dev.epikernel.Summary;
import dev.epikernel.Trajectory;
import dev.epikernel.cli.internal.option.OutputKind;
import java.util.List;

/** Keeps what a picture needs of a run, in bounded memory. */
public interface Plot {
  Plot NONE = () -> Picture.grid("", List.of(), List.of());

  /** More than this many would not fit side by side. */
  int MOST_SCENARIOS = 6;

  static Plot of(OutputKind kind, Ensemble ensemble, Caption caption) {
    if (ensemble.sweep().size() > MOST_SCENARIOS && caption.scenarioNames().isEmpty()) {
      return new SweepPlot(ensemble, caption);
    }
    return kind == OutputKind.OUTCOMES
        ? new OutcomePlot(ensemble.sweep(), caption)
        : new TimeSeriesPlot(ensemble, caption);
  }

  default void add(Summary summary) {}

  default void add(Trajectory path) {}

  default void add(Outcome outcome) {}

  /** Data to show beside a variable. */
  default void add(String variable, double[] times, double[] values) {}

  Picture picture();
}
