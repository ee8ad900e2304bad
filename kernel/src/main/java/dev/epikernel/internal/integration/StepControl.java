package dev.epikernel.internal.integration;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.state.Frame;

/**
 * The slots of a method that chooses its own steps.
 *
 * @param proposal the length to try next
 * @param asked what that was for the pending step, before the window cut it to its {@code length}
 * @param floors for each count, the size below which its error need not be small beside it
 * @param middle the counts half way through the pending step
 * @param lastSlopes the slopes at its end
 * @param untilReview the tries left before the lane is looked at for stiffness
 * @param stiffness the reviews in a row that found it stiff; infinite while it takes implicit steps
 */
public record StepControl(
    Slot tolerance,
    Slot proposal,
    Slot asked,
    Slot length,
    Slot end,
    Slots floors,
    Slots middle,
    Slots lastSlopes,
    Slot untilReview,
    Slot stiffness) {
  static final int BETWEEN_REVIEWS = 512;

  /**
   * The floor of a count that has left 0 behind, and so keeps its relative accuracy in any trough.
   */
  public static final double LOWEST_FLOOR = 1e-260;

  /** A count is on its way to the subnormals below this. */
  public static final double VANISHED = 1e-270;

  /** A step below this share of the time is lost in the clock's rounding. */
  public static final double UNDERFLOW = 2e-15;

  /** A step below this share of the time, or of one unit, is short enough to locate anything. */
  public static final double INSTANT = 1e-9;

  private static final double FIRST_STEP = 1e-3;

  /** Counts that rise from 0 as a high power of the time have no relative accuracy at first. */
  private static final double FIRST_FLOOR = 1e-30;

  public static StepControl reserve(Frame frame) {
    Graph graph = frame.graph();
    return new StepControl(
        frame.tolerance(),
        graph.slot(Pace.STEP),
        graph.slot(Pace.STEP),
        graph.slot(Pace.STEP),
        graph.slot(Pace.STEP),
        graph.slots(frame.compartments(), Pace.STEP),
        graph.slots(frame.state().size(), Pace.STEP),
        graph.slots(frame.state().size(), Pace.STEP),
        graph.slot(Pace.STEP),
        graph.slot(Pace.STEP));
  }

  /**
   * Readies a lane whose state has been set from outside. Its next step has no length, and only
   * finds the slopes.
   */
  public void restart(Frame frame, Block block, int lane, double population) {
    if (block.get(frame.time(), lane) == 0) {
      block.set(asked, lane, FIRST_STEP);
      block.set(untilReview, lane, BETWEEN_REVIEWS);
      block.set(stiffness, lane, 0);
    }
    block.set(proposal, lane, 0);
    for (int i = 0; i < lastSlopes.size(); i++) {
      block.set(lastSlopes.at(i), lane, 0);
    }
    for (int i = 0; i < floors.size(); i++) {
      block.set(
          floors.at(i),
          lane,
          block.get(frame.state().at(i), lane) == 0 ? FIRST_FLOOR * population : LOWEST_FLOOR);
    }
  }
}
