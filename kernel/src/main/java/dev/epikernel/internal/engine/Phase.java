package dev.epikernel.internal.engine;

/** Where a paused replicate stands in its step. */
enum Phase {
  /** Its state or parameters have been set, so it must be restarted. */
  CHANGED,
  /** It is at the end of a leap, and has not yet drawn the next. */
  SETTLED,
  /** It has drawn its next step. */
  PENDING
}
