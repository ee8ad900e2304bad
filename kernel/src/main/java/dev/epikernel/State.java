package dev.epikernel;

import dev.epikernel.internal.engine.Snapshot;
import java.io.Serializable;

/**
 * A replicate at one time: its counts and parameters, and which interventions have applied.
 * Immutable.
 */
public final class State implements Serializable {
  private static final long serialVersionUID = 1;

  final Snapshot snapshot;

  State(Snapshot snapshot) {
    this.snapshot = snapshot;
  }
}
