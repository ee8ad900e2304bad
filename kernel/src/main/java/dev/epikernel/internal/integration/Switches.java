package dev.epikernel.internal.integration;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.spec.Operators;
import dev.epikernel.internal.spec.Walk;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.List;

/**
 * The comparisons of the state in a model's rates. Where one changes, a rate may jump, and a step
 * that assumes smooth rates is wrong.
 */
public final class Switches {
  private record Switch(Formula.Apply test, int rows) {}

  private final List<Switch> all = new ArrayList<>();

  public Switches(EquationSystem system) {
    new Walk(system.lets())
        .visit(
            system.rates(),
            (part, rows) -> {
              if (part instanceof Formula.Apply apply && isTest(apply)) {
                Formula tested = apply.operator() == Operator.IF ? apply.operands().get(0) : apply;
                if (system.dependence(tested).onState()) {
                  all.add(new Switch(apply, rows));
                }
              }
            });
  }

  private static boolean isTest(Formula.Apply apply) {
    return apply.operator() == Operator.IF
        ? !(apply.operands().get(0) instanceof Formula.Apply condition
            && Operators.isCondition(condition))
        : Operators.compares(apply);
  }

  public boolean any() {
    return !all.isEmpty();
  }

  /** A number that changes whenever any of the comparisons does. */
  public Real signature(Formulas formulas) {
    Procedure code = formulas.code();
    Slot sum = code.temporary(code.constant(0));
    int number = 0;
    for (Switch own : all) {
      double[] weights = new double[own.rows()];
      for (int row = 0; row < weights.length; row++) {
        // Scattered weights, so that changes do not cancel.
        weights[row] = 2 + StrictMath.sin(++number);
      }
      formulas.prepare(own.test());
      code.each(
          own.rows(),
          () ->
              code.add(
                  sum, code.number(DoubleColumn.of(weights)).times(side(own.test(), formulas))));
    }
    return code.get(sum);
  }

  /** A test for equality can be stepped over, so it is the order of its two sides that counts. */
  private static Real side(Formula.Apply test, Formulas formulas) {
    return switch (test.operator()) {
      case IF, EQUAL, NOT_EQUAL -> {
        Real left = formulas.value(test.operands().get(0));
        Real right =
            test.operator() == Operator.IF
                ? left.constant(0)
                : formulas.value(test.operands().get(1));
        yield left.less(right).select(-1, right.less(left).select(1, 0));
      }
      default -> formulas.value(test);
    };
  }
}
