package dev.epikernel.internal.method;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.Routine;
import java.util.function.IntConsumer;

/** Moves the lanes of one block. Owned by one thread. */
public interface Stepper {
  /**
   * Commits the pending step of the first {@code lanes} lanes and works out the next. Returns the
   * lanes whose next step is past their waking time, or is not later than their current time, which
   * is how a fault shows.
   */
  long step(int lanes, int width);

  /**
   * Looks into a lane whose next step is not later than its current time. Returns if that is
   * harmless, and otherwise throws a {@link Fault}.
   */
  void explain(int lane);

  /** Gives a method that moves within its steps the means to cut one where a condition changes. */
  default void onChangedCondition(IntConsumer locator) {}

  /** Forgets what it knows of a lane, whose state has been set from outside. */
  default void restart(int lane) {}

  /**
   * Fills the frame's shown slots for a time within the pending step, if they are not the state.
   */
  default void show(int lane, double time) {}

  /** The work of the last call of {@link #step}, in units of {@link Scheme#stepCost}. */
  default int lastCost() {
    return 1;
  }

  /** The events so far beyond one for each lane in each call of {@link #step}. */
  default long furtherSteps() {
    return 0;
  }

  /** The stepper of a method whose step is one routine. */
  static Stepper of(Routine routine, Block block, IntConsumer explanation) {
    return new Stepper() {
      @Override
      public long step(int lanes, int width) {
        return routine.runAll(block, lanes, width);
      }

      @Override
      public void explain(int lane) {
        explanation.accept(lane);
      }
    };
  }
}
