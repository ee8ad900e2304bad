package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;

/** A simulation method as compiled for one model. Shared between threads. */
public interface Scheme {
  /** The number of instructions in a step of one lane, roughly. */
  long stepCost();

  /** The method at work on one block. */
  Stepper stepper(Block block, Diagnosis diagnosis);
}
