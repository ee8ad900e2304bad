package dev.epikernel.inference;

import dev.epikernel.model.Distribution;
import org.hipparchus.special.Beta;
import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;

/**
 * Logarithms of densities and probabilities, with every constant, and the same bits on every JVM.
 */
final class Densities {
  private static final double LOG_ROOT_TWO_PI = FastMath.log(2 * Math.PI) / 2;
  private static final double IMPOSSIBLE = Double.NEGATIVE_INFINITY;

  /**
   * Beyond this size the negative binomial is the Poisson, and its own formula would lose its
   * digits.
   */
  private static final double LARGEST_SIZE = 1e9;

  private Densities() {}

  /**
   * NaN if the distribution does not admit the arguments. A binomial's trials may be a fraction.
   */
  static double log(Distribution distribution, double x, double a, double b) {
    if (distribution == Distribution.LOGNORMAL && a == Double.NEGATIVE_INFINITY) {
      return IMPOSSIBLE;
    }
    if (!distribution.admits(
        distribution == Distribution.BINOMIAL && a > 0 ? Math.ceil(a) : a, b)) {
      return Double.NaN;
    }
    if (x < 0 && distribution != Distribution.UNIFORM && distribution != Distribution.NORMAL) {
      return IMPOSSIBLE;
    }
    return switch (distribution) {
      case UNIFORM -> x < a || x > b ? IMPOSSIBLE : -FastMath.log(b - a);
      case NORMAL -> normal(x, a, b);
      case LOGNORMAL -> x == 0 ? IMPOSSIBLE : normal(FastMath.log(x), a, b) - FastMath.log(x);
      case GAMMA -> a * FastMath.log(b) + timesLog(a - 1, x) - b * x - Gamma.logGamma(a);
      case BETA ->
          x > 1 ? IMPOSSIBLE : timesLog(a - 1, x) + timesLog(b - 1, 1 - x) - Beta.logBeta(a, b);
      case EXPONENTIAL -> FastMath.log(a) - a * x;
      case POISSON -> poisson(x, a);
      case BINOMIAL -> binomial(x, a, b);
      case NEGBIN ->
          b > LARGEST_SIZE
              ? poisson(x, a)
              : logChoose(x, b - 1) + timesLog(x, a / (a + b)) - b * FastMath.log1p(a / b);
    };
  }

  private static double normal(double x, double mean, double sd) {
    double score = (x - mean) / sd;
    return -score * score / 2 - FastMath.log(sd) - LOG_ROOT_TWO_PI;
  }

  /** Trials that a solver has worked out may fall short of a whole number by its error. */
  private static double binomial(double x, double trials, double p) {
    double failures = Math.max(0, trials - x);
    return x > trials + Math.min(0.5, 1e-6 * trials)
        ? IMPOSSIBLE
        : logChoose(x, failures) + timesLog(x, p) + timesLog(failures, 1 - p);
  }

  private static double poisson(double x, double mean) {
    return timesLog(x, mean) - mean - Gamma.logGamma(x + 1);
  }

  /** Of the ways to mix so many of one kind with so many of another. */
  private static double logChoose(double some, double others) {
    return some == 0
        ? 0
        : Gamma.logGamma(some + others + 1) - Gamma.logGamma(some + 1) - Gamma.logGamma(others + 1);
  }

  /** What cannot happen has probability 1 of not happening. */
  private static double timesLog(double times, double value) {
    return times == 0 ? 0 : times * FastMath.log(value);
  }
}
