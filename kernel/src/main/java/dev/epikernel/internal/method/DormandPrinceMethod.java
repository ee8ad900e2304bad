package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.integration.HardSteps;
import dev.epikernel.internal.integration.Positivity;
import dev.epikernel.internal.integration.Slopes;
import dev.epikernel.internal.integration.StepControl;
import dev.epikernel.internal.integration.StepGuards;
import dev.epikernel.internal.integration.Switches;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.DenseOutput;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Outbreak;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * The differential equations with error control, by the embedded pair of orders 5 and 4 of Dormand
 * and Prince (J. Comput. Appl. Math. 6, 1980), with Shampine's dense output (Math. Comp. 46, 1986).
 *
 * <p>Each lane has its own step, and a step that is refused counts as one of no length. The error
 * of each count is relative to that count. What the pair cannot do goes to {@link HardSteps}.
 */
public final class DormandPrinceMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(
          new Traits("ode", Traits.Timing.ADAPTIVE, false, false), DormandPrinceMethod::new);

  private static final double[] NODES = {1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1};
  private static final double[][] WEIGHTS = {
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
  };
  private static final double[] ERROR = {
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40
  };
  private static final double[] DENSE = {
    -12715105075.0 / 11282082432.0,
    0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0
  };

  /** Steps end before a time overflows. */
  private static final double LONGEST_STEP = 1e290;

  private final Frame frame;
  private final StepControl control;
  private final Positivity positivity;
  private final Switches switches;
  private final Slots[] slopes = new Slots[ERROR.length];

  /** 1 if a switch has changed within the step. */
  private final Slot switched;

  private final HardSteps.Code hard;
  private final Routine routine;

  private DormandPrinceMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    control = StepControl.reserve(frame);
    positivity = new Positivity(frame);
    switches = new Switches(frame.system());
    switched = frame.graph().slot(Pace.STEP);
    Arrays.setAll(
        slopes,
        stage ->
            stage < NODES.length
                ? frame.graph().slots(frame.state().size(), Pace.STEP)
                : control.lastSlopes());
    StepGuards guards = new StepGuards(frame, control);
    hard = HardSteps.Code.compile(frame, control, switches, positivity, guards, compiler);

    Procedure code = frame.procedure();
    begin(code);
    Supplier<Real> positive = stages(code);
    Supplier<Real> error = code.carry(error(code, guards.needMiddle()));
    if (guards.any()) {
      code.cut();
    }
    Supplier<Real> passed = code.carry(guards.passed(code).select(1, 0));
    code.cut();
    decide(code, error, positive, passed);
    routine = compiler.hot(code);
  }

  private void begin(Procedure code) {
    frame.commit(code);
    code.copy(control.lastSlopes(), slopes[0]);
    Real time = code.get(frame.time());
    Real proposal = code.get(control.proposal());
    Real end =
        frame
            .window()
            .map(open -> time.plus(proposal).min(code.get(open.limit())))
            .orElse(time.plus(proposal));
    code.set(control.asked(), proposal.greater(0).select(proposal, code.get(control.asked())));
    code.set(control.length(), end.minus(time));
    code.set(control.end(), end);
    code.set(switched, code.constant(0));
    code.set(hard.kind(), code.constant(0));
    code.cut();
  }

  private Real combination(Procedure code, double[] weights) {
    Real sum = code.constant(0);
    for (int stage = 0; stage < weights.length; stage++) {
      sum = weights[stage] == 0 ? sum : sum.plusProduct(weights[stage], code.get(slopes[stage]));
    }
    return sum;
  }

  /**
   * Leaves the fifth-order result in the counts ahead; returns 1 where nothing is negative there.
   */
  private Supplier<Real> stages(Procedure code) {
    Slopes equations = new Slopes(frame, switches, code);
    Supplier<Real> signature =
        code.carry(switches.any() ? switches.signature(frame.formulas(code)) : code.constant(0));
    for (int stage = 1; stage < slopes.length; stage++) {
      double[] weights = WEIGHTS[stage - 1];
      if (stage > 1) {
        code.cut();
      }
      code.each(
          frame.state().size(),
          () ->
              code.set(
                  equations.point(),
                  code.get(frame.state())
                      .plusProduct(code.get(control.length()), combination(code, weights))));
      code.copy(
          equations.at(
              code.get(frame.time()).plus(code.get(control.length()).times(NODES[stage - 1]))),
          slopes[stage]);
      if (switches.any()) {
        code.set(
            switched, equations.signature().equalTo(signature.get()).select(code.get(switched), 1));
      }
    }
    code.copy(equations.point(), frame.ahead());
    Conjunction positive = new Conjunction(code);
    if (!frame.model().signed()) {
      equations.requireEachRate(code.get(positivity.floor()), positive);
      positivity.require(code, positive);
    }
    Supplier<Real> verdict = code.carry(positive.holds().select(1, 0));
    code.cut();
    return verdict;
  }

  /** The square of the error in units of the tolerance. What is recorded has no say in it. */
  private Real error(Procedure code, boolean needsMiddle) {
    Slot squares = code.temporary(code.constant(0));
    code.each(
        frame.compartments(),
        () -> {
          Real size = code.get(frame.state()).abs();
          Real floor = code.get(control.floors());
          Real share =
              combination(code, ERROR).over(size.max(code.get(frame.ahead()).abs()).plus(floor));
          code.set(squares, code.get(squares).plusProduct(share, share));
          code.set(
              control.floors(),
              floor.times(1e10).less(size).select(StepControl.LOWEST_FLOOR, floor));
          if (needsMiddle) {
            Real bend =
                code.get(slopes[0])
                    .minus(code.get(control.lastSlopes()))
                    .plusProduct(0.5, combination(code, DENSE));
            code.set(
                control.middle(),
                code.get(frame.state())
                    .plus(code.get(frame.ahead()))
                    .times(0.5)
                    .plusProduct(code.get(control.length()).times(0.125), bend));
          }
        });
    Real scale =
        code.get(control.length()).times(code.constant(1).over(code.get(control.tolerance())));
    return code.get(squares).times(scale).times(scale);
  }

  private void decide(
      Procedure code, Supplier<Real> error, Supplier<Real> positive, Supplier<Real> passed) {
    Real time = code.get(frame.time());
    Real length = code.get(control.length());
    Real asked = code.get(control.asked());
    Mask accurate = error.get().atMost(1);
    Mask instant = length.atMost(time.plus(1).times(StepControl.INSTANT));
    Mask accepted = accurate.and(instant.or(positive.get().times(passed.get()).greater(0)));
    // The error to the power -3/16, by square roots, which round alike everywhere.
    Real root = error.get().plus(1e-30).sqrt().sqrt().sqrt();
    Real change =
        root.sqrt().sqrt().over(root).times(0.9).max(code.constant(0.1)).min(code.constant(8));
    Real longer =
        length
            .times(change)
            .max(length.less(asked.times(0.99)).select(asked, 0))
            .min(code.constant(LONGEST_STEP));
    Real proposal =
        accepted.select(longer, length.times(accurate.select(0.3, change)).plus(Double.MIN_NORMAL));
    Real reviews = code.get(control.untilReview()).minus(1);
    Mask ordinary =
        reviews
            .greater(0)
            .and(code.get(control.stiffness()).less(Double.POSITIVE_INFINITY))
            .and(time.times(StepControl.UNDERFLOW).plus(1e-200).less(proposal))
            .and(code.get(switched).less(1))
            .and(accepted.not().or(positive.get().greater(0)));
    Supplier<Real> taken = code.carry(accepted.select(1, 0));
    Supplier<Real> plain = code.carry(ordinary.select(1, 0));
    code.set(control.end(), accepted.select(code.get(control.end()), time));
    code.set(control.proposal(), proposal);
    code.set(control.untilReview(), reviews);
    code.each(
        frame.state().size(),
        () -> {
          Real count = code.get(frame.ahead());
          Mask kept = taken.get().greater(0);
          code.set(
              frame.ahead(),
              kept.select(
                  count.abs().less(StepControl.VANISHED).select(0, count),
                  code.get(frame.state())));
          code.set(
              control.lastSlopes(),
              kept.select(code.get(control.lastSlopes()), code.get(slopes[0])));
        });
    Supplier<Real> level =
        code.carry(
            frame
                .outbreak()
                .map(
                    outbreak -> {
                      Supplier<Real> before = code.carry(outbreak.infected(code, slopes[0]));
                      return outbreak
                          .infected(code, control.lastSlopes())
                          .less(0)
                          .and(before.get().greater(0))
                          .select(0, 1);
                    })
                .orElse(code.constant(1)));
    Mask unchanged =
        frame
            .window()
            .map(
                window ->
                    window.unchanged(
                        frame
                            .lowering()
                            .hot(code, frame.ahead(), () -> frame.inside(code.get(control.end())))))
            .orElse(code.graph().truth(true));
    Real next =
        plain
            .get()
            .times(level.get())
            .greater(0)
            .and(unchanged)
            .select(code.get(control.end()), Double.NaN);
    code.flag(next.atMost(code.get(frame.wake())).not());
    code.set(frame.next(), next);
  }

  @Override
  public long stepCost() {
    return routine.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    HardSteps steps = new HardSteps(hard, block, diagnosis);
    return new Stepper() {
      private final DenseOutput output = this::show;
      private IntConsumer locator = lane -> {};

      @Override
      public long step(int lanes, int width) {
        return routine.runAll(block, lanes, width);
      }

      @Override
      public void restart(int lane) {
        positivity.restart(block, lane);
        control.restart(frame, block, lane, positivity.population(block, lane));
        block.set(hard.stalls(), lane, 0);
      }

      @Override
      public void explain(int lane) {
        steps.attend(lane, block.get(switched, lane) > 0);
        if (block.get(frame.next(), lane) > block.get(frame.time(), lane)) {
          locator.accept(lane);
          Outbreak outbreak = frame.outbreak().orElse(null);
          if (outbreak != null
              && outbreak.infected(block, lane, slopes[0]) > 0
              && outbreak.infected(block, lane, control.lastSlopes()) < 0) {
            outbreak.findCrest(
                block,
                lane,
                frame.shown(),
                block.get(frame.time(), lane),
                block.get(frame.next(), lane),
                output);
          }
        }
        positivity.check(block, diagnosis, lane, 1);
      }

      @Override
      public void onChangedCondition(IntConsumer action) {
        locator = action;
      }

      @Override
      public void show(int lane, double time) {
        double elapsed = frame.elapsed(block, lane, time);
        if (!(elapsed > 0)) {
          block.copy(frame.state(), frame.shown(), lane);
        } else if (time == block.get(frame.next(), lane)) {
          block.copy(frame.ahead(), frame.shown(), lane);
        } else if (steps.kind(lane) == HardSteps.Kind.EXPLICIT) {
          interpolate(block, lane, elapsed / block.get(control.length(), lane));
        } else {
          steps.show(lane, elapsed);
        }
        double noise = block.get(positivity.floor(), lane);
        for (int i = 0; i < frame.compartments() && noise > Double.NEGATIVE_INFINITY; i++) {
          double count = block.get(frame.shown().at(i), lane);
          block.set(frame.shown().at(i), lane, count < 0 && count >= noise ? 0 : count);
        }
      }
    };
  }

  /** From the slopes alone, since a condition may have cut the step short of its counts ahead. */
  private void interpolate(Block block, int lane, double share) {
    double[] last = WEIGHTS[WEIGHTS.length - 1];
    double rest = 1 - share;
    for (int i = 0; i < frame.state().size(); i++) {
      double mean = 0;
      double quartic = 0;
      for (int stage = 0; stage < slopes.length; stage++) {
        double slope = block.get(slopes[stage].at(i), lane);
        mean += stage < last.length ? last[stage] * slope : 0;
        quartic += DENSE[stage] * slope;
      }
      double early = block.get(slopes[0].at(i), lane) - mean;
      double late = mean - block.get(control.lastSlopes().at(i), lane) - early;
      double change = share * (mean + rest * (early + share * (late + rest * quartic)));
      block.set(
          frame.shown().at(i),
          lane,
          block.get(frame.state().at(i), lane) + block.get(control.length(), lane) * change);
    }
  }
}
