package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Formulas;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.compile.Window;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Exact events at rates that depend on the time (Lewis and Shedler, Naval Res. Logist. Q. 26,
 * 1979). Candidates come at a rate that bounds the true one over the window, and each is an event
 * with the ratio of the two as its probability. Too many rejections make the window shorter.
 */
final class Thinning {
  /** What an event takes off the waste, so that up to one candidate in 17 may be rejected. */
  static final double CREDIT = 1.0 / 16;

  static final double MOST_WASTE = 48;

  private static final Set<Operator> COSTLY =
      EnumSet.of(Operator.SIN, Operator.COS, Operator.EXP, Operator.LOG, Operator.POWER);

  private final Frame frame;
  private final Window window;
  private final List<Real> counts;

  Thinning(Frame frame, List<Real> counts) {
    this.frame = frame;
    this.counts = counts;
    window = frame.window.orElseThrow();
  }

  /** The rate of candidates. */
  Real bound() {
    return frame.model.transitions().stream()
        .map(window.bounds(frame.formulas(counts))::bound)
        .reduce(frame.graph.constant(0), Real::plus);
  }

  /** Where the lane may go on in its window. */
  Mask goesOn() {
    return frame.graph.load(window.waste).less(MOST_WASTE);
  }

  /**
   * The passes, to follow {@code step}, that store the state after a candidate, given a uniform
   * point below the bound. They are apart for the reason that {@link Draws} gives. A total rate
   * that is not below {@code ceiling} is reported a step later, since this candidate may yet lie
   * beyond the horizon.
   */
  List<Pass> decide(Pass step, Real candidate, Real uniformPoint, Real ceiling) {
    Graph graph = frame.graph;
    Real time = step.carry(candidate);
    Real point = step.carry(uniformPoint);
    List<Real> state = frame.load(frame.state);
    Formulas before = frame.formulas(state, time);
    Formulas formulas = frame.formulas(state, time);
    Pass functions = new Pass(graph);
    Map<Real, Real> carried = new HashMap<>();
    frame.model.visit(
        frame.model.rates(),
        part -> {
          if (part instanceof Expression.Apply apply
              && COSTLY.contains(apply.operator())
              && frame.reliance.onTimeAlone(part)) {
            formulas.keep(part, carried.computeIfAbsent(before.value(part), functions::carry));
          }
        });
    Pass firing = new Pass(graph);
    EventChoice choice = new EventChoice(frame, new Rates(formulas, true));
    Mask valid = choice.validBelow(ceiling);
    choice.fireOrIdle(point, valid, state, firing);
    Real waste = graph.load(window.waste).plus(choice.firesAt(point).select(-CREDIT, 1));
    return List.of(
        functions, firing.store(window.waste, valid.select(waste, Double.POSITIVE_INFINITY)));
  }
}
