package dev.epikernel.internal.lanes;

import java.util.Arrays;

/**
 * Each lane's own xoshiro256++ (Blackman and Vigna, ACM TOMS 47(4), 2021), as one pass draws from
 * it. The pass must {@link #save} it after its last draw.
 */
public final class LaneRandom {
  private final Procedure code;
  private final int firstSlot;
  private final Bits[] state = new Bits[ReplicateStream.WORDS];

  public LaneRandom(Procedure code, int firstSlot) {
    this.code = code;
    this.firstSlot = firstSlot;
    Arrays.setAll(state, word -> code.graph().loadBits(firstSlot + word));
  }

  /** The top 52 bits of the next output, as the midpoint of one of 2^52 cells of (0, 1). */
  public Real uniform() {
    return next().shiftRight(12).or(Double.doubleToLongBits(1)).asReal().minus(1 - 0x1p-53);
  }

  public void save() {
    for (int word = 0; word < state.length; word++) {
      code.setBits(firstSlot + word, state[word]);
    }
  }

  private Bits next() {
    Bits output = state[0].plus(state[3]).rotateLeft(23).plus(state[0]);
    Bits shifted = state[1].shiftLeft(17);
    Bits even = state[2].xor(state[0]);
    Bits odd = state[3].xor(state[1]);
    state[1] = state[1].xor(even);
    state[0] = state[0].xor(odd);
    state[2] = even.xor(shifted);
    state[3] = odd.rotateLeft(45);
    return output;
  }
}
