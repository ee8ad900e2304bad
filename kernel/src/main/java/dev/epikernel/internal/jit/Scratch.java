package dev.epikernel.internal.jit;

import java.util.ArrayDeque;
import java.util.Deque;

/** Hands out the slots that carry values from one chunk to a later one. */
final class Scratch {
  private final Deque<Operand> freeReals = new ArrayDeque<>();
  private final Deque<Operand> freeBits = new ArrayDeque<>();
  private int reals;
  private int bits;

  Operand take(boolean forBits) {
    Deque<Operand> free = forBits ? freeBits : freeReals;
    if (!free.isEmpty()) {
      return free.pop();
    }
    return forBits
        ? new Operand(Operand.Kind.BITS_SCRATCH, bits++)
        : new Operand(Operand.Kind.REAL_SCRATCH, reals++);
  }

  void release(Operand slot) {
    (slot.holdsBits() ? freeBits : freeReals).push(slot);
  }

  int reals() {
    return reals;
  }

  int bits() {
    return bits;
  }
}
