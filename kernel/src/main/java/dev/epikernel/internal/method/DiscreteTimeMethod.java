package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.text.Numbers;
import java.util.List;

/**
 * The discrete-time Markov chain of the textbooks: in a step of length h at most one transition
 * fires, each with probability rate × h. The number of steps until one does is geometric and is
 * drawn at once, so idle steps cost nothing.
 *
 * <p>Choose it to reproduce a published chain. For the continuous process the direct method is
 * exact.
 */
final class DiscreteTimeMethod implements Scheme {
  /** A total probability may exceed 1 by rounding. */
  private static final double CERTAIN = 1 + 1e-12;

  private final Frame frame;
  private final Routine routine;

  DiscreteTimeMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Graph graph = frame.graph;
    Draws draws = new Draws(frame);

    Pass step = new Pass(graph);
    List<Real> counts = frame.commit(step);
    EventChoice choice = new EventChoice(frame, new Rates(frame.formulas(counts), true));
    Real chance = choice.total().times(frame.clock().step());
    Real logOfIdle = LaneMath.logOfComplement(chance.min(graph.constant(1 - 0x1p-53)));
    Real idleSteps = LaneMath.floor(draws.logUniform().over(logOfIdle).abs());
    Real end = frame.clock().advance(step, idleSteps.plus(1));
    frame.schedule(
        step,
        graph.load(frame.next),
        chance.atLeast(0).and(chance.atMost(CERTAIN)).select(end, Double.NaN));
    choice.fire(draws.uniform().times(choice.total()), counts, step);

    routine = compiler.hot(draws.before(step));
  }

  @Override
  public int stepCost() {
    return routine.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    return Stepper.of(
        routine,
        block,
        lane -> {
          double step = frame.clock().step(block, lane);
          double total = diagnosis.checkRates(lane);
          Fault fault =
              diagnosis.fault(
                  lane,
                  "with a step of "
                      + Numbers.brief(step)
                      + " the probabilities of the transitions add up to "
                      + Numbers.brief(total * step)
                      + ", more than 1,",
                  List.of());
          double safe = new Pilot(frame.model, diagnosis.look(lane), Double.NaN).chainStep();
          throw new Fault(
              fault.getMessage() + "; use a step of " + Numbers.brief(safe) + " or less");
        });
  }
}
