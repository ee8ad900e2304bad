package dev.epikernel.internal.ensemble;

import java.util.stream.LongStream;

/** The overrides of the model's inputs in each parameter set of a run. */
public interface ParameterSets {
  long size();

  /** The length of an array of overrides. */
  int inputs();

  /** Whether the sets themselves give an input its value. */
  default boolean sets(int input) {
    return false;
  }

  /** Writes all of a set's overrides. Safe to call from several threads. */
  void fill(long set, double[] overrides);

  /** Names a set in an error message; empty if it is the only one. */
  String describe(long set);

  /** A few sets with the least and greatest values, from which a step for all can be chosen. */
  LongStream extremes();
}
