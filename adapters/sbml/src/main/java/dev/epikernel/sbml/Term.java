package dev.epikernel.sbml;

import dev.epikernel.ModelException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An expression as text in the .epi format.
 *
 * @param binding how tightly its outermost operation binds
 * @param subtracts whether it holds a minus, without which a rate law cannot run backwards
 */
record Term(String text, int binding, boolean subtracts) {
  static final int LOGIC = 0;
  static final int COMPARISON = 1;
  static final int SUM = 2;
  static final int PRODUCT = 3;
  static final int POWER = 4;
  static final int ATOM = 5;

  /** Functions that call each other could double the text at every level. */
  private static final int LONGEST = 1 << 20;

  Term {
    if (text.length() > LONGEST) {
      throw new ModelException(
          "a formula, with its functions written out, is longer than the limit of a million characters");
    }
  }

  /** A name as the format spells it. */
  static Term name(String spelt) {
    return new Term(spelt, ATOM, false);
  }

  static Term number(double value) {
    if (!Double.isFinite(value)) {
      return new Term(
          Double.isNaN(value) ? "log(-1)" : value > 0 ? "(1 / 0)" : "(-1 / 0)", ATOM, false);
    }
    return new Term(digits(value), value < 0 ? SUM : ATOM, value < 0);
  }

  static String digits(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  static Term call(String function, Term... operands) {
    return new Term(
        Stream.of(operands).map(Term::text).collect(Collectors.joining(", ", function + "(", ")")),
        ATOM,
        function.matches("sin|cos|log")
            || (!function.matches("exp|abs|sqrt")
                && Stream.of(operands).anyMatch(Term::subtracts)));
  }

  /** This on the left of an operator that groups to the left. */
  Term join(String operator, int level, Term right) {
    boolean chains = level == SUM || level == PRODUCT;
    return new Term(
        within(chains ? level : level + 1) + " " + operator + " " + right.within(level + 1),
        level,
        level > COMPARISON && (subtracts || right.subtracts || operator.equals("-")));
  }

  Term plus(Term other) {
    return join("+", SUM, other);
  }

  Term minus(Term other) {
    return join("-", SUM, other);
  }

  Term times(Term other) {
    return join("*", PRODUCT, other);
  }

  Term over(Term other) {
    return join("/", PRODUCT, other);
  }

  Term below(double limit) {
    return join("<", COMPARISON, number(limit));
  }

  Term squared() {
    return join("^", POWER, number(2));
  }

  Term negated() {
    return new Term("-" + within(POWER), SUM, true);
  }

  Term not() {
    return new Term("not (" + text + ")", LOGIC, false);
  }

  private String within(int level) {
    return binding < level ? "(" + text + ")" : text;
  }
}
