package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.diagnosis.Fault;
import dev.epikernel.internal.diagnosis.Pilot;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.sampling.EventDraws;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.text.Numbers;
import java.util.List;
import java.util.function.Supplier;

/**
 * The discrete-time Markov chain of the textbooks: in a step of length h at most one transition
 * fires, each with probability rate × h. The number of steps until one does is geometric and is
 * drawn at once, so idle steps cost nothing.
 *
 * <p>Choose it to reproduce a published chain. For the continuous process the direct method is
 * exact.
 */
public final class DiscreteTimeMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(new Traits("dtmc", Traits.Timing.CHAIN, true, false), DiscreteTimeMethod::new);

  private final Frame frame;
  private final Routine routine;

  private DiscreteTimeMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Procedure code = frame.procedure();
    EventDraws draws = EventDraws.draw(code, frame.randomSlot());
    frame.commit(code);
    Real length = frame.clock().step();
    if (frame.thins()) {
      Thinning thinning = new Thinning(frame, code);
      // A step may have begun before the window did.
      Real from = code.get(frame.window().orElseThrow().from()).minus(length).max(code.constant(0));
      Real bound = thinning.bound(from).min(code.constant(1).over(length));
      Real end = firstSuccess(code, draws, bound.times(length));
      thinning.propose(
          end,
          end.minus(length.times(0.5)),
          draws.uniform().times(bound),
          code.constant(Rates.CERTAIN).over(length));
    } else {
      EventChoice choice = new EventChoice(frame, frame.formulas(code));
      Real chance = choice.total().times(length);
      Supplier<Real> end =
          code.carry(
              chance
                  .atLeast(0)
                  .and(chance.atMost(Rates.CERTAIN))
                  .select(firstSuccess(code, draws, chance), Double.NaN));
      choice.fire(draws.uniform().times(choice.total()));
      frame.schedule(code, frame.unlessTriggered(code, end.get()));
    }
    routine = compiler.hot(code);
  }

  /** The end of the first step in which something of this chance happens. */
  private Real firstSuccess(Procedure code, EventDraws draws, Real chance) {
    Real logOfIdle = LaneMath.logOfComplement(chance.min(chance.constant(1 - 0x1p-53)));
    return frame
        .clock()
        .advance(code, LaneMath.floor(draws.logUniform().over(logOfIdle).abs()).plus(1));
  }

  @Override
  public long stepCost() {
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
          double safe = new Pilot(frame.model(), diagnosis.look(lane), Double.NaN).chainStep();
          throw new Fault(
              fault.getMessage() + "; use a step of " + Numbers.brief(safe) + " or less");
        });
  }
}
