package dev.epikernel.internal.ensemble;

import dev.epikernel.ModelException;
import dev.epikernel.internal.engine.Program;
import dev.epikernel.internal.engine.Snapshot;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Resolution;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;

/**
 * Everything that decides a run's results. A <em>task</em> is one replicate of one parameter set;
 * tasks are numbered set by set.
 */
public final class Plan {
  final Program program;
  final ParameterSets sets;
  final int replicates;

  /** The seed of each parameter set. */
  final LongUnaryOperator seeds;

  final Resolution resolution;
  final double[] times;

  /** The times at which the engine reads the rows. */
  final double[] readAt;

  final List<Names.Variable> recorded;
  Optional<Draws> draws = Optional.empty();

  /** Where the replicates go on from, in turn; empty if they start at the start. */
  List<Snapshot> starts = List.of();

  /** Whether each task is followed by the same replicate of the first set. */
  private boolean paired;

  public Plan(
      Program program,
      ParameterSets sets,
      int replicates,
      LongUnaryOperator seeds,
      Resolution resolution,
      double[] times,
      List<Names.Variable> recorded) {
    this.program = program;
    this.sets = sets;
    this.replicates = replicates;
    this.seeds = seeds;
    this.resolution = resolution;
    double step = resolution.step();
    this.times = times;
    readAt =
        Double.isNaN(step) || program.frame().method().isContinuous()
            ? times
            : StepAlignment.snapped(step, times);
    this.recorded = recorded;
  }

  public Plan drawing(Optional<Draws> inputs) {
    draws = inputs;
    return this;
  }

  public Plan from(List<Snapshot> snapshots) {
    starts = snapshots;
    return this;
  }

  /** Makes two tasks of each, of which the second is the same replicate in the first set. */
  public Plan paired() {
    paired = true;
    return this;
  }

  public long tasks() {
    return sets.size() * replicates * (paired ? 2 : 1);
  }

  /** Pairs share their parameters, even where their streams differ. */
  long seedOfDraws(long set) {
    return seeds.applyAsLong(paired ? 0 : set);
  }

  long setOf(long task) {
    return !paired ? task / replicates : task % 2 == 0 ? task / 2 / replicates : 0;
  }

  long replicateOf(long task) {
    return (paired ? task / 2 : task) % replicates;
  }

  public double[] times() {
    return times;
  }

  /** The step, or NaN if the method has none. */
  public double step() {
    return resolution.step();
  }

  public int replicates() {
    return replicates;
  }

  /** The number of values in one replicate's rows, which must not exceed {@code limit}. */
  int cells(int limit, String output) {
    long cells = (long) times.length * recorded.size();
    if (cells > limit) {
      throw new ModelException(
          times.length
              + " rows of "
              + recorded.size()
              + " variables are more than the limit of "
              + limit
              + " values for "
              + output
              + "; record fewer, or space the rows wider");
    }
    return (int) cells;
  }
}
