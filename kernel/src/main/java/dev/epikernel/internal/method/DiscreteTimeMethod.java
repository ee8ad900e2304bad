package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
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
  static final double CERTAIN = 1 + 1e-12;

  private final Frame frame;
  private final Routine routine;

  DiscreteTimeMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Graph graph = frame.graph;
    Draws draws = new Draws(frame);

    Pass step = new Pass(graph);
    List<Real> counts = frame.commit(step);
    Real length = frame.clock().step();
    Real end;
    Mask fine;
    List<Pass> rest = List.of();
    if (frame.thins()) {
      Thinning thinning = new Thinning(frame, counts);
      Real bound = thinning.bound().min(graph.constant(1).over(length));
      end = firstSuccess(step, draws, bound.times(length));
      fine = thinning.goesOn();
      rest =
          thinning.decide(
              step,
              end.minus(length.times(0.5)),
              draws.uniform().times(bound),
              graph.constant(CERTAIN).over(length));
    } else {
      EventChoice choice = new EventChoice(frame, new Rates(frame.formulas(counts), true));
      Real chance = choice.total().times(length);
      end = firstSuccess(step, draws, chance);
      fine = chance.atLeast(0).and(chance.atMost(CERTAIN));
      choice.fire(draws.uniform().times(choice.total()), counts, step);
    }
    frame.schedule(
        step, graph.load(frame.next), frame.unlessTriggered(counts, fine.select(end, Double.NaN)));
    routine = compiler.hot(draws.before(step, rest));
  }

  /** The end of the first step in which something of this chance happens. */
  private Real firstSuccess(Pass step, Draws draws, Real chance) {
    Real logOfIdle = LaneMath.logOfComplement(chance.min(chance.constant(1 - 0x1p-53)));
    return frame
        .clock()
        .advance(step, LaneMath.floor(draws.logUniform().over(logOfIdle).abs()).plus(1));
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
