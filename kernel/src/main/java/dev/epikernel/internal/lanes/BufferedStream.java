package dev.epikernel.internal.lanes;

import org.apache.commons.rng.UniformRandomProvider;

/**
 * The stream of a one-lane block, drawn many numbers at a time with its state in registers; see
 * {@link ReplicateStream}.
 */
public final class BufferedStream implements UniformRandomProvider {
  private final long[] bits;
  private final int first;
  private final ReplicateStream single;
  private int next;
  private int end;

  public BufferedStream(long[] bits, int firstSlot) {
    this.bits = bits;
    first = firstSlot;
    single = new ReplicateStream(bits, firstSlot, 1);
  }

  /**
   * Fills a stretch of the block's longs. Those from {@code served} on are the next that this
   * gives.
   */
  public void fill(int from, int served, int to) {
    long[] block = bits;
    long s0 = block[first];
    long s1 = block[first + 1];
    long s2 = block[first + 2];
    long s3 = block[first + 3];
    for (int i = from; i < to; i++) {
      block[i] = Long.rotateLeft(s0 + s3, 23) + s0;
      long even = s2 ^ s0;
      long odd = s3 ^ s1;
      s2 = even ^ (s1 << 17);
      s1 ^= even;
      s0 ^= odd;
      s3 = Long.rotateLeft(odd, 45);
    }
    block[first] = s0;
    block[first + 1] = s1;
    block[first + 2] = s2;
    block[first + 3] = s3;
    next = served;
    end = to;
  }

  @Override
  public long nextLong() {
    return next < end ? bits[next++] : single.nextLong();
  }
}
