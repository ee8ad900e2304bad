package dev.epikernel.inference;

import java.util.function.IntToDoubleFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;

/** How many particles a filter needs, judged by the variance of its log-likelihood. */
final class Particles {
  private static final int FEWEST = 100;
  private static final int MOST = 25_600;
  private static final int TRIALS = 16;

  private Particles() {}

  /** The first count, in doublings, at which the variance is small enough. */
  static int fewest(double mostVariance, IntToDoubleFunction varianceAt) {
    int count = FEWEST;
    while (count < MOST && varianceAt.applyAsDouble(count) > mostVariance) {
      count *= 2;
    }
    return count;
  }

  /** Of a log-likelihood that is estimated from a seed; infinite if any estimate is. */
  static double variance(long seed, LongToDoubleFunction estimate) {
    double variance =
        Chains.variance(
            IntStream.range(0, TRIALS)
                .mapToDouble(i -> estimate.applyAsDouble(Workers.seed(seed, i)))
                .toArray());
    return Double.isNaN(variance) ? Double.POSITIVE_INFINITY : variance;
  }
}
