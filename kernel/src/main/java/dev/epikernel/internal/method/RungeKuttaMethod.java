package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Product;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Transition;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * The classical fourth-order Runge-Kutta method, on the equations dx/dt = the sum of each
 * transition's change times its rate. One lane is one parameter set.
 *
 * <p>A row between two steps comes from a side step to its time, which the run does not go on from.
 */
final class RungeKuttaMethod implements Scheme {
  /** A count or a flow in one step may be negative by this share of the population, as rounding. */
  private static final double NOISE = 1e-12;

  // The entries of the routine.
  private static final int BEGIN = 0;
  private static final int STAGES = 1;
  private static final int MARK = 2;
  private static final int UNDO = 3;

  private static final int SHORTEST_SPRINT = 16;

  /** Values on their way to the subnormals are cleared at every this many steps of the grid. */
  private static final int CLEARING = 512;

  private final Frame frame;
  private final Graph graph;
  private final Routine routine;
  private final Routine sideStep;
  private final Slot length;

  /** The lowest value that is not remarked on; minus infinity once the lane has been warned of. */
  private final Slot floor;

  RungeKuttaMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    graph = frame.graph;
    floor = graph.slot(Pace.PARAMETER);
    length = graph.slot(Pace.STEP);

    Pass begin = new Pass(graph);
    Mask clears = frame.clock().isAtMultipleOf(CLEARING);
    store(
        begin,
        frame.ahead,
        frame.commit(begin).stream()
            .map(count -> clears.select(LaneMath.withoutSubnormals(count), count))
            .toList());
    Real time = graph.load(frame.next);
    Frame.Leap leap = frame.leap(begin);
    begin.store(length, leap.length());
    frame.schedule(begin, time, leap.end());

    Pass stages = new Pass(graph);
    List<Real> after = step(frame.load(frame.ahead), graph.load(length));
    store(stages, frame.ahead, after);
    Mask unchanged =
        frame
            .window
            .map(
                window ->
                    window.unchanged(frame.formulas(after, frame.inside(graph.load(frame.next)))))
            .orElse(graph.truth(true));
    stages.flag(unremarkable(frame.load(frame.ahead), after).and(unchanged).not());

    Pass mark = new Pass(graph).store(length, frame.clock().step());
    store(mark, frame.shown, frame.load(frame.ahead));
    Pass undo = new Pass(graph);
    store(undo, frame.ahead, frame.load(frame.shown));
    routine = compiler.hot(List.of(begin, stages, mark, undo));

    Pass side = new Pass(graph);
    store(side, frame.shown, step(frame.load(frame.state), graph.load(length)));
    sideStep = compiler.hot(List.of(side));
  }

  private List<Real> step(List<Real> x, Real h) {
    Real half = h.times(0.5);
    Real one = graph.constant(1);
    Real time = graph.load(frame.time);
    List<Real> k1 = slopes(x, time);
    List<Real> k2 = slopes(plus(x, half, k1), time.plus(half));
    // Each slope joins the sum at once, so that few values are alive at a time.
    List<Real> sum = plus(k2, graph.constant(0.5), k1);
    List<Real> k3 = slopes(plus(x, half, k2), time.plus(half));
    Real third = h.times(1.0 / 3);
    List<Real> allButLast = plus(x, third, plus(sum, one, k3));
    List<Real> k4 = slopes(plus(x, h, k3), time.plus(h));
    return plus(allButLast, third.times(0.5), k4);
  }

  private List<Real> slopes(List<Real> x, Real time) {
    return Slopes.at(frame, new Rates(frame.formulas(x, frame.inside(time)), false));
  }

  private static List<Real> plus(List<Real> x, Real factor, List<Real> y) {
    return IntStream.range(0, x.size())
        .mapToObj(i -> x.get(i).plus(factor.times(y.get(i))))
        .toList();
  }

  private static void store(Pass pass, List<Slot> slots, List<Real> values) {
    IntStream.range(0, slots.size()).forEach(i -> pass.store(slots.get(i), values.get(i)));
  }

  /** Where no rate is negative before the step, and no count negative or NaN after it. */
  private Mask unremarkable(List<Real> before, List<Real> after) {
    Rates rates = new Rates(frame.formulas(before), false);
    Mask coefficients = graph.truth(true);
    Mask fine = graph.truth(true);
    for (Transition transition :
        frame.model.signed() ? List.<Transition>of() : frame.model.transitions()) {
      Product rate = rates.product(transition.rate());
      if (rate.signed()) {
        fine = fine.and(graph.load(floor).over(frame.clock().step()).atMost(rate.value()));
      } else {
        coefficients = coefficients.and(rate.coefficient().atLeast(0));
      }
    }
    // A negative coefficient raises the floor out of reach, at no cost to the step.
    Real lowest = coefficients.select(graph.load(floor), Double.POSITIVE_INFINITY);
    for (int i = 0; i < frame.compartments(); i++) {
      fine = fine.and(lowest.atMost(after.get(i)));
    }
    return fine;
  }

  @Override
  public int stepCost() {
    return routine.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    boolean sprints =
        frame.outbreak.isEmpty() && !frame.timed && frame.model.conditions().isEmpty();
    return new Stepper() {
      private IntConsumer locator = lane -> {};
      private int rest;
      private long sinceSprint;
      private long furtherSteps;

      @Override
      public long step(int lanes, int width) {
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
          block.set(frame.next, Long.numberOfTrailingZeros(left), Double.NaN);
        }
        return flagged | faulty;
      }

      @Override
      public void rehearse(int lanes, int width) {
        routine.run(STAGES, block, lanes, width);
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
                              block.get(frame.next, lane),
                              block.get(frame.wake, lane)));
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
          block.set(frame.next, lane, frame.clock().skip(block, lane, steps));
        }
        furtherSteps += (long) steps * lanes;
        sinceSprint = 0;
        return 0;
      }

      @Override
      public long furtherSteps() {
        return furtherSteps;
      }

      @Override
      public void restart(int lane) {
        double population = 0;
        double least = 0;
        for (int i = 0; i < frame.compartments(); i++) {
          population += Math.abs(block.get(frame.state.get(i), lane));
          least = Math.min(least, block.get(frame.state.get(i), lane));
        }
        double noise = NOISE * (population > 0 ? population : 1);
        block.set(
            floor,
            lane,
            least < -noise || frame.model.signed() ? Double.NEGATIVE_INFINITY : -noise);
      }

      @Override
      public void show(int lane, double time) {
        double elapsed =
            frame.window.isPresent() && block.get(frame.window.get().stopped, lane) > 0
                ? 0
                : time - block.get(frame.time, lane);
        if (elapsed > 0) {
          block.set(length, lane, elapsed);
          sideStep.runLane(0, block, lane);
        }
        for (int i = 0; i < frame.state.size(); i++) {
          block.set(
              frame.shown.get(i),
              lane,
              block.get((elapsed > 0 ? frame.shown : frame.state).get(i), lane));
        }
        checkFinite(lane, frame.shown);
      }

      @Override
      public void explain(int lane) {
        double lowest = block.get(floor, lane);
        block.set(frame.next, lane, frame.leapEnd(block, lane));
        locator.accept(lane);
        double end = block.get(frame.next, lane);
        // Once a count has gone negative, a bad rate is more likely the step's fault than the
        // model's.
        if (lowest > Double.NEGATIVE_INFINITY) {
          diagnosis.checkSignedRates(lane, lowest / frame.clock().step(block, lane));
        }
        checkFinite(lane, frame.ahead);
        for (int i = 0; i < frame.compartments(); i++) {
          if (block.get(frame.ahead.get(i), lane) < lowest) {
            diagnosis.warnOfNegative(i, end);
            block.set(floor, lane, Double.NEGATIVE_INFINITY);
            diagnosis.refresh(lane);
            break;
          }
        }
      }

      @Override
      public void onChangedCondition(IntConsumer action) {
        locator = action;
      }

      private void checkFinite(int lane, List<Slot> values) {
        for (int i = 0; i < frame.compartments(); i++) {
          if (!(Math.abs(block.get(values.get(i), lane)) < 1e290)) {
            if (block.get(floor, lane) > Double.NEGATIVE_INFINITY || frame.model.signed()) {
              diagnosis.checkSignedRates(lane, Double.NEGATIVE_INFINITY);
            }
            Fault fault =
                diagnosis.fault(
                    lane,
                    frame.model.compartments().get(i).name() + " stops being finite",
                    List.of(new Transition.Part(i, 1)));
            throw new Fault(
                fault.getMessage()
                    + "; try a smaller step than "
                    + Numbers.brief(frame.clock().step(block, lane)));
          }
        }
      }
    };
  }
}
