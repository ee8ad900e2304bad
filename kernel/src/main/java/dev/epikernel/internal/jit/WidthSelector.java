package dev.epikernel.internal.jit;

/** Chooses the vector width for each step of one engine. Owned by one thread. */
public final class WidthSelector {
  /** The width that leaves the choice between scalar and vector code to the selector. */
  public static final int AUTOMATIC = 0;

  /** Lane-instructions in a timed slice: enough to dwarf the cost of reading the clock. */
  private static final int SLICE = 1 << 17;

  private final WarmUp warmUp;
  private final long sliceWork;
  private boolean timing;
  private int width;
  private long sliceStart;
  private long nanos;
  private long started;

  /** {@code fixedWidth} is the width to keep to, or {@link #AUTOMATIC}. */
  public WidthSelector(WarmUp warmUp, long stepCost, int lanes, int fixedWidth) {
    this.warmUp = warmUp;
    sliceWork = Math.max(1, SLICE / Math.max(1, stepCost));
    int known =
        lanes == 1 ? Routine.SCALAR : fixedWidth == AUTOMATIC ? warmUp.settledWidth() : fixedWidth;
    timing = known == 0;
    width = timing ? Routine.SCALAR : known;
    if (width > Routine.SCALAR) {
      // This also lets the kernel's module read the Vector API's.
      VectorSupport.width();
    }
  }

  public void resume() {
    started = timing ? System.nanoTime() : 0;
  }

  public void pause() {
    nanos += timing ? System.nanoTime() - started : 0;
  }

  /** The width for the next step, given the lane-steps that the engine has done so far. */
  public int widthAfter(long laneSteps) {
    if (timing && laneSteps - sliceStart >= sliceWork) {
      pause();
      width = warmUp.next(width, laneSteps - sliceStart, nanos);
      timing = warmUp.settledWidth() != width;
      sliceStart = laneSteps;
      nanos = 0;
      resume();
    }
    return width;
  }

  public boolean usesVectors() {
    return !timing && width > Routine.SCALAR;
  }
}
