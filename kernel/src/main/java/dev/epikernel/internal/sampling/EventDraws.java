package dev.epikernel.internal.sampling;

import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.LaneRandom;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;

/**
 * The two random numbers of an event.
 *
 * @param logUniform minus a standard exponential variate; never 0
 * @param uniform strictly between 0 and 1
 */
public record EventDraws(Real logUniform, Real uniform) {
  /** Draws in passes of their own, and returns the numbers as the rest of the step sees them. */
  public static EventDraws draw(Procedure code, int randomSlot) {
    Slot first = code.graph().slot(Pace.STEP);
    Slot second = code.graph().slot(Pace.STEP);
    LaneRandom random = new LaneRandom(code, randomSlot);
    code.set(first, random.uniform());
    code.set(second, random.uniform());
    random.save();
    code.cut();
    code.set(first, LaneMath.logOfNormal(code.get(first)));
    code.cut();
    return new EventDraws(code.get(first), code.get(second));
  }
}
