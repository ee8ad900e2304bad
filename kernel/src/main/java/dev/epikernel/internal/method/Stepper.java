package dev.epikernel.internal.method;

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
}
