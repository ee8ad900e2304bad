package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.DiscreteDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Statistical assertions. Each rejects a correct simulator with probability {@link #FALSE_ALARM},
 * and a test run makes fewer than a thousand, so at a new seed all pass with probability 99.9%.
 */
public final class Chance {
  public static final double FALSE_ALARM = 1e-6;
  public static final double Z =
      NormalDistribution.of(0, 1).inverseSurvivalProbability(FALSE_ALARM / 2);

  private static final double LEAST_EXPECTED = 50;

  private Chance() {}

  public static void assertMean(double expected, double sd, long samples, double observed) {
    assertEquals(expected, observed, Z * sd / Math.sqrt((double) samples));
  }

  /** With the sample's own standard deviation. */
  public static void assertMean(double expected, Summary summary, int row, String variable) {
    Summary.Statistics statistics = summary.at(row, variable);
    assertMean(expected, statistics.sd(), summary.replicates(), statistics.mean());
  }

  public static void assertShare(double expected, double[] samples, DoublePredicate event) {
    assertMean(
        expected,
        Math.sqrt(expected * (1 - expected)),
        samples.length,
        (double) DoubleStream.of(samples).filter(event).count() / samples.length);
  }

  public static void assertDistribution(DiscreteDistribution expected, double[] samples) {
    assertCdf(k -> expected.cumulativeProbability((int) k), samples);
  }

  /** A chi-square test of whole numbers, in classes that are each expected 50 times or more. */
  public static void assertCdf(DoubleUnaryOperator cdf, double[] samples) {
    double[] sorted = samples.clone();
    Arrays.sort(sorted);
    int n = sorted.length;
    assertTrue(DoubleStream.of(sorted).allMatch(value -> value >= 0 && value == Math.rint(value)));
    double least = Math.max(LEAST_EXPECTED, n / 400.0);
    double stride = Math.ceil((sorted[n - 1] - sorted[0] + 1) / 4000);
    double chiSquare = 0;
    int classes = 0;
    int used = 0;
    double expectedUsed = 0;
    for (double edge = sorted[0]; edge < sorted[n - 1]; edge += stride) {
      double expected = n * cdf.applyAsDouble(edge) - expectedUsed;
      if (expected >= least && n - expectedUsed - expected >= LEAST_EXPECTED) {
        int observed = 0;
        for (; sorted[used] <= edge; used++) {
          observed++;
        }
        chiSquare += Math.pow(observed - expected, 2) / expected;
        expectedUsed += expected;
        classes++;
      }
    }
    chiSquare += Math.pow(used - expectedUsed, 2) / (n - expectedUsed);
    assertTrue(classes > 0, "the samples fill only one class");
    double p = ChiSquaredDistribution.of(classes).survivalProbability(chiSquare);
    assertTrue(
        p > FALSE_ALARM, "chi-square " + chiSquare + " on " + classes + " degrees of freedom");
  }
}
