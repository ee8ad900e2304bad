package dev.epikernel.internal.lanes;

import dev.epikernel.internal.columns.IntColumn;

/** Consecutive slots. */
public record Slots(int first, int size, Pace pace) {
  /** The index of one of them. */
  public int at(int position) {
    return first + position;
  }

  public IntColumn indices() {
    return IntColumn.range(first, size);
  }

  /** The first so many. */
  public Slots upTo(int count) {
    return new Slots(first, count, pace);
  }
}
