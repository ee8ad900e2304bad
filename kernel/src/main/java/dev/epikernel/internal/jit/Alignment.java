package dev.epikernel.internal.jit;

/**
 * Starts a block's slots on a cache line. A vector that straddles two lines costs two accesses,
 * which makes a step about a quarter slower. Java does not tell where an array lies, so each of the
 * eight starts is timed. The choice changes no result. Owned by one thread.
 */
public final class Alignment {
  private static final int ROUNDS = 2;

  /** A block of more doubles waits for memory however it is aligned. */
  private static final int LARGEST = 1 << 19;

  private final Block block;
  private final WarmUp code;
  private final double[] reals;
  private final long[] bits;

  public Alignment(Block block, WarmUp code) {
    this.block = block;
    this.code = code;
    boolean worthwhile = block.lanes() > 1 && block.reals.length <= LARGEST;
    reals = new double[worthwhile ? block.reals.length - VectorSupport.WIDEST : 0];
    bits = new long[worthwhile ? block.bits.length - VectorSupport.WIDEST : 0];
  }

  /** Moves what the block holds to the start at which code of this width runs fastest. */
  public void choose(int width) {
    if (reals.length > 0) {
      System.arraycopy(block.reals, block.realsBase, reals, 0, reals.length);
      System.arraycopy(block.bits, block.bitsBase, bits, 0, bits.length);
      block.realsBase = fastest(false, width);
      block.bitsBase = fastest(true, width);
      System.arraycopy(reals, 0, block.reals, block.realsBase, reals.length);
      System.arraycopy(bits, 0, block.bits, block.bitsBase, bits.length);
    }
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
      long nanos = code.rehearse(block, width);
      best = nanos < least ? base : best;
      least = Math.min(least, nanos);
    }
    return best;
  }
}
