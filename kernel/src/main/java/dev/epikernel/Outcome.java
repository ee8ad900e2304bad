package dev.epikernel;

import dev.epikernel.internal.ensemble.PathOutput;
import java.util.List;

/**
 * What became of one replicate, taken from its events or steps and not from its rows. It is a view
 * that is reused for the next replicate, so copy what should outlive the call that it is passed to.
 */
public final class Outcome {
  private final Trajectory figures;

  private final double start;

  Outcome(Trajectory figures, double start) {
    this.start = start;
    this.figures = figures;
  }

  /** The position of the parameter set in its sweep; 0 without one. */
  public long set() {
    return figures.set();
  }

  /** The replicate's number within its parameter set, counted from 0. */
  public int replicate() {
    return figures.replicate();
  }

  /**
   * When the infected total first fell to 0; NaN if it never did, and the start if it was never
   * above.
   */
  public double extinctionTime() {
    return start + figures.afterRows(PathOutput.EXTINCTION_TIME);
  }

  /** The highest infected total. */
  public double peak() {
    return figures.afterRows(PathOutput.PEAK);
  }

  /** When the infected total first reached its peak. */
  public double peakTime() {
    return start + figures.afterRows(PathOutput.PEAK_TIME);
  }

  /**
   * How many individuals transitions added to the infected total; the initial ones do not count.
   */
  public double infections() {
    return figures.afterRows(PathOutput.INFECTIONS);
  }

  /** The recorded variables. */
  public List<String> variables() {
    return figures.variables();
  }

  /** The value at the horizon of the variable at a position in {@link #variables}. */
  public double last(int variable) {
    return figures.value(0, variable);
  }

  /** A variable's value at the horizon; for a transition, all its firings. */
  public double last(String variable) {
    return figures.last(variable);
  }
}
