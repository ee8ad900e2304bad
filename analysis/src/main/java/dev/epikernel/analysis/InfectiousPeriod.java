package dev.epikernel.analysis;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.integration.IterativeLegendreGaussIntegrator;

/** The distribution of the time T for which an individual is infectious. */
@FunctionalInterface
public interface InfectiousPeriod {
  /**
   * The integral of exp(-r x) P(T &gt; x) over x from 0, which is (1 - E[exp(-r T)]) / r, and at r
   * = 0 the mean. Infinite where it diverges.
   */
  double discountedMean(double r);

  /** An exponential period. */
  static InfectiousPeriod exponential(double mean) {
    return gamma(1, mean);
  }

  /** A gamma period. */
  static InfectiousPeriod gamma(double shape, double mean) {
    checkPositive(shape);
    checkPositive(mean);
    return r ->
        r == 0
            ? mean
            : r * mean <= -shape
                ? Double.POSITIVE_INFINITY
                : -Math.expm1(-shape * Math.log1p(r * mean / shape)) / r;
  }

  /** A period that is the same for everyone. */
  static InfectiousPeriod fixed(double length) {
    checkPositive(length);
    return r -> r == 0 ? length : -Math.expm1(-r * length) / r;
  }

  /**
   * The period with a continuous survival function P(T &gt; x), which is 0 from {@code longest} on.
   */
  static InfectiousPeriod ofSurvival(DoubleUnaryOperator survival, double longest) {
    checkPositive(longest);
    return r ->
        -r * longest > 700
            ? Double.POSITIVE_INFINITY
            : new IterativeLegendreGaussIntegrator(16, 1e-10, 1e-14)
                .integrate(
                    10_000_000, x -> Math.exp(-r * x) * survival.applyAsDouble(x), 0, longest);
  }

  private static void checkPositive(double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(
          "a period's shape and length must be finite and above 0, not " + value);
    }
  }
}
