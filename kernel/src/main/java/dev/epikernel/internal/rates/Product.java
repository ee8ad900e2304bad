package dev.epikernel.internal.rates;

import dev.epikernel.internal.lanes.Real;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A rate as {@code coefficient * factors / divisors}, with everything that depends only on
 * parameters gathered into the coefficient, which is then computed once and not at every step.
 *
 * @param signed whether a factor or divisor might be negative, infinite or NaN even though every
 *     count is a whole number and none is negative
 */
public record Product(Real coefficient, List<Real> factors, List<Real> divisors, boolean signed) {
  /** Stands for an infinite coefficient, so that an empty group still multiplies it to 0. */
  private static final double HUGE = 1e300;

  static Product of(Real coefficient) {
    return new Product(coefficient, List.of(), List.of(), false);
  }

  static Product ofFactor(Real factor, boolean signed) {
    return new Product(factor.constant(1), List.of(factor), List.of(), signed);
  }

  Product times(Product other) {
    return new Product(
        coefficient.times(other.coefficient),
        join(factors, other.factors),
        join(divisors, other.divisors),
        signed || other.signed);
  }

  public Product withCoefficient(Real other) {
    return new Product(other, factors, divisors, signed);
  }

  Product over(Real divisor, boolean divisorSigned) {
    return new Product(
        coefficient, factors, join(divisors, List.of(divisor)), signed || divisorSigned);
  }

  /** This with one occurrence of a factor taken out. */
  Product without(Real factor) {
    List<Real> rest = new ArrayList<>(factors);
    rest.remove(factor);
    return new Product(coefficient, rest, divisors, signed);
  }

  /** The part that changes from step to step. */
  public Real variable() {
    return Formulas.divide(multiply(factors), multiply(divisors));
  }

  /** The coefficient, with infinity replaced where a count of 0 could cancel it. */
  public Real boundedCoefficient() {
    if (factors.isEmpty() || (coefficient.isConstant() && Double.isFinite(coefficient.value()))) {
      return coefficient;
    }
    return coefficient.constant(HUGE).min(coefficient.constant(-HUGE).max(coefficient));
  }

  public Real value() {
    return boundedCoefficient().times(variable());
  }

  private Real multiply(List<Real> values) {
    return values.stream().reduce(coefficient.constant(1), Real::times);
  }

  private static List<Real> join(List<Real> first, List<Real> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
