package dev.epikernel.internal.integration;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.state.Frame;
import java.util.List;

/**
 * The steps that an explicit pair cannot take, one lane at a time: across a switch, where the
 * equations are stiff, and over an instant at which the step has shrunk to nothing. Owned by one
 * thread.
 */
public final class HardSteps {
  /** How the pending step was taken, and so how to fill in between its ends. */
  public enum Kind {
    EXPLICIT,
    PIECEWISE,
    IMPLICIT,
    STRAIGHT
  }

  /** The compiled parts. {@code guards} flags a step that must be refused. */
  public record Code(
      Frame frame,
      StepControl control,
      PointRates equations,
      Positivity positivity,
      Routine guards,
      boolean needsMiddle,
      Slot kind,
      Slot stalls) {
    public static Code compile(
        Frame frame,
        StepControl control,
        Switches switches,
        Positivity positivity,
        StepGuards guards,
        LaneCompiler compiler) {
      Procedure code = frame.procedure();
      code.flag(guards.passed(code).not());
      return new Code(
          frame,
          control,
          new PointRates(frame, switches, compiler),
          positivity,
          compiler.hot(code),
          guards.needMiddle(),
          frame.graph().slot(Pace.STEP),
          frame.graph().slot(Pace.STEP));
    }
  }

  private static final List<Kind> KINDS = List.of(Kind.values());

  /**
   * A step times the fastest rate of decay, above which it is stability and not accuracy that
   * limits it.
   */
  private static final double STIFF = 1;

  private static final int MOST_IMPLICIT_VARIABLES = 2000;
  private static final int MOST_STALLS = 100;
  private static final int POWER_ITERATIONS = 8;
  private static final double ROUNDING = 1e-15;

  private final Code code;
  private final Frame frame;
  private final StepControl control;
  private final PointRates equations;
  private final Block block;
  private final Diagnosis diagnosis;
  private final PiecewiseStep piecewise;
  private final double[] state;
  private final double[] fine;
  private final double[] rough;
  private final double[] gross;
  private final double[] rates;
  private final double[] nudged;

  /** Made at the first stiff step, since its matrices are large. */
  private ImplicitStep implicit;

  public HardSteps(Code code, Block block, Diagnosis diagnosis) {
    this.code = code;
    this.block = block;
    this.diagnosis = diagnosis;
    frame = code.frame();
    control = code.control();
    equations = code.equations();
    piecewise = new PiecewiseStep(equations, block);
    state = new double[equations.variables()];
    fine = new double[state.length];
    rough = new double[state.length];
    gross = new double[state.length];
    rates = new double[equations.transitions()];
    nudged = new double[rates.length];
  }

  public Kind kind(int lane) {
    return KINDS.get((int) block.get(code.kind(), lane));
  }

  /**
   * Looks at a lane whose explicit step has been flagged, and takes another in its place if need
   * be.
   */
  public void attend(int lane, boolean switched) {
    double time = block.get(frame.time(), lane);
    block.set(frame.next(), lane, block.get(control.end(), lane));
    boolean stiff = Double.isInfinite(block.get(control.stiffness(), lane));
    if ((stiff || switched) && block.get(control.length(), lane) > 0) {
      step(lane, time, stiff ? Kind.IMPLICIT : Kind.PIECEWISE);
    }
    boolean stalled = block.get(control.proposal(), lane) <= StepControl.UNDERFLOW * time + 1e-200;
    if (stalled || block.get(control.untilReview(), lane) <= 0) {
      review(lane, time);
    }
    if (stalled && block.get(frame.next(), lane) == time) {
      stepOver(lane, time);
    }
  }

  /** Fills the shown slots for a time within a step that is not explicit. */
  public void show(int lane, double elapsed) {
    double time = block.get(frame.time(), lane);
    block.read(frame.state(), lane, state);
    switch (kind(lane)) {
      case PIECEWISE -> piecewise.take(lane, frame.state(), time, elapsed, frame.shown());
      case IMPLICIT -> {
        linearise(lane, time);
        implicit.take(lane, state, time, elapsed, fine, rough);
        block.write(frame.shown(), lane, fine);
      }
      case STRAIGHT, EXPLICIT -> block.copy(frame.state(), frame.shown(), lane);
    }
  }

  private void linearise(int lane, double time) {
    implicit = implicit == null ? new ImplicitStep(equations, block) : implicit;
    implicit.linearise(lane, state, time, code.positivity().population(block, lane));
  }

  private void step(int lane, double time, Kind kind) {
    block.read(frame.state(), lane, state);
    double signature = equations.evaluate(block, lane, state, time, rates);
    equations.grossFlows(rates, gross);
    if (kind == Kind.IMPLICIT) {
      linearise(lane, time);
    }
    double instant = StepControl.INSTANT * (1 + time);
    double limit =
        frame.window().isPresent()
            ? block.get(frame.window().get().limit(), lane)
            : Double.POSITIVE_INFINITY;
    for (double length = block.get(control.length(), lane);
        length > StepControl.UNDERFLOW * time + 1e-200; ) {
      double end = length >= limit - time ? limit : time + length;
      boolean smooth = kind != Kind.IMPLICIT || tryImplicit(lane, time, end - time);
      double error = kind == Kind.IMPLICIT ? error(lane, 0) : tryPiecewise(lane, time, end - time);
      block.set(control.end(), lane, end);
      boolean crosses =
          (equations.evaluate(block, lane, fine, end, rates) != signature || !smooth)
              && kind == Kind.IMPLICIT;
      if (crosses && length <= instant) {
        block.set(control.stiffness(), lane, 0);
        refuse(lane, time, length);
        return;
      }
      // Square roots round alike on every JVM. The exponent is about one over the order.
      double root = Math.sqrt(Math.sqrt(error + 1e-30));
      double change =
          Math.min(4, 0.8 / (kind == Kind.IMPLICIT ? root / Math.sqrt(Math.sqrt(root)) : root));
      boolean accurate =
          error <= 1
              || (kind == Kind.PIECEWISE && isBrief(lane, length, instant) && !Double.isNaN(error));
      if (accurate
          && !crosses
          && (length <= instant || (isPositive(lane) && !code.guards().runLane(0, block, lane)))) {
        accept(
            lane,
            end,
            kind,
            Math.max(
                length * Math.max(change, error > 1 ? 1.2 : 0.5),
                end == limit ? block.get(control.asked(), lane) : 0));
        return;
      }
      length *= accurate ? 0.3 : change > 0.1 ? change : 0.1;
    }
    refuse(lane, time, Double.MIN_NORMAL);
  }

  /**
   * Sliding along several switches at once is only of first order, so there the tolerance yields to
   * a thousandth of any stay; or of the population that there was, if all counts are on their
   * switches.
   */
  private boolean isBrief(int lane, double length, double instant) {
    double turnover = 0;
    double most = 0;
    for (int i = 0; i < frame.compartments(); i++) {
      double share = length * gross[i] / Math.abs(state[i]);
      turnover = share < 1 ? Math.max(turnover, share) : turnover;
      most = Math.max(most, length * gross[i]);
    }
    turnover = turnover > 0 ? turnover : most / code.positivity().lastPopulation(block, lane);
    return length <= instant
        || (piecewise.wasCoupled()
            && (length <= 1000 * instant || (turnover > 0 && turnover < 1e-3)));
  }

  private boolean isPositive(int lane) {
    double lowest = block.get(code.positivity().floor(), lane);
    boolean positive = true;
    for (int i = 0; i < frame.compartments(); i++) {
      // For a count that is empty already there is no time to locate.
      positive &= fine[i] >= lowest || state[i] <= 0;
    }
    for (double rate : rates) {
      positive &= rate >= lowest;
    }
    return positive;
  }

  private boolean tryImplicit(int lane, double time, double length) {
    if (code.needsMiddle()) {
      implicit.take(lane, state, time, length / 2, fine, rough);
      block.write(control.middle(), lane, fine);
    }
    boolean smooth = implicit.take(lane, state, time, length, fine, rough);
    block.write(frame.ahead(), lane, fine);
    return smooth;
  }

  private double tryPiecewise(int lane, double time, double length) {
    piecewise.take(lane, frame.state(), time, length, frame.ahead());
    block.read(frame.ahead(), lane, rough);
    piecewise.take(lane, frame.state(), time, length / 2, control.middle(), true);
    piecewise.take(lane, control.middle(), time + length / 2, length / 2, frame.ahead(), true);
    block.read(frame.ahead(), lane, fine);
    return error(lane, length);
  }

  /** In units of the tolerance. What flows through a count in a length of time adds to its size. */
  private double error(int lane, double length) {
    double squares = 0;
    double noise = length * piecewise.flowNoise() / block.get(control.tolerance(), lane);
    for (int i = 0; i < frame.compartments(); i++) {
      double size =
          Math.max(Math.abs(state[i]), Math.abs(fine[i]))
              + block.get(control.floors().at(i), lane)
              + length * gross[i]
              + noise;
      squares += (fine[i] - rough[i]) / size * ((fine[i] - rough[i]) / size);
    }
    return Math.sqrt(squares) / block.get(control.tolerance(), lane);
  }

  /** The rates must be those at the end of the step. */
  @SuppressWarnings("EnumOrdinal") // A lane's slots hold only numbers.
  private void accept(int lane, double end, Kind kind, double proposal) {
    equations.slopes(rates, rough);
    block.write(control.lastSlopes(), lane, rough);
    block.set(frame.next(), lane, end);
    block.set(control.proposal(), lane, proposal);
    block.set(code.kind(), lane, kind.ordinal());
  }

  private void refuse(int lane, double time, double proposal) {
    block.copy(frame.state(), frame.ahead(), lane);
    equations.evaluate(block, lane, state, time, rates);
    accept(lane, time, Kind.STRAIGHT, proposal);
  }

  /**
   * Passes a kink, or the edge of a rate's domain that the run need not cross; a singularity ends
   * in a fault.
   */
  private void stepOver(int lane, double time) {
    diagnosis.checkSignedRates(lane, Double.NEGATIVE_INFINITY);
    double length = 100 * StepControl.UNDERFLOW * time + 1e-150;
    block.set(code.stalls(), lane, block.get(code.stalls(), lane) + 1);
    if (block.get(code.stalls(), lane) > MOST_STALLS) {
      throw diagnosis.fault(
          lane,
          "the solution cannot be followed, since it grows without bound or a rate stops being defined,",
          List.of());
    }
    double end =
        frame.window().isPresent()
            ? Math.min(time + length, block.get(frame.window().get().limit(), lane))
            : time + length;
    equations.evaluate(block, lane, state, time, rates);
    equations.move(state, rates, end - time, fine);
    // A count that runs out in this instant stays at 0, where its rates are defined.
    for (int i = 0; i < frame.compartments() && !frame.model().signed(); i++) {
      fine[i] = state[i] >= 0 && fine[i] < 0 ? 0 : fine[i];
    }
    block.write(frame.ahead(), lane, fine);
    equations.evaluate(block, lane, fine, end, rates);
    accept(lane, end, Kind.STRAIGHT, length);
  }

  /**
   * Raises the floor of a count that is only the rounding of its flows, and decides whether the
   * lane is stiff.
   */
  private void review(int lane, double time) {
    double length = Math.max(block.get(control.asked(), lane), StepControl.UNDERFLOW * time);
    block.read(frame.state(), lane, state);
    equations.evaluate(block, lane, state, time, rates);
    equations.grossFlows(rates, gross);
    double stiffness = block.get(control.stiffness(), lane);
    double product = length * fastestDecay(lane, time);
    for (int i = 0; i < frame.compartments(); i++) {
      double noise = 1000 * length * gross[i] * ROUNDING;
      if (Math.abs(state[i]) < noise) {
        block.set(
            control.floors().at(i),
            lane,
            Math.max(StepControl.LOWEST_FLOOR, noise / block.get(control.tolerance(), lane)));
      }
    }
    if (block.get(control.untilReview(), lane) > 0) {
      return;
    }
    block.set(control.untilReview(), lane, StepControl.BETWEEN_REVIEWS);
    if (length > StepControl.INSTANT * time) {
      block.set(code.stalls(), lane, 0);
    }
    // An implicit step costs about as much as this many explicit ones, and must be that much longer
    // to repay.
    double cost = 10 + (double) state.length * state.length / (10 + rates.length);
    stiffness = product > (Double.isInfinite(stiffness) ? cost : STIFF) ? stiffness + 1 : 0;
    boolean repays =
        (stiffness - 1) * StepControl.BETWEEN_REVIEWS > 30 * cost
            && state.length <= MOST_IMPLICIT_VARIABLES;
    block.set(control.stiffness(), lane, repays ? Double.POSITIVE_INFINITY : stiffness);
  }

  /**
   * About the spectral radius of the Jacobian, by power iteration. The rates must be those at the
   * state.
   */
  private double fastestDecay(int lane, double time) {
    double nudge = 1e-13 * code.positivity().population(block, lane);
    for (int i = 0; i < rough.length; i++) {
      rough[i] = 1 + i * 0.618 % 1;
    }
    double growth = 0;
    double earlier = 0;
    for (int round = 0; round < POWER_ITERATIONS; round++) {
      for (int i = 0; i < fine.length; i++) {
        fine[i] = state[i] + nudge * rough[i];
      }
      equations.evaluate(block, lane, fine, time, nudged);
      for (int j = 0; j < rates.length; j++) {
        nudged[j] = Double.isFinite(nudged[j]) ? (nudged[j] - rates[j]) / nudge : 0;
      }
      equations.slopes(nudged, rough);
      earlier = growth;
      growth = 0;
      for (int i = 0; i < frame.compartments(); i++) {
        growth = Math.max(growth, Math.abs(rough[i]));
      }
      for (int i = 0; i < rough.length && growth > 0; i++) {
        rough[i] /= growth;
      }
    }
    return Math.sqrt(growth * earlier);
  }
}
