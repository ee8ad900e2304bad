package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.integration.PiecewiseStep;
import dev.epikernel.internal.integration.PointRates;
import dev.epikernel.internal.integration.Positivity;
import dev.epikernel.internal.integration.Slopes;
import dev.epikernel.internal.integration.Switches;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Leap;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * The classical fourth-order Runge-Kutta method, on the equations dx/dt = the sum of each
 * transition's change times its rate. One lane is one parameter set.
 *
 * <p>A row between two steps comes from a side step to its time, which the run does not go on from.
 */
public final class RungeKuttaMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(
          new Traits("rk4", Traits.Timing.CONTINUOUS, false, false), RungeKuttaMethod::new);

  // The entries of the routine.
  private static final int BEGIN = 0;
  private static final int STAGES = 1;
  private static final int MARK = 2;
  private static final int UNDO = 3;

  private static final int SHORTEST_SPRINT = 16;

  /** Values on their way to the subnormals are cleared at every this many steps of the grid. */
  private static final int CLEARING = 512;

  private final Frame frame;

  private final Switches switches;

  /** Present if there are switches. */
  private final Optional<PointRates> equations;

  private final Routine routine;
  private final Routine sideStep;
  private final Slot length;

  private final Positivity positivity;

  private RungeKuttaMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    switches = new Switches(frame.system());
    equations =
        switches.any() ? Optional.of(new PointRates(frame, switches, compiler)) : Optional.empty();
    positivity = new Positivity(frame);
    length = frame.graph().slot(Pace.STEP);
    Procedure mark = frame.procedure();
    mark.set(length, frame.clock().step());
    mark.copy(frame.ahead(), frame.shown());
    Procedure undo = frame.procedure();
    undo.copy(frame.shown(), frame.ahead());
    routine = compiler.hot(begin(), stages(), mark, undo);

    Procedure side = frame.procedure();
    Conjunction smooth = new Conjunction(side);
    step(side, frame.state(), frame.shown(), smooth, slopes -> {});
    side.flag(smooth.holds().not());
    sideStep = compiler.hot(side);
  }

  private Procedure begin() {
    Procedure code = frame.procedure();
    Mask clears = frame.clock().isAtMultipleOf(CLEARING);
    frame.commit(code);
    code.each(
        frame.state().size(),
        () -> {
          Real count = code.get(frame.state());
          code.set(frame.ahead(), clears.select(LaneMath.withoutSubnormals(count), count));
        });
    Leap leap = Leap.next(frame, code);
    code.set(length, leap.length().get());
    frame.schedule(code, leap.end().get());
    return code;
  }

  /**
   * Flags a lane where a rate is negative, a count ends negative or NaN, or a switch or condition
   * changes.
   */
  private Procedure stages() {
    Procedure code = frame.procedure();
    Conjunction fine = new Conjunction(code);
    step(
        code,
        frame.ahead(),
        frame.ahead(),
        fine,
        slopes -> {
          if (!frame.model().signed()) {
            slopes.requireRates(code.get(positivity.floor()).over(frame.clock().step()), fine);
          }
        });
    positivity.require(code, fine);
    frame
        .window()
        .ifPresent(
            window ->
                fine.require(
                    window.unchanged(
                        frame
                            .lowering()
                            .hot(
                                code, frame.ahead(), () -> frame.inside(code.get(frame.next()))))));
    code.flag(fine.holds().not());
    return code;
  }

  private void step(
      Procedure code, Slots x, Slots after, Conjunction smooth, Consumer<Slopes> atStart) {
    Real h = code.get(length);
    Real half = h.times(0.5);
    Real time = code.get(frame.time());
    Slopes slopes = new Slopes(frame, switches, code);
    Slots trial = slopes.point();
    code.copy(x, trial);
    // Each slope joins the sum at once, so that few values are alive at a time.
    Slots sum = code.temporaries(x.size());
    Slots k = slopes.at(time);
    atStart.accept(slopes);
    Supplier<Real> signature = code.carry(slopes.signature());
    Consumer<Real> stage =
        at -> {
          slopes.at(at);
          if (switches.any()) {
            smooth.require(slopes.signature().equalTo(signature.get()));
          }
        };
    code.each(
        x.size(),
        () -> {
          code.set(sum, code.get(k));
          code.set(trial, code.get(x).plusProduct(half, code.get(k)));
        });
    stage.accept(time.plus(half));
    code.each(
        x.size(),
        () -> {
          code.set(sum, code.get(k).plusProduct(0.5, code.get(sum)));
          code.set(trial, code.get(x).plusProduct(half, code.get(k)));
        });
    stage.accept(time.plus(half));
    Real third = h.times(1.0 / 3);
    code.each(
        x.size(),
        () -> {
          code.set(sum, code.get(x).plusProduct(third, code.get(sum).plus(code.get(k))));
          code.set(trial, code.get(x).plusProduct(h, code.get(k)));
        });
    stage.accept(time.plus(h));
    code.each(
        x.size(), () -> code.set(after, code.get(sum).plusProduct(third.times(0.5), code.get(k))));
    if (switches.any()) {
      Real atEnd =
          switches.signature(frame.lowering().hot(code, after, () -> frame.inside(time.plus(h))));
      smooth.require(atEnd.equalTo(signature.get()));
    }
  }

  @Override
  public long stepCost() {
    return routine.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    boolean sprints =
        frame.outbreak().isEmpty() && !frame.isTimed() && frame.system().conditions().size() == 0;
    PiecewiseStep piecewise = equations.map(own -> new PiecewiseStep(own, block)).orElse(null);
    return new Stepper() {
      private IntConsumer locator = lane -> {};
      private int rest;
      private int cost;
      private long sinceSprint;
      private long furtherSteps;

      @Override
      public long step(int lanes, int width) {
        cost = 1;
        if (sprints && --rest < 0) {
          rest = sprint(lanes, width);
        }
        // Between sprints this pass runs too seldom for its vector code ever to be compiled.
        sinceSprint++;
        long flagged =
            routine.run(
                BEGIN, block, lanes, sinceSprint > SHORTEST_SPRINT + 2 ? width : Routine.SCALAR);
        long faulty = routine.run(STAGES, block, lanes, width);
        for (long left = faulty; left != 0; left &= left - 1) {
          block.set(frame.next(), Long.numberOfTrailingZeros(left), Double.NaN);
        }
        return flagged | faulty;
      }

      /**
       * While no lane has a row coming up, runs the stages alone, without the bookkeeping between
       * steps. If a lane is flagged, it takes them back and returns how many to do one by one.
       */
      private int sprint(int lanes, int width) {
        int steps = CLEARING;
        for (int lane = 0; lane < lanes && steps >= SHORTEST_SPRINT; lane++) {
          steps = Math.min(steps, frame.clock().stepsToMultipleOf(CLEARING, block, lane));
          steps =
              (int)
                  Math.min(
                      steps,
                      frame
                          .clock()
                          .wholeStepsBetween(
                              block,
                              lane,
                              block.get(frame.next(), lane),
                              block.get(frame.wake(), lane)));
        }
        if (steps < SHORTEST_SPRINT) {
          return 0;
        }
        routine.run(MARK, block, lanes, Routine.SCALAR);
        for (int step = 0; step < steps; step++) {
          if (routine.run(STAGES, block, lanes, width) != 0) {
            routine.run(UNDO, block, lanes, Routine.SCALAR);
            return steps;
          }
        }
        for (int lane = 0; lane < lanes; lane++) {
          block.set(frame.next(), lane, frame.clock().skip(block, lane, steps));
        }
        furtherSteps += (long) steps * lanes;
        sinceSprint = 0;
        cost += steps;
        return 0;
      }

      @Override
      public int lastCost() {
        return cost;
      }

      @Override
      public long furtherSteps() {
        return furtherSteps;
      }

      @Override
      public void restart(int lane) {
        positivity.restart(block, lane);
      }

      @Override
      public void show(int lane, double time) {
        double elapsed = frame.elapsed(block, lane, time);
        if (elapsed > 0) {
          block.set(length, lane, elapsed);
          if (sideStep.runLane(0, block, lane)) {
            piecewise.take(
                lane, frame.state(), block.get(frame.time(), lane), elapsed, frame.shown());
          }
        } else {
          block.copy(frame.state(), frame.shown(), lane);
        }
        positivity.checkFinite(block, diagnosis, lane, frame.shown());
      }

      @Override
      public void explain(int lane) {

        block.set(frame.next(), lane, Leap.pendingEnd(frame, block, lane));
        if (piecewise != null) {
          double start = block.get(frame.time(), lane);
          piecewise.take(
              lane, frame.state(), start, block.get(frame.next(), lane) - start, frame.ahead());
        }
        locator.accept(lane);
        positivity.check(block, diagnosis, lane, frame.clock().step(block, lane));
      }

      @Override
      public void onChangedCondition(IntConsumer action) {
        locator = action;
      }
    };
  }
}
