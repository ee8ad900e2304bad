package dev.epikernel.internal.engine;

import dev.epikernel.internal.spec.Definition;
import java.io.Serializable;
import java.util.function.IntPredicate;

/** A replicate at one time, in a form that any program of its model can go on from. */
public final class Snapshot implements Serializable {
  private static final long serialVersionUID = 1;

  /** Since the start. */
  public final double time;

  private final double[] overrides;

  /** The parameters that no longer have their starting values; NaN for the others. */
  final double[] changed;

  final double[] counts;
  final double[] memory;

  Snapshot(double time, double[] overrides, double[] changed, double[] counts, double[] memory) {
    this.time = time;
    this.overrides = overrides;
    this.changed = changed;
    this.counts = counts;
    this.memory = memory;
  }

  public boolean fits(Definition model) {
    return counts.length == model.compartments().size()
        && changed.length == model.parameters().size();
  }

  /** Writes the overrides that it started with, but for those that are to be kept. */
  public void fill(double[] inputs, IntPredicate kept) {
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = kept.test(i) ? inputs[i] : overrides[i];
    }
  }
}
