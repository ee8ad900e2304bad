package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.sampling.EventDraws;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;
import java.util.function.Supplier;

/**
 * Gillespie's direct method (J. Phys. Chem. 81, 1977): wait an exponential time at the total rate,
 * then fire one transition, chosen in proportion to its rate.
 *
 * <p>Exact, and the fastest choice for small models. An event costs two draws and time in
 * proportion to the size of the model.
 */
public final class DirectMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(new Traits("direct", Traits.Timing.EVENTS, true, false), DirectMethod::new);

  private final Frame frame;
  private final Routine routine;

  private DirectMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Procedure code = frame.procedure();
    EventDraws draws = EventDraws.draw(code, frame.randomSlot());
    frame.commit(code);
    if (frame.thins()) {
      Thinning thinning = new Thinning(frame, code);
      Real bound = thinning.bound(code.get(frame.window().orElseThrow().from()));
      Real candidate = code.get(frame.time()).minus(draws.logUniform().over(bound));
      thinning.propose(
          candidate, candidate, draws.uniform().times(bound), code.constant(Rates.LIMIT));
    } else {
      EventChoice choice = new EventChoice(frame, frame.formulas(code));
      Supplier<Real> end =
          code.carry(code.get(frame.time()).minus(draws.logUniform().over(choice.total())));
      choice.fire(draws.uniform().times(choice.total()));
      frame.schedule(code, frame.unlessTriggered(code, end.get()));
    }
    routine = compiler.hot(code);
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
          if (diagnosis.checkRates(lane) == 0) {
            // A total of -0 sends the clock to minus infinity.
            block.set(frame.next(), lane, Double.POSITIVE_INFINITY);
          } else if (block.get(frame.next(), lane) != block.get(frame.time(), lane)) {
            throw diagnosis.invalidRate(lane);
          }
        });
  }
}
