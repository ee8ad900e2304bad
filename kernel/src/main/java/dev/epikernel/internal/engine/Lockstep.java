package dev.epikernel.internal.engine;

import dev.epikernel.internal.diagnosis.Fault;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.Parked;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Grid;

/**
 * Advances a page of leaping replicates from one point of the grid to another. All take the same
 * steps, so they stay in their lanes, and none draws a step beyond the end, which resampling would
 * waste. Their paths are those that an {@link Engine} gives. Owned by one thread.
 */
final class Lockstep {
  private final Frame frame;
  private final Lanes lanes;
  private final Block block;
  private final Engine engine;
  private final Parked parked;
  private final Phase[] phases;

  /**
   * A lane in which nothing more can happen asks to step to infinity. That is harmless, unless a
   * window measures the step.
   */
  private final double wake;

  Lockstep(Frame frame, Lanes lanes, Engine engine, Parked parked, Phase[] phases) {
    this.frame = frame;
    this.lanes = lanes;
    this.engine = engine;
    this.parked = parked;
    this.phases = phases;
    block = lanes.block();
    wake = lanes.timeline == null ? Double.POSITIVE_INFINITY : Double.MAX_VALUE;
  }

  /** A condition is found to have turned true only by the step after. */
  static boolean suits(Frame frame) {
    return frame.method().leaps() && frame.system().conditions().size() == 0;
  }

  /** The whole steps from one time to another; 0 unless both are on the grid. */
  long stepsBetween(double from, double to) {
    Grid grid = lanes.grid;
    return grid.at(grid.indexAt(from)) == from && grid.at(grid.indexAt(to)) == to
        ? (long) (grid.indexAt(to) - grid.indexAt(from))
        : 0;
  }

  /**
   * Leaves the page in the block at the end. False, with the page as it was, if some lane meets an
   * intervention or a fault.
   */
  boolean advance(Work work, int first, int count, long steps, double end) {
    parked.restorePage(first);
    try {
      block.fill(frame.wake(), wake);
      long pending = 0;
      for (int lane = 0; lane < count; lane++) {
        if (!ready(lane, phases[first + lane], end)) {
          return false;
        }
        pending |= phases[first + lane] == Phase.PENDING ? 1L << lane : 0;
      }
      long flagged = engine.stepTogether(work, count) & ~pending;
      // These had taken that step already.
      for (long rest = pending; rest != 0; rest &= rest - 1) {
        int lane = Long.numberOfTrailingZeros(rest);
        parked.restore(first + lane, lane);
        block.set(frame.wake(), lane, wake);
      }
      for (long step = 1; step < steps && flagged == 0; step++) {
        flagged = engine.stepTogether(work, count);
      }
      if (flagged == 0) {
        settle(count, pending, end);
      }
      return flagged == 0;
    } catch (Fault fault) {
      // The engine will meet it too, and name the replicate.
      return false;
    }
  }

  private boolean ready(int lane, Phase phase, double end) {
    if (phase == Phase.CHANGED) {
      lanes.restart(lane);
      if (lanes.timeline != null) {
        lanes.openWindow(lane);
      }
    }
    return lanes.timeline == null
        || (block.get(frame.next(), lane) <= wake && lanes.timeline.limit(lane) > end);
  }

  private void settle(int count, long pending, double end) {
    block.copyAll(frame.ahead(), frame.state());
    block.fill(frame.time(), end);
    block.fill(frame.next(), end);
    // The clock of a lane that had come to rest was left behind.
    for (long rest = pending; rest != 0; rest &= rest - 1) {
      frame.clock().place(block, Long.numberOfTrailingZeros(rest), lanes.grid, end);
    }
    if (frame.method().stochastic() && block.anyReaches(frame.state(), 0x1p53)) {
      for (int lane = 0; lane < count; lane++) {
        lanes.diagnosis.checkCounts(lane);
      }
    }
  }
}
