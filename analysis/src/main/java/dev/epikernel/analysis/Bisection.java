package dev.epikernel.analysis;

import java.util.function.DoubleUnaryOperator;

/**
 * Root finding that copes with infinite values and with jumps, which interpolating solvers do not.
 */
final class Bisection {
  private Bisection() {}

  /** A point at which the function leaves the sign that it has at {@code from}. */
  static double root(DoubleUnaryOperator function, double from, double to) {
    boolean positive = function.applyAsDouble(from) > 0;
    double near = from;
    double far = to;
    for (int round = 0; round < 200 && Math.abs(far - near) > Math.ulp(far); round++) {
      double middle = (near + far) / 2;
      if ((function.applyAsDouble(middle) > 0) == positive) {
        near = middle;
      } else {
        far = middle;
      }
    }
    return positive ? far : near;
  }
}
