package dev.epikernel.internal.jit;

import dev.epikernel.internal.columns.IntColumn;

/**
 * Where a program's values lie: slot s of lane i is at {@code s * stride + i} of one array of
 * doubles or one of longs. Scratch slots come last, and are no part of a lane's state.
 *
 * @param lasting the slots of doubles that one step hands on to the next
 */
public record Layout(
    int stride,
    int realSlots,
    IntColumn lasting,
    int bitsSlots,
    int ints,
    int realScratch,
    int bitsScratch,
    int shapes) {
  /** Where, after all the longs' slots, there is room for one vector to gather flags in. */
  int flagAddress() {
    return (bitsSlots + bitsScratch) * stride;
  }

  IntColumn addresses(Operand.Address operand) {
    int before =
        switch (operand.space()) {
          case REAL_SCRATCH -> realSlots;
          case BITS_SCRATCH -> bitsSlots;
          default -> 0;
        };
    return operand.slots().map(slot -> Math.multiplyExact(before + slot, stride));
  }
}
