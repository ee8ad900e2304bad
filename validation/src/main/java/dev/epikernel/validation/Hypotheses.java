package dev.epikernel.validation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.special.Beta;
import org.hipparchus.special.Gamma;

/** The statistical tests. */
final class Hypotheses {
  /** Classes this full keep the chi-square approximation good far into its tail. */
  private static final double LEAST_IN_CLASS = 200;

  private Hypotheses() {}

  static double mean(double[] samples) {
    return DoubleStream.of(samples).average().orElseThrow();
  }

  static double standardError(double[] samples) {
    double mean = mean(samples);
    return Math.sqrt(
        DoubleStream.of(samples).map(x -> (x - mean) * (x - mean)).sum()
            / (samples.length - 1.0)
            / samples.length);
  }

  /** The chance that Student's t is further from 0 than this. */
  static double beyond(double t, double freedom) {
    return Double.isNaN(t)
        ? t
        : 2 * new TDistribution(freedom).cumulativeProbability(-Math.min(1e6, Math.abs(t)));
  }

  /** Student's test of a mean. */
  static Evidence.Sampled mean(double expected, double[] samples) {
    double observed = mean(samples);
    double error = Math.max(standardError(samples), 1e-12 * Math.abs(expected) + Double.MIN_NORMAL);
    return new Evidence.Sampled(
        expected,
        observed,
        error,
        beyond((observed - expected) / error, samples.length - 1),
        samples.length + " replicates");
  }

  /** The exact two-sided binomial test. */
  static Evidence.Sampled share(double expected, long hits, int trials) {
    // No theory here is good to better than this, so a share of 0 or 1 is not taken as certain.
    double chance = Math.max(1e-6, Math.min(1 - 1e-6, expected));
    double atLeast =
        hits == 0 ? 1 : Beta.regularizedBeta(chance, (double) hits, trials - hits + 1.0);
    double atMost =
        hits == trials ? 1 : Beta.regularizedBeta(1 - chance, (double) (trials - hits), hits + 1.0);
    return new Evidence.Sampled(
        expected,
        (double) hits / trials,
        Math.sqrt(chance * (1 - chance) / trials),
        Math.min(1, 2 * Math.min(atLeast, atMost)),
        trials + " replicates");
  }

  /** Pearson's test of counts against their probabilities, pooling thin classes with the next. */
  static Evidence distribution(double[] chances, double[] counts) {
    double total = DoubleStream.of(counts).sum();
    double[] expected = DoubleStream.of(chances).map(chance -> chance * total).toArray();
    List<double[]> classes = pooled(expected, counts, (a, b) -> a);
    return classes.size() < 2
        ? new Evidence.Inapplicable("nearly all replicates fall in one class")
        : chiSquare(
            classes.stream().mapToDouble(pair -> Math.pow(pair[1] - pair[0], 2) / pair[0]).sum(),
            classes.size() - 1,
            (long) total);
  }

  /**
   * Pearson's test that two samples of one size share a distribution; empty if they hardly vary.
   */
  static Optional<Evidence.Sampled> sameDistribution(double[] first, double[] second) {
    double[] values =
        DoubleStream.concat(DoubleStream.of(first), DoubleStream.of(second))
            .sorted()
            .distinct()
            .toArray();
    double[][] counts = new double[2][values.length];
    for (int i = 0; i < first.length; i++) {
      counts[0][Arrays.binarySearch(values, first[i])]++;
      counts[1][Arrays.binarySearch(values, second[i])]++;
    }
    List<double[]> classes = pooled(counts[0], counts[1], Double::sum);
    return classes.size() < 2
        ? Optional.empty()
        : Optional.of(
            chiSquare(
                classes.stream()
                    .mapToDouble(pair -> Math.pow(pair[1] - pair[0], 2) / (pair[0] + pair[1]))
                    .sum(),
                classes.size() - 1,
                first.length));
  }

  private static List<double[]> pooled(double[] first, double[] second, DoubleBinaryOperator size) {
    List<double[]> classes = new ArrayList<>();
    double[] open = new double[2];
    for (int i = 0; i < first.length; i++) {
      open[0] += first[i];
      open[1] += second[i];
      if (size.applyAsDouble(open[0], open[1]) >= LEAST_IN_CLASS) {
        classes.add(open);
        open = new double[2];
      }
    }
    if (!classes.isEmpty()) {
      classes.get(classes.size() - 1)[0] += open[0];
      classes.get(classes.size() - 1)[1] += open[1];
    }
    return classes;
  }

  private static Evidence.Sampled chiSquare(double statistic, int freedom, long replicates) {
    return new Evidence.Sampled(
        freedom,
        statistic,
        Math.sqrt(2.0 * freedom),
        Gamma.regularizedGammaQ(freedom / 2.0, statistic / 2),
        "chi-square, " + replicates + " replicates");
  }
}
