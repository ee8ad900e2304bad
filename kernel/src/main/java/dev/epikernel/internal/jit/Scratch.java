package dev.epikernel.internal.jit;

import dev.epikernel.internal.columns.IntColumn;
import java.util.ArrayDeque;
import java.util.Deque;

/** Hands out the slots that carry values from one chunk to a later one. */
final class Scratch {
  private final Deque<Operand.Address> freeReals = new ArrayDeque<>();
  private final Deque<Operand.Address> freeBits = new ArrayDeque<>();
  private int reals;
  private int bits;

  Operand.Address take(boolean forBits) {
    Deque<Operand.Address> free = forBits ? freeBits : freeReals;
    if (!free.isEmpty()) {
      return free.pop();
    }
    return forBits
        ? new Operand.Address(Operand.Space.BITS_SCRATCH, IntColumn.of(bits++))
        : new Operand.Address(Operand.Space.REAL_SCRATCH, IntColumn.of(reals++));
  }

  void release(Operand.Address slot) {
    (slot.holdsBits() ? freeBits : freeReals).push(slot);
  }

  int reals() {
    return reals;
  }

  int bits() {
    return bits;
  }
}
