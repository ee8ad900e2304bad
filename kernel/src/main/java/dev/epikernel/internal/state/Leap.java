package dev.epikernel.internal.state;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import java.util.function.Supplier;

/** A step of the grid, cut short at the end of the window. */
public record Leap(Supplier<Real> end, Supplier<Real> length, Supplier<Real> middle) {
  /** Moves the clock of a lane that has committed its step on, to the end of the one after it. */
  public static Leap next(Frame frame, Procedure code) {
    StepClock clock = frame.clock();
    Real start = code.get(frame.time());
    Real gridStart = clock.stepEnd(code);
    Real whole = clock.advance(code, code.constant(1));
    Real end = frame.window().map(open -> whole.min(code.get(open.limit()))).orElse(whole);
    // A whole step has the same length to the bit, wherever it lies.
    Real length =
        frame.window().isPresent() || !frame.method().leaps()
            ? start
                .equalTo(gridStart)
                .and(end.equalTo(whole))
                .select(clock.step(), end.minus(start))
            : clock.step();
    return new Leap(
        code.carry(end),
        code.carry(length),
        code.carry(frame.inside(start.plus(length.times(0.5)))));
  }

  /** The end of the leap that a lane has pending. */
  public static double pendingEnd(Frame frame, Block block, int lane) {
    return Math.min(
        frame.clock().stepEnd(block, lane),
        frame.window().isPresent()
            ? block.get(frame.window().get().limit(), lane)
            : Double.POSITIVE_INFINITY);
  }
}
