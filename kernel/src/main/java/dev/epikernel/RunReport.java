package dev.epikernel;

import dev.epikernel.internal.ensemble.Dispatcher;
import java.time.Duration;
import java.util.OptionalDouble;

/** How a run went: what is needed to repeat it, and how fast it was. */
public final class RunReport {
  private final long seed;
  private final double step;
  private final long replicates;
  private final Dispatcher.Effort effort;
  private final Duration elapsed;

  RunReport(long seed, double step, long replicates, Dispatcher.Effort effort, Duration elapsed) {
    this.seed = seed;
    this.step = step;
    this.replicates = replicates;
    this.effort = effort;
    this.elapsed = elapsed;
  }

  /** The seed, whether given or drawn. */
  public long seed() {
    return seed;
  }

  /** The step, whether given or chosen; empty if the method has none. */
  public OptionalDouble step() {
    return Double.isNaN(step) ? OptionalDouble.empty() : OptionalDouble.of(step);
  }

  /** The replicates run, over all parameter sets. */
  public long replicates() {
    return replicates;
  }

  /**
   * The events, or the steps of a stepped method, over all replicates. Where rates depend on the
   * time, rejected candidates count too.
   */
  public long events() {
    return effort.steps();
  }

  /** The back end that the run ended on: {@link Backend#VECTOR} or {@link Backend#SCALAR}. */
  public Backend backend() {
    return effort.vectors() ? Backend.VECTOR : Backend.SCALAR;
  }

  /** The number of threads that simulated. */
  public int threads() {
    return effort.threads();
  }

  /** The time that the run took, the consumer's share included. */
  public Duration elapsed() {
    return elapsed;
  }
}
