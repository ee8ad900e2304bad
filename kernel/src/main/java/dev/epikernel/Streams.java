package dev.epikernel;

import dev.epikernel.internal.lanes.ReplicateStream;

/** How the parameter sets of a sweep get their random numbers. */
public enum Streams {
  /**
   * Replicate r has the same stream in every set, so that sets can be compared with little noise.
   */
  SHARED,
  /** Every replicate of every set has a stream of its own, so that sets can be pooled. */
  INDEPENDENT;

  long seedOfSet(long seed, long set) {
    return this == SHARED ? seed : seed + ReplicateStream.mix(set);
  }
}
