package dev.epikernel.internal.method;

import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Ranges;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Dependence;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Operators;
import dev.epikernel.internal.spec.Walk;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Window;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Exact events at rates that depend on the time (Lewis and Shedler, Naval Res. Logist. Q. 26,
 * 1979). Candidates come at a rate that bounds the true one over the window, and each is an event
 * with the ratio of the two as its probability. Too many rejections make the window shorter.
 */
final class Thinning {
  /** What an event takes off the waste, so that up to one candidate in 17 may be rejected. */
  static final double CREDIT = 1.0 / 16;

  static final double MOST_WASTE = 48;

  private final Frame frame;
  private final Window window;
  private final Procedure code;

  Thinning(Frame frame, Procedure code) {
    this.frame = frame;
    this.code = code;
    window = frame.window().orElseThrow();
  }

  /** The rate of candidates, from a time up to the end of the window. */
  Real bound(Real from) {
    Formulas formulas = frame.formulas(code);
    Ranges ranges = new Ranges(formulas, from, code.get(window.last()));
    Rates bounds = new Rates(formulas, ranges);
    Slot total = code.temporary(code.constant(0));
    for (Equation rate : frame.system().rates().groups()) {
      ranges.each(rate.formula(), rate.rows(), () -> code.add(total, bounds.bound(rate)));
    }
    return code.get(total);
  }

  /**
   * Makes a candidate the pending step, given the time of its rates and a uniform point below the
   * bound. A total rate that is not below {@code ceiling} is reported a step later, since this
   * candidate may yet lie beyond the horizon.
   */
  void propose(Real end, Real rateTime, Real uniformPoint, Real ceiling) {
    Supplier<Real> time = code.carry(rateTime);
    Supplier<Real> point = code.carry(uniformPoint);
    frame.schedule(
        code,
        frame.unlessTriggered(
            code, code.get(window.waste()).less(MOST_WASTE).select(end, Double.NaN)));
    code.cut();
    EventChoice choice = new EventChoice(frame, withFunctionsAhead(time));
    Mask valid = choice.validBelow(ceiling);
    Real waste = code.get(window.waste()).plus(choice.firesAt(point.get()).select(-CREDIT, 1));
    code.set(window.waste(), valid.select(waste, Double.POSITIVE_INFINITY));
    choice.fireOrIdle(point.get(), valid);
  }

  /** In straight code, the costly functions of the time get a pass of their own. */
  private Formulas withFunctionsAhead(Supplier<Real> time) {
    EquationSystem system = frame.system();
    Formulas formulas = frame.lowering().hot(code, frame.state(), time);
    List<Runnable> keeping = new ArrayList<>();
    Map<Real, Supplier<Real>> carried = new HashMap<>();
    new Walk(system.lets())
        .visit(
            system.rates(),
            (part, rows) -> {
              if (code.isUnrolled()
                  && Operators.isCostly(part)
                  && system.dependence(part) == Dependence.TIME) {
                Supplier<Real> value = carried.computeIfAbsent(formulas.value(part), code::carry);
                keeping.add(() -> formulas.keep(part, value.get()));
              }
            });
    code.cut();
    keeping.forEach(Runnable::run);
    return formulas;
  }
}
