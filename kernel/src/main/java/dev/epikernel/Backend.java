package dev.epikernel;

import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.jit.VectorSupport;
import java.util.Optional;

/** The kind of code that runs the lanes. It changes the speed, and never a result. */
public enum Backend {
  /** Starts with scalar code, and moves to vector code if enough work is left to repay that. */
  AUTO,
  /** The Vector API from the first step. It is slow until the JIT compiler has seen to it. */
  VECTOR,
  /** Plain Java arithmetic. */
  SCALAR;

  /** Why this JVM runs scalar code only; empty if it can run vector code. */
  public static Optional<String> whyNoVectors() {
    return VectorSupport.obstacle();
  }

  int width() {
    if (this == VECTOR && whyNoVectors().isPresent()) {
      throw new ModelException(
          "the vector back end is not available: " + whyNoVectors().orElseThrow());
    }
    return switch (this) {
      case AUTO -> Routine.AUTOMATIC;
      case VECTOR -> VectorSupport.width();
      case SCALAR -> Routine.SCALAR;
    };
  }
}
