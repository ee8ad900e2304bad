package dev.epikernel.internal.integration;

import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.spec.Operators;
import dev.epikernel.internal.spec.Walk;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * The functions of the state that turn back while their argument goes on: abs, a square, sin, cos
 * and mod. The two ends of a step show nothing of what lies around such a turn, so steps close in
 * on it instead of crossing it.
 */
final class Folds {
  /** An argument that moves by fewer tolerances than this may be at rest on the turn. */
  private static final double NOISE = 100;

  private record Fold(Operator function, Formula argument, int rows) {}

  private final List<Fold> all = new ArrayList<>();

  Folds(EquationSystem system) {
    Walk compared = new Walk(system.lets());
    Walk.Visitor remainders =
        (part, rows) -> {
          if (part instanceof Formula.Apply apply
              && isWholeQuotient(apply)
              && system.dependence(part).onState()) {
            all.add(new Fold(apply.operator(), apply.operands().get(0), rows));
          }
        };
    // A bell is often written with its square as a product.
    Walk raised = new Walk(system.lets());
    Walk.Visitor factors =
        (part, rows) -> {
          if (part instanceof Formula.Apply apply
              && apply.operator() == Operator.MULTIPLY
              && apply.operands().stream()
                  .allMatch(own -> hasDifference(own) && system.dependence(own).onState())) {
            all.add(new Fold(Operator.POWER, apply.operands().get(1), rows));
          }
        };
    Walk.Visitor visitor =
        (part, rows) -> {
          if (part instanceof Formula.Apply apply && Operators.compares(apply)) {
            compared.visit(part, rows, remainders);
          } else if (part instanceof Formula.Apply apply && apply.operator() == Operator.EXP) {
            raised.visit(part, rows, factors);
          } else if (part instanceof Formula.Apply apply
              && turns(apply)
              && system.dependence(apply.operands().get(0)).onState()) {
            all.add(new Fold(apply.operator(), apply.operands().get(0), rows));
          }
        };
    Walk walk = new Walk(system.lets());
    walk.visit(system.rates(), visitor);
    walk.visit(system.conditions(), visitor);
  }

  private static boolean turns(Formula.Apply apply) {
    return switch (apply.operator()) {
      case SIN, COS -> true;
      case ABS, POWER -> hasDifference(apply.operands().get(0));
      default -> false;
    };
  }

  /** Counts keep their sign, so it takes a difference, or a let that may be one, to change it. */
  private static boolean hasDifference(Formula formula) {
    return formula instanceof Formula.Sum
        || formula instanceof Formula.Let
        || formula.operands().stream().anyMatch(Folds::hasDifference);
  }

  /** This is what mod is written with. */
  private static boolean isWholeQuotient(Formula.Apply apply) {
    return apply.operator() == Operator.FLOOR
        && apply.operands().get(0) instanceof Formula.Apply inner
        && inner.operator() == Operator.DIVIDE;
  }

  boolean any() {
    return !all.isEmpty();
  }

  /** Requires that none turns between two states, whose formulas are made one after the other. */
  void requireNone(
      Procedure code,
      Supplier<Formulas> atStart,
      Supplier<Formulas> atEnd,
      Supplier<Real> tolerance,
      Conjunction fine) {
    Formulas start = atStart.get();
    List<Slots> before = new ArrayList<>();
    for (Fold fold : all) {
      Slots own = code.temporaries(fold.rows());
      start.prepare(fold.argument());
      code.each(fold.rows(), () -> code.set(own, start.value(fold.argument())));
      before.add(own);
    }
    Formulas end = atEnd.get();
    for (int i = 0; i < all.size(); i++) {
      Fold fold = all.get(i);
      Slots first = before.get(i);
      end.prepare(fold.argument());
      code.each(
          fold.rows(),
          () -> {
            Real a = code.get(first);
            Real b = end.value(fold.argument());
            Real noise = size(fold.argument(), end).times(tolerance.get()).times(NOISE);
            fine.require(between(fold.function(), a, b).and(noise.less(a.minus(b).abs())).not());
          });
    }
  }

  private static Mask between(Operator function, Real a, Real b) {
    if (function == Operator.ABS || function == Operator.POWER) {
      return a.times(b).less(0);
    }
    double scale = function == Operator.FLOOR ? 1 : 1 / Math.PI;
    double shift = function == Operator.SIN ? 0.5 : 0;
    return LaneMath.floor(a.times(scale).plus(shift))
        .minus(LaneMath.floor(b.times(scale).plus(shift)))
        .abs()
        .greater(0.5);
  }

  /** What an argument would be if nothing in it cancelled. */
  private static Real size(Formula formula, Formulas values) {
    if (formula instanceof Formula.Sum) {
      return formula.operands().stream()
          .map(term -> size(term, values))
          .reduce(Real::plus)
          .orElseGet(() -> values.value(formula));
    }
    if (formula instanceof Formula.Apply apply
        && (apply.operator() == Operator.MULTIPLY || apply.operator() == Operator.DIVIDE)) {
      Real left = size(apply.operands().get(0), values);
      return apply.operator() == Operator.MULTIPLY
          ? left.times(size(apply.operands().get(1), values))
          : left.over(values.value(apply.operands().get(1)).abs());
    }
    return values.value(formula).abs();
  }
}
