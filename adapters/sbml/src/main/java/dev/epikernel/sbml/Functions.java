package dev.epikernel.sbml;

import java.util.stream.IntStream;

/**
 * The functions of MathML that the model format lacks, in forms that keep their digits and do not
 * overflow.
 */
final class Functions {
  private static final Term ONE = Term.number(1);
  private static final Term TWO = Term.number(2);

  /** Below this two terms of a series are good to 1e-12, and above it the closed forms are. */
  private static final double SMALL = 1e-3;

  private static final int LARGEST_FACTORIAL = 170;

  private Functions() {}

  static Term sinh(Term x) {
    return nearZero(x, 6, Term.call("exp", x).minus(Term.call("exp", x.negated())).over(TWO));
  }

  static Term cosh(Term x) {
    return Term.call("exp", x).plus(Term.call("exp", x.negated())).over(TWO);
  }

  static Term tanh(Term x) {
    return nearZero(x, -3, ONE.minus(TWO.over(Term.call("exp", TWO.times(x)).plus(ONE))));
  }

  static Term arcsinh(Term x) {
    Term size = Term.call("abs", x);
    Term value =
        Term.call("log", size)
            .plus(Term.call("log", ONE.plus(Term.call("sqrt", ONE.plus(ONE.over(x.squared()))))));
    return nearZero(x, -6, x.over(size).times(value));
  }

  static Term arccosh(Term x) {
    return Term.call(
        "log", x.plus(Term.call("sqrt", x.minus(ONE)).times(Term.call("sqrt", x.plus(ONE)))));
  }

  static Term arctanh(Term x) {
    return nearZero(x, 3, Term.call("log", ONE.plus(x).over(ONE.minus(x))).over(TWO));
  }

  static Term arcsin(Term x) {
    return Term.call("atan", x.over(Term.call("sqrt", ONE.minus(x).times(ONE.plus(x)))));
  }

  static Term arccos(Term x) {
    return TWO.times(Term.call("atan", Term.call("sqrt", ONE.minus(x).over(ONE.plus(x)))));
  }

  static Term log(Term base, Term x) {
    return wholeIfClose(Term.call("log", x).over(Term.call("log", base)));
  }

  /** A root of odd degree of a negative number is negative. */
  static Term root(Term degree, Term x) {
    Term size = wholeIfClose(Term.call("abs", x).join("^", Term.POWER, ONE.over(degree)));
    return Term.call("if", x.below(0), signIfOdd(degree).times(size), size);
  }

  private static Term signIfOdd(Term degree) {
    Term half = degree.minus(ONE).over(TWO);
    return Term.call(
        "if",
        Term.call("floor", half).join("==", Term.COMPARISON, half),
        Term.number(-1),
        Term.number(Double.NaN));
  }

  /** Of the whole part, by a search in a table. */
  static Term factorial(Term x) {
    return Term.call(
        "if", x.below(0), Term.number(Double.NaN), factorial(x, 0, LARGEST_FACTORIAL + 1));
  }

  private static Term factorial(Term x, int least, int most) {
    int middle = (least + most + 1) / 2;
    return least == most
        ? Term.number(IntStream.rangeClosed(1, least).asDoubleStream().reduce(1, (a, b) -> a * b))
        : Term.call(
            "if", x.below(middle), factorial(x, least, middle - 1), factorial(x, middle, most));
  }

  /** x + x^3 / divisor where x is small. */
  private static Term nearZero(Term x, double divisor, Term otherwise) {
    return Term.call(
        "if",
        Term.call("abs", x).below(SMALL),
        x.times(ONE.plus(x.squared().over(Term.number(divisor)))),
        otherwise);
  }

  /** So that the floor of the logarithm or root of an exact power is right. */
  private static Term wholeIfClose(Term value) {
    Term whole = Term.call("floor", value.plus(Term.number(0.5)));
    return Term.call(
        "if", Term.call("abs", value.over(whole).minus(ONE)).below(1e-15), whole, value);
  }
}
