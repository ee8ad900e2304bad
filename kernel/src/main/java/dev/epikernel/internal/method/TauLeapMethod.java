package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.sampling.CountSampler;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;
import java.util.function.Supplier;

/**
 * Binomial tau-leaping, which for flows between compartments is the {@link ChainBinomial}. All
 * rates are those at the step's start.
 *
 * <p>The method for large populations: its cost does not depend on their size. Counts never go
 * negative, and the error is of first order in the step.
 */
public final class TauLeapMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(new Traits("tau-leap", Traits.Timing.LEAPS, true, false), TauLeapMethod::new);

  private final CountSampler sampler;

  /** Each entry but the last ends by asking for one draw. */
  private final Routine routine;

  private TauLeapMethod(Frame frame, LaneCompiler compiler) {
    sampler = new CountSampler(frame.graph(), frame.randomSlot(), compiler);
    Procedure code = frame.procedure();
    Supplier<Real> end =
        ChainBinomial.step(
            frame,
            code,
            new ChainBinomial.Sampler() {
              @Override
              public Real binomial(Real trials, Real probability, Real exponent) {
                return sampler.binomial(code, trials, probability, exponent);
              }

              @Override
              public Real poisson(Real mean) {
                return sampler.poisson(code, mean.min(code.constant(0x1p54)));
              }
            });
    Conjunction exact = new Conjunction(code);
    code.each(frame.compartments(), () -> exact.require(code.get(frame.state()).atMost(0x1p53)));
    frame.schedule(code, exact.holds().select(end.get(), Double.NaN));
    routine = compiler.hot(code);
  }

  @Override
  public long stepCost() {
    return routine.size() + routine.entries() * sampler.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    int last = routine.entries() - 1;
    return new Stepper() {
      @Override
      public long step(int lanes, int width) {
        for (int entry = 0; entry < last; entry++) {
          sampler.draw(block, lanes, width, routine.run(entry, block, lanes, width));
        }
        return routine.run(last, block, lanes, width);
      }

      @Override
      public void explain(int lane) {
        diagnosis.checkCounts(lane);
        throw diagnosis.invalidRate(lane);
      }
    };
  }
}
