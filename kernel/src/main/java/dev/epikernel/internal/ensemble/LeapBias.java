package dev.epikernel.internal.ensemble;

import dev.epikernel.ModelException;
import dev.epikernel.SimulationException;
import dev.epikernel.internal.engine.Program;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Grid;
import dev.epikernel.internal.state.Resolution;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * How far the mean of the chain binomial lies from the differential equations. The error is of
 * first order, so it is twice the distance between the mean-field recursion at a step and at half
 * of it.
 *
 * @param share the largest error, as a share of its compartment's peak, or at the end of its value
 */
public record LeapBias(double step, double share, int compartment, double time) {
  private static final int MOST_ROWS = 512;
  private static final int MOST_VALUES = 1 << 19;
  private static final int MOST_SETS = 12;

  /** The instructions that a measurement at a step takes. */
  public static double cost(Program meanField, ParameterSets sets, double horizon, double step) {
    return 3 * horizon / step * meanField.stepCost() * probes(sets).length;
  }

  /** Measures the bias; empty if the recursion fails, which the run itself will then report. */
  public static Optional<LeapBias> measure(
      Program meanField, ParameterSets sets, double horizon, double step) {
    int compartments = meanField.frame().compartments();
    double steps = Math.max(1, Math.floor(horizon / step * (1 + 1e-12)));
    int rows = (int) Math.min(steps, Math.max(8, Math.min(MOST_ROWS, MOST_VALUES / compartments)));
    Grid grid = Grid.of(step);
    double[] times =
        IntStream.rangeClosed(0, rows)
            .mapToDouble(row -> grid.at(Math.floor(steps * row / rows)))
            .toArray();
    try {
      return LongStream.of(probes(sets))
          .mapToObj(
              set ->
                  compare(
                      step,
                      times,
                      path(meanField, sets, set, step, times),
                      path(meanField, sets, set, step / 2, times)))
          .max(Comparator.comparingDouble(LeapBias::share));
    } catch (SimulationException | ModelException e) {
      return Optional.empty();
    }
  }

  /**
   * The bias at a shorter step. A large one compounds, so it is its logarithm that is in
   * proportion.
   */
  public LeapBias at(double other) {
    return new LeapBias(
        other, StrictMath.expm1(StrictMath.log1p(share) * other / step), compartment, time);
  }

  /** The step at which the bias would be this share. */
  public double stepFor(double wanted) {
    return step * StrictMath.log1p(wanted) / StrictMath.log1p(share);
  }

  private static long[] probes(ParameterSets sets) {
    long[] all = sets.extremes().toArray();
    int kept = Math.min(all.length, MOST_SETS);
    return IntStream.range(0, kept)
        .mapToLong(i -> all[i * (all.length - 1) / Math.max(1, kept - 1)])
        .toArray();
  }

  private static double[] path(
      Program meanField, ParameterSets sets, long set, double step, double[] times) {
    List<Names.Variable> counts =
        IntStream.range(0, meanField.frame().compartments())
            .mapToObj(i -> new Names.Variable(Names.Kind.COMPARTMENT, List.of(i)))
            .toList();
    Plan plan = new Plan(meanField, sets, 1, any -> 0, Resolution.ofStep(step), times, counts);
    double[] path = new double[times.length * counts.size()];
    Output output =
        new PathOutput(
            plan, (task, values, offset) -> System.arraycopy(values, offset, path, 0, path.length));
    new Dispatcher(
            plan, set, set + 1, output, Routine.SCALAR, 1, new Watch(progress -> {}, () -> false))
        .run();
    return path;
  }

  private static LeapBias compare(double step, double[] times, double[] coarse, double[] fine) {
    int width = fine.length / times.length;
    // Less than one individual is no error, unless the model counts in shares of the population.
    double population = Arrays.stream(fine, 0, width).sum();
    double least = population > 0 ? Math.min(1, population / 100) : 1;
    LeapBias worst = new LeapBias(step, 0, 0, 0);
    for (int i = 0; i < width; i++) {
      double peak = least;
      for (int at = i; at < fine.length; at += width) {
        peak = Math.max(peak, fine[at]);
      }
      for (int row = 1; row < times.length; row++) {
        int at = row * width + i;
        double error = Math.abs(coarse[at] - fine[at]);
        // One row alone may fall between the times at which a 'when' applies in the two runs.
        double share =
            row < times.length - 1
                ? 2 * Math.min(error, Math.abs(coarse[at + width] - fine[at + width])) / peak
                : 2 * error / Math.max(fine[at], Math.max(least, peak / 10));
        worst = share > worst.share ? new LeapBias(step, share, i, times[row]) : worst;
      }
    }
    return worst;
  }
}
