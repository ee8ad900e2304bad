package dev.epikernel.analysis;

import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/** The search for the nearest value of a parameter at which R0 is 1. R0 need not be monotone. */
final class Threshold {
  private final double own;

  /** Positive on the own value's side of R0 = 1, and NaN at values that are impossible. */
  private final DoubleUnaryOperator gap;

  Threshold(double own, DoubleUnaryOperator r0) {
    this.own = own;
    double side = Math.signum(r0.applyAsDouble(own) - 1);
    Map<Double, Double> known = new HashMap<>();
    gap = value -> known.computeIfAbsent(value, key -> side * (r0.applyAsDouble(key) - 1));
  }

  OptionalDouble nearest() {
    double best = Double.NaN;
    for (int step = 1; step <= 80; step++) {
      for (int side = -1; side <= 1; side += 2) {
        double from = point(side * (step - 1));
        if (Double.isNaN(best) || Math.abs(from - own) < Math.abs(best - own)) {
          double root = root(point(side * (step - 2)), from, point(side * step));
          best = Double.isNaN(best) || Math.abs(root - own) < Math.abs(best - own) ? root : best;
        }
      }
    }
    return Double.isNaN(best) ? OptionalDouble.empty() : OptionalDouble.of(best);
  }

  /** A geometric grid that is finest near the own value, and ends in 0. */
  private double point(int step) {
    if (own == 0) {
      return step <= 0 ? 0 : 1e-9 * Math.pow(2, 0.75 * step);
    }
    double doublings = Math.abs(step) <= 20 ? step / 4.0 : step - Math.signum(step) * 15.0;
    return step == -80 ? 0 : own * Math.pow(2, doublings);
  }

  private double root(double before, double from, double to) {
    double here = gap.applyAsDouble(from);
    double there = gap.applyAsDouble(to);
    if (Double.isNaN(here)) {
      return Double.isNaN(there) ? Double.NaN : crossing(to, lastPossible(to, from));
    }
    if (Double.isNaN(there)) {
      return crossing(from, lastPossible(from, to));
    }
    if (here > 0 && here < there - 1e-9 && here <= gap.applyAsDouble(before)) {
      // R0 turns round here, and may cross 1 twice between two points of the grid.
      double turn =
          Bisection.root(
              value -> gap.applyAsDouble(value * (1 + 1e-7)) - gap.applyAsDouble(value),
              before,
              to);
      return crossing((turn - from) * (to - from) > 0 ? from : before, turn);
    }
    return crossing(from, to);
  }

  private double lastPossible(double possible, double impossible) {
    return Bisection.root(
        value -> Double.isNaN(gap.applyAsDouble(value)) ? 1 : -1, possible, impossible);
  }

  private double crossing(double from, double to) {
    if ((gap.applyAsDouble(from) > 0) == (gap.applyAsDouble(to) > 0)) {
      return Double.NaN;
    }
    double root = Bisection.root(gap, from, to);
    return Math.abs(gap.applyAsDouble(root)) < 1e-6 ? root : Double.NaN;
  }
}
