package dev.epikernel.internal.engine;

import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.jit.VectorSupport;
import dev.epikernel.internal.jit.WarmUp;

/** Chooses the vector width for each step of one engine. Owned by one thread. */
final class Gearbox {
  /** Lane-instructions in a timed slice: enough to dwarf the cost of reading the clock. */
  private static final int SLICE = 1 << 17;

  private final WarmUp warmUp;
  private final long sliceWork;
  private boolean timing;
  private int width;
  private long sliceStart;
  private long nanos;
  private long started;

  /** {@code fixedWidth} is the width to keep to, or {@link Engine#AUTOMATIC}. */
  Gearbox(Program program, int fixedWidth) {
    warmUp = program.warmUp;
    sliceWork = Math.max(1, SLICE / Math.max(1, program.scheme.stepCost()));
    int known =
        program.lanes() == 1
            ? Routine.SCALAR
            : fixedWidth == Engine.AUTOMATIC ? warmUp.settledWidth() : fixedWidth;
    timing = known == 0;
    width = timing ? Routine.SCALAR : known;
    if (width > Routine.SCALAR) {
      // This also lets the kernel's module read the Vector API's.
      VectorSupport.width();
    }
  }

  void resume() {
    started = timing ? System.nanoTime() : 0;
  }

  void pause() {
    nanos += timing ? System.nanoTime() - started : 0;
  }

  /** The width for the next step, given the lane-steps that the engine has done so far. */
  int widthAfter(long laneSteps) {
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

  boolean usesVectors() {
    return !timing && width > Routine.SCALAR;
  }
}
