package dev.epikernel.inference;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * A log-likelihood, with every constant.
 *
 * @param value minus infinity if the data cannot come from the model
 * @param standardError 0 under a deterministic method; NaN from a single filter
 * @param byRow each row's share, given the rows before it
 * @param notes what the user should know, such as the row that is impossible
 */
public record Likelihood(
    double value, double standardError, List<Double> byRow, List<String> notes) {
  /** Copies the lists. */
  public Likelihood {
    byRow = List.copyOf(byRow);
    notes = List.copyOf(notes);
  }

  /** It is the likelihood that a filter estimates without bias, and not its logarithm. */
  static double logOfMean(double[] logs) {
    double highest = DoubleStream.of(logs).max().orElseThrow();
    return highest == Double.NEGATIVE_INFINITY
        ? highest
        : highest
            + FastMath.log(
                DoubleStream.of(logs)
                    .map(log -> FastMath.exp(log - highest))
                    .average()
                    .orElseThrow());
  }

  /**
   * Of {@link #logOfMean}, by the jackknife, which grows as it should where one filter outweighs
   * the rest.
   */
  static double standardError(double[] logs) {
    if (logs.length < 2) {
      return Double.NaN;
    }
    int top =
        IntStream.range(0, logs.length).reduce((a, b) -> logs[b] > logs[a] ? b : a).orElseThrow();
    double total = DoubleStream.of(logs).map(log -> FastMath.exp(log - logs[top])).sum();
    double[] without =
        DoubleStream.of(logs)
            .map(
                log ->
                    logs[top]
                        + FastMath.log((total - FastMath.exp(log - logs[top])) / (logs.length - 1)))
            .toArray();
    // To subtract the highest would lose the others in rounding.
    without[top] =
        logOfMean(
            IntStream.range(0, logs.length)
                .filter(i -> i != top)
                .mapToDouble(i -> logs[i])
                .toArray());
    return Math.sqrt(Chains.variance(without)) * (logs.length - 1) / Math.sqrt(logs.length);
  }
}
