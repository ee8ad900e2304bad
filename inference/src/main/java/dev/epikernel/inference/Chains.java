package dev.epikernel.inference;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Diagnostics of one quantity in several Markov chains (Gelman et al., Bayesian Data Analysis, 3rd
 * edition, 11.4 and 11.5).
 */
final class Chains {
  /** Each chain in two halves, so that a drift shows too. */
  private final double[][] halves;

  private final int length;
  private final double within;
  private final double total;

  Chains(double[][] chains) {
    length = chains[0].length / 2;
    halves =
        Stream.of(chains)
            .flatMap(
                chain ->
                    Stream.of(
                        Arrays.copyOf(chain, length),
                        Arrays.copyOfRange(chain, length, 2 * length)))
            .toArray(double[][]::new);
    within = Stream.of(halves).mapToDouble(Chains::variance).average().orElseThrow();
    total =
        within * (length - 1) / length
            + variance(Stream.of(halves).mapToDouble(Chains::mean).toArray());
  }

  static double mean(double[] values) {
    return DoubleStream.of(values).average().orElse(Double.NaN);
  }

  static double variance(double[] values) {
    double mean = mean(values);
    return DoubleStream.of(values).map(value -> (value - mean) * (value - mean)).sum()
        / (values.length - 1);
  }

  /** The potential scale reduction. */
  double rhat() {
    return Math.sqrt(total / within);
  }

  /** The autocorrelations are added in pairs for as long as those are positive (Geyer 1992). */
  double effectiveSize() {
    double time = -1;
    for (int lag = 0; lag + 1 < Math.min(length, 2000); lag += 2) {
      double pair = correlation(lag) + correlation(lag + 1);
      if (!(pair > 0)) {
        break;
      }
      time += 2 * pair;
    }
    return total > 0 ? halves.length * length / Math.max(1, time) : Double.NaN;
  }

  private double correlation(int lag) {
    double squares = 0;
    for (double[] half : halves) {
      for (int i = lag; i < length; i++) {
        squares += (half[i] - half[i - lag]) * (half[i] - half[i - lag]);
      }
    }
    return 1 - squares / (halves.length * (length - lag)) / (2 * total);
  }
}
