package dev.epikernel.inference;

import dev.epikernel.model.Distribution;
import org.hipparchus.util.FastMath;

/**
 * The range of a parameter's prior, and a map onto it from the whole line, on which searches move.
 *
 * @param scale the size of a step, where there is no bound to give one
 * @param whole whether the model gets the nearest whole number
 */
record Support(double lower, double upper, double scale, boolean whole) {
  /** Further out on the line, a bounded value is its bound to rounding. */
  static final double FURTHEST = 30;

  /** Of a discrete prior, whole numbers are kept only if {@code keepsWhole}. */
  static Support of(Distribution distribution, double a, double b, boolean keepsWhole) {
    double margin = keepsWhole ? 0.5 : 0;
    return switch (distribution) {
      case UNIFORM -> new Support(a, b, 1, false);
      case BETA -> new Support(0, 1, 1, false);
      case NORMAL -> new Support(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, b, false);
      case LOGNORMAL, GAMMA, EXPONENTIAL -> new Support(0, Double.POSITIVE_INFINITY, 1, false);
      case POISSON, NEGBIN -> new Support(0 - margin, Double.POSITIVE_INFINITY, 1, keepsWhole);
      case BINOMIAL -> new Support(0 - margin, a + margin, 1, keepsWhole);
    };
  }

  boolean isInterval() {
    return Double.isFinite(upper);
  }

  double value(double point) {
    double value =
        isInterval()
            ? lower + (upper - lower) / (1 + FastMath.exp(-point))
            : Double.isFinite(lower) ? lower + FastMath.exp(point) : scale * point;
    return whole ? Math.rint(value) + 0.0 : value;
  }

  /** A value on a bound is moved a little inside. */
  double point(double value) {
    if (isInterval()) {
      return value <= lower
          ? -7
          : value >= upper ? 7 : FastMath.log((value - lower) / (upper - value));
    }
    return !Double.isFinite(lower)
        ? value / scale
        : value > lower ? FastMath.log(value - lower) : -7;
  }

  /** Up to a constant. */
  double logJacobian(double point) {
    return isInterval()
        ? -Math.abs(point) - 2 * FastMath.log1p(FastMath.exp(-Math.abs(point)))
        : Double.isFinite(lower) ? point : 0;
  }

  /** The bound on one side, as a value that the model may have. */
  double edge(int side) {
    return (side < 0 ? lower : upper) - (whole ? 0.5 * side : 0);
  }
}
