package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;
import java.util.function.Supplier;

/**
 * The {@link ChainBinomial} with each draw replaced by its mean. It is the deterministic model that
 * belongs to that chain, and tends to the differential equations as the step shrinks. For those
 * themselves, RK4 is far more accurate.
 */
public final class MeanFieldMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(
          new Traits("mean-field", Traits.Timing.LEAPS, false, false), MeanFieldMethod::new);

  private final Routine routine;

  private MeanFieldMethod(Frame frame, LaneCompiler compiler) {
    Procedure code = frame.procedure();
    Supplier<Real> end =
        ChainBinomial.step(
            frame,
            code,
            new ChainBinomial.Sampler() {
              @Override
              public Real binomial(Real trials, Real probability, Real exponent) {
                return trials.times(probability);
              }

              @Override
              public Real poisson(Real mean) {
                return mean;
              }
            });
    code.each(
        frame.ahead().size(),
        () -> code.set(frame.ahead(), LaneMath.withoutSubnormals(code.get(frame.ahead()))));
    frame.schedule(code, end.get());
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
          throw diagnosis.invalidRate(lane);
        });
  }
}
