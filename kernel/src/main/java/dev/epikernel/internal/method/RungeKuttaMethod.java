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

  private final Frame frame;
  private final Graph graph;
  private final Routine routine;
  private final Routine sideStep;
  private final Slot sideLength;

  /** The lowest value that is not remarked on; minus infinity once the lane has been warned of. */
  private final Slot floor;

  RungeKuttaMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    graph = frame.graph;
    floor = graph.slot(Pace.PARAMETER);
    sideLength = graph.slot(Pace.STEP);

    Pass step = new Pass(graph);
    List<Real> counts = frame.commit(step);
    Real time = graph.load(frame.next);
    Real end = frame.clock().advance(step, graph.constant(1));
    List<Real> after = step(counts, end.minus(time));
    store(step, frame.ahead, after);
    frame.schedule(step, time, unremarkable(counts, after).select(end, Double.NaN));
    routine = compiler.hot(List.of(step));

    Pass side = new Pass(graph);
    store(side, frame.shown, step(frame.load(frame.state), graph.load(sideLength)));
    sideStep = compiler.hot(List.of(side));
  }

  private List<Real> step(List<Real> x, Real h) {
    Real half = h.times(0.5);
    List<Real> k1 = slopes(x);
    List<Real> k2 = slopes(plus(x, half, k1));
    List<Real> k3 = slopes(plus(x, half, k2));
    Real one = graph.constant(1);
    List<Real> firstThree = plus(k1, graph.constant(2), plus(k2, one, k3));
    List<Real> k4 = slopes(plus(x, h, k3));
    return plus(x, h.times(1.0 / 6), plus(firstThree, one, k4)).stream()
        .map(LaneMath::withoutSubnormals)
        .toList();
  }

  private List<Real> slopes(List<Real> x) {
    return Slopes.at(frame, new Rates(frame.formulas(x), false));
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
    for (Transition transition : frame.model.transitions()) {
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
    return new Stepper() {
      @Override
      public long step(int lanes, int width) {
        return routine.runAll(block, lanes, width);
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
        block.set(floor, lane, least < -noise ? Double.NEGATIVE_INFINITY : -noise);
      }

      @Override
      public void show(int lane, double time) {
        double length = time - block.get(frame.time, lane);
        if (length > 0) {
          block.set(sideLength, lane, length);
          sideStep.runLane(0, block, lane);
        }
        for (int i = 0; i < frame.state.size(); i++) {
          block.set(
              frame.shown.get(i),
              lane,
              block.get((length > 0 ? frame.shown : frame.state).get(i), lane));
        }
        checkFinite(lane, frame.shown);
      }

      @Override
      public void explain(int lane) {
        double lowest = block.get(floor, lane);
        double end = frame.clock().stepEnd(block, lane);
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
        block.set(frame.next, lane, end);
      }

      private void checkFinite(int lane, List<Slot> values) {
        for (int i = 0; i < frame.compartments(); i++) {
          if (!(Math.abs(block.get(values.get(i), lane)) < 1e290)) {
            if (block.get(floor, lane) > Double.NEGATIVE_INFINITY) {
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
