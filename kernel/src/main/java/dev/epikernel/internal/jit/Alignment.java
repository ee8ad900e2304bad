package dev.epikernel.internal.jit;

import java.util.function.IntConsumer;

/**
 * Starts a block's slots on a cache line. A vector that straddles two lines costs two accesses,
 * which makes a step about a quarter slower. Java does not tell where an array lies, so each of the
 * eight starts is timed. The choice changes no result. Owned by one thread.
 */
public final class Alignment {
  private static final int ROUNDS = 2;
  private static final int RUNS_TIMED = 3;

  private final Block block;
  private final IntConsumer rehearsal;

  /** {@code rehearsal} runs vector code of a given width on the block. */
  public Alignment(Block block, IntConsumer rehearsal) {
    this.block = block;
    this.rehearsal = rehearsal;
  }

  /** Destroys what the block holds. */
  public void choose(int width) {
    block.realsBase = fastest(false, width);
    block.bitsBase = fastest(true, width);
    block.numberLanes();
  }

  private int fastest(boolean ofBits, int width) {
    int best = 0;
    long least = Long.MAX_VALUE;
    for (int trial = 0; trial < ROUNDS * VectorSupport.WIDEST; trial++) {
      int base = trial % VectorSupport.WIDEST;
      if (ofBits) {
        block.bitsBase = base;
      } else {
        block.realsBase = base;
      }
      long start = System.nanoTime();
      for (int run = 0; run < RUNS_TIMED; run++) {
        rehearsal.accept(width);
      }
      long nanos = System.nanoTime() - start;
      best = nanos < least ? base : best;
      least = Math.min(least, nanos);
    }
    return best;
  }
}
