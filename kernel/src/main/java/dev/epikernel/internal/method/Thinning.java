package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.compile.Window;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import java.util.List;

/**
 * Exact events at rates that depend on the time (Lewis and Shedler, Naval Res. Logist. Q. 26,
 * 1979). Candidates come at a rate that bounds the true one over the window, and each is an event
 * with the ratio of the two as its probability. Too many rejections make the window shorter.
 */
final class Thinning {
  /** What an event takes off the waste, so that up to a third of candidates may be rejected. */
  static final double CREDIT = 0.5;

  static final double MOST_WASTE = 32;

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

  /**
   * Stores the state after a candidate, given a uniform point below the bound. Returns where the
   * lane may go on. A total rate that is not below {@code ceiling} is reported a step later, since
   * this candidate may yet turn out to lie beyond the horizon.
   */
  Mask decide(Pass step, Real time, Real point, Real ceiling) {
    EventChoice choice = new EventChoice(frame, new Rates(frame.formulas(counts, time), true));
    Mask valid = choice.total().atLeast(0).and(choice.total().less(ceiling));
    choice.fireOrIdle(point, valid, counts, step);
    Real waste = frame.graph.load(window.waste);
    Real after = waste.plus(point.below(choice.total()).select(-CREDIT, 1)).max(waste.constant(0));
    step.store(window.waste, valid.select(after, Double.POSITIVE_INFINITY));
    return waste.less(MOST_WASTE);
  }
}
