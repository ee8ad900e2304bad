package dev.epikernel.internal.integration;

import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Ranges;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.spec.Operators;
import dev.epikernel.internal.spec.Walk;
import dev.epikernel.internal.state.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * What a step must not pass over, though its error estimate would not show it: a pulse in a rate,
 * and a condition that turns true and false again. A step that may is refused, and tried shorter.
 */
public final class StepGuards {
  /**
   * A function of the time may go beyond its values at the ends by so many times their difference,
   * and this share of their size.
   */
  private static final double EXCESS = 4;

  private static final double EXCESS_SHARE = 0.01;

  private record Part(Formula formula, int rows) {}

  private final Frame frame;
  private final StepControl control;
  private final Folds folds;
  private final List<Part> ofTime = new ArrayList<>();
  private final List<Part> comparisons = new ArrayList<>();

  public StepGuards(Frame frame, StepControl control) {
    this.frame = frame;
    this.control = control;
    EquationSystem system = frame.system();
    folds = new Folds(system);
    Walk.Visitor pulses =
        (part, rows) -> {
          if (part instanceof Formula.Apply apply
              && system.dependence(part).onTime()
              && mayPeak(apply, system)) {
            ofTime.add(new Part(part, rows));
          }
        };
    Walk walk = new Walk(system.lets());
    walk.visit(system.rates(), pulses);
    walk.visit(system.conditions(), pulses);
    new Walk(system.lets())
        .visit(
            system.conditions(),
            (part, rows) -> {
              if (part instanceof Formula.Apply apply
                  && Operators.compares(apply)
                  && system.dependence(part).onState()) {
                comparisons.add(new Part(part, rows));
              }
            });
  }

  private static boolean mayPeak(Formula.Apply apply, EquationSystem system) {
    return switch (apply.operator()) {
      case MIN, MAX, ABS, EXP, POWER, SIN, COS -> true;
      case DIVIDE -> system.dependence(apply.operands().get(1)).onTime();
      default -> Operators.compares(apply) && system.dependence(apply).onState();
    };
  }

  /** Whether the guards read the middle of the step. */
  public boolean needMiddle() {
    return !comparisons.isEmpty();
  }

  public boolean any() {
    return needMiddle() || !ofTime.isEmpty() || folds.any();
  }

  /**
   * Where the step from the state to the counts ahead passes. It must be called at the start of a
   * pass.
   */
  public Mask passed(Procedure code) {
    Conjunction fine = new Conjunction(code);
    Real start = code.get(frame.time());
    Real end = frame.inside(code.get(control.end()));
    if (!ofTime.isEmpty()) {
      requireNoPulse(code, start, end, fine);
    }
    if (!comparisons.isEmpty()) {
      requireNoReturn(code, start, end, fine);
    }
    if (folds.any()) {
      folds.requireNone(
          code,
          () -> frame.lowering().hot(code, frame.state(), () -> start),
          () -> frame.lowering().hot(code, frame.ahead(), () -> end),
          () -> code.get(control.tolerance()),
          fine);
    }
    return fine.holds();
  }

  private List<Slots> sample(
      Procedure code,
      List<Part> parts,
      Slots counts,
      Real time,
      BiFunction<Formulas, Formula, Real> value) {
    Formulas formulas = frame.lowering().hot(code, counts, () -> time);
    List<Slots> samples = new ArrayList<>();
    for (Part part : parts) {
      Slots own = code.temporaries(part.rows());
      formulas.prepare(part.formula());
      code.each(part.rows(), () -> code.set(own, value.apply(formulas, part.formula())));
      samples.add(own);
    }
    return samples;
  }

  /** Interval arithmetic sees all of the step, where the stages see six instants. */
  private void requireNoPulse(Procedure code, Real start, Real end, Conjunction fine) {
    List<Slots> before = sample(code, ofTime, frame.state(), start, Formulas::value);
    List<Slots> after = sample(code, ofTime, frame.state(), end, Formulas::value);
    Ranges ranges = new Ranges(frame.formulas(code), start, end);
    for (int i = 0; i < ofTime.size(); i++) {
      Formula formula = ofTime.get(i).formula();
      Slots first = before.get(i);
      Slots last = after.get(i);
      ranges.each(
          formula,
          first.size(),
          () -> {
            Real a = code.get(first);
            Real b = code.get(last);
            Real allowed = a.minus(b).abs().times(1 + EXCESS).plus(a.abs().times(EXCESS_SHARE));
            fine.require(
                allowed.less(ranges.of(formula).high().minus(ranges.of(formula).low())).not());
          });
    }
  }

  /**
   * A parabola through the distances of each comparison from its threshold must not turn close to
   * it. And only one comparison may change, since a condition may hold just between two of them.
   */
  private void requireNoReturn(Procedure code, Real start, Real end, Conjunction fine) {
    BiFunction<Formulas, Formula, Real> distance =
        (formulas, test) ->
            formulas.value(test.operands().get(0)).minus(formulas.value(test.operands().get(1)));
    List<Slots> sizes =
        sample(
            code,
            comparisons,
            frame.state(),
            start,
            (formulas, test) -> formulas.value(test.operands().get(0)).abs());
    List<Slots> before = sample(code, comparisons, frame.state(), start, distance);
    List<Slots> between =
        sample(code, comparisons, control.middle(), start.plus(end).times(0.5), distance);
    List<Slots> after = sample(code, comparisons, frame.ahead(), end, distance);
    Slot changes = code.temporary(code.constant(0));
    for (int i = 0; i < comparisons.size(); i++) {
      int test = i;
      code.each(
          comparisons.get(i).rows(),
          () -> {
            Real a = code.get(before.get(test));
            Real m = code.get(between.get(test));
            Real b = code.get(after.get(test));
            Real bend = a.plus(b).minus(m.times(2)).abs();
            Mask turns =
                b.minus(a)
                    .abs()
                    .less(bend.times(4))
                    .and(code.get(sizes.get(test)).times(1e-13).less(bend));
            fine.require(turns.and(a.abs().min(m.abs()).min(b.abs()).less(bend.times(2))).not());
            code.add(changes, a.times(b).less(0).select(1, 0));
          });
    }
    fine.require(code.get(changes).less(2));
  }
}
