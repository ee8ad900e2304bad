package dev.epikernel.internal.bounds;

import dev.epikernel.internal.spec.Operators;
import dev.epikernel.model.Operator;

/**
 * Interval arithmetic on plain doubles, into one reusable result. Rounding keeps the order of
 * values, so the ends hold for the rounded operations too. They are NaN where the value is
 * undefined throughout.
 */
final class Interval {
  double low;
  double high;

  /**
   * Whether the value may be undefined in a part of the operands' ranges, which the ends leave out.
   */
  boolean doubtful;

  /** Takes the ends of each operand from two neighbouring places of an array. */
  void apply(Operator operator, double[] ends, int first, int second, int third) {
    double a = ends[first];
    double b = ends[first + 1];
    double c = ends[second];
    double d = ends[second + 1];
    doubtful = false;
    switch (operator) {
      case NEGATE -> set(-b, -a);
      case MULTIPLY -> multiply(a, b, c, d);
      case DIVIDE -> divide(a, b, c, d);
      case POWER -> power(a, b, c, d);
      case LESS -> truth(b < c, a < d);
      case LESS_OR_EQUAL -> truth(b <= c, a <= d);
      case GREATER -> truth(d < a, c < b);
      case GREATER_OR_EQUAL -> truth(d <= a, c <= b);
      case EQUAL -> truth(a == d && b == c, a <= d && c <= b);
      case NOT_EQUAL -> truth(!(a <= d && c <= b), !(a == d && b == c));
      case AND -> truth(always(a, b) && always(c, d), ever(a, b) && ever(c, d));
      case OR -> truth(always(a, b) || always(c, d), ever(a, b) || ever(c, d));
      case NOT -> truth(!ever(a, b), !always(a, b));
      case IF -> {
        int yes = ever(a, b) ? second : third;
        int no = always(a, b) ? second : third;
        hull(ends[yes], ends[yes + 1], ends[no], ends[no + 1]);
      }
      case MIN -> set(Math.min(a, c), Math.min(b, d));
      case MAX -> set(Math.max(a, c), Math.max(b, d));
      case ABS, LOG, SQRT -> {
        double nearest = of(operator, nearestToZero(a, b));
        hull(of(operator, a), of(operator, b), nearest, nearest);
      }
      case EXP, FLOOR, CEIL, ATAN -> set(of(operator, a), of(operator, b));
      case SIN -> wave(operator, a, b, 0.25);
      case COS -> wave(operator, a, b, 0);
    }
  }

  static boolean always(double from, double to) {
    return from > 0 || to < 0;
  }

  static boolean ever(double from, double to) {
    return from < 0 || to > 0;
  }

  void multiply(double a, double b, double c, double d) {
    hull(a * c, a * d, b * c, b * d);
  }

  void divide(double a, double b, double c, double d) {
    if (c <= 0 && d >= 0 && c < d && ever(a, b)) {
      set(a >= 0 && c == 0 ? 0 : Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    } else {
      hull(a == 0 ? 0 : a / c, a == 0 ? 0 : a / d, b == 0 ? 0 : b / c, b == 0 ? 0 : b / d);
    }
  }

  private void power(double a, double b, double c, double d) {
    double nearest = nearestToZero(a, b);
    if (a < b && nearest == 0 && c < 0) {
      set(a == 0 ? 0 : Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    } else if (c == d) {
      double inner = Math.pow(nearest, c);
      hull(Math.pow(a, c), Math.pow(b, c), inner, inner);
    } else {
      double least = Math.abs(nearest);
      double most = Math.max(-a, b);
      hull(Math.pow(least, c), Math.pow(least, d), Math.pow(most, c), Math.pow(most, d));
      // A negative base changes sign with its exponent.
      doubtful |= a < 0;
      low = a < 0 ? -high : low;
    }
  }

  /** {@code crest} is where the function is greatest, in turns. */
  private void wave(Operator operator, double a, double b, double crest) {
    double left = of(operator, a);
    double right = of(operator, b);
    set(
        passes(a, b, crest + 0.5) ? -1 : Math.min(left, right),
        passes(a, b, crest) ? 1 : Math.max(left, right));
  }

  private static boolean passes(double a, double b, double turns) {
    return Math.floor(a * (0.5 / Math.PI) - turns) < Math.floor(b * (0.5 / Math.PI) - turns);
  }

  private static double nearestToZero(double a, double b) {
    return Math.min(Math.max(0, a), b);
  }

  private static double of(Operator operator, double value) {
    return Operators.applyQuickly(operator, value, 0, 0);
  }

  private void truth(boolean always, boolean ever) {
    set(always ? 1 : 0, ever ? 1 : 0);
  }

  private void set(double from, double to) {
    low = from;
    high = to;
  }

  private void hull(double a, double b, double c, double d) {
    set(a, a);
    include(b);
    include(c);
    include(d);
  }

  private void include(double value) {
    doubtful |= Double.isNaN(value) != Double.isNaN(low);
    low = value < low || Double.isNaN(low) ? value : low;
    high = value > high || Double.isNaN(high) ? value : high;
  }
}
