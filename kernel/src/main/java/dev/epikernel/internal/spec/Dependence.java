package dev.epikernel.internal.spec;

import java.util.List;
import java.util.function.IntFunction;

/** What a formula reads besides numbers and parameters, directly or through lets. */
public enum Dependence {
  NONE,
  TIME,
  STATE,
  TIME_AND_STATE;

  private static final List<Dependence> BY_BITS = List.of(values());

  public boolean onTime() {
    return this == TIME || this == TIME_AND_STATE;
  }

  public boolean onState() {
    return this == STATE || this == TIME_AND_STATE;
  }

  Dependence and(Dependence other) {
    return BY_BITS.get(
        (onTime() || other.onTime() ? 1 : 0) + (onState() || other.onState() ? 2 : 0));
  }

  /** All rows of a formula have the same dependence, since it is part of their shape. */
  static Dependence of(Formula formula, IntFunction<Dependence> ofLet) {
    Dependence reads =
        formula instanceof Formula.Count
            ? STATE
            : formula instanceof Formula.Let let
                ? ofLet.apply(let.positions().at(0))
                : formula instanceof Formula.Time ? TIME : NONE;
    if (formula instanceof Formula.Total total) {
      for (Equation terms : total.terms().groups()) {
        reads = reads.and(of(terms.formula(), ofLet));
      }
    }
    for (Formula operand : formula.operands()) {
      reads = reads.and(of(operand, ofLet));
    }
    return reads;
  }
}
