package dev.epikernel.internal.lanes;

import org.apache.commons.rng.UniformRandomProvider;

/** One lane's xoshiro256++, for seeding it and for drawing from it outside generated code. */
public final class ReplicateStream implements UniformRandomProvider {
  /** The number of longs of state. */
  public static final int WORDS = 4;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final long[] bits;
  private final int first;
  private final int stride;
  private int at;

  /** A view of the {@link #WORDS} slots from {@code firstSlot}, at first on lane 0. */
  public ReplicateStream(long[] bits, int firstSlot, int stride) {
    this.bits = bits;
    this.stride = stride;
    first = firstSlot * stride;
    at = first;
  }

  public ReplicateStream onLane(int lane) {
    at = first + lane;
    return this;
  }

  /**
   * Starts the stream of (seed, replicate). The mixing is invertible, so no two pairs share a
   * state, and every word depends on both numbers.
   */
  public void seed(long seed, long replicate) {
    long ofSeed = mix(seed + GOLDEN_RATIO);
    long ofBoth = mix(ofSeed + replicate * GOLDEN_RATIO);
    long again = mix(ofSeed ^ mix(ofBoth + GOLDEN_RATIO));
    bits[at] = ofBoth;
    bits[at + stride] = again;
    bits[at + 2 * stride] = mix(ofBoth - GOLDEN_RATIO);
    bits[at + 3 * stride] = mix(again + GOLDEN_RATIO);
  }

  @Override
  public long nextLong() {
    long s0 = bits[at];
    long s1 = bits[at + stride];
    long s3 = bits[at + 3 * stride];
    long even = bits[at + 2 * stride] ^ s0;
    long odd = s3 ^ s1;
    bits[at] = s0 ^ odd;
    bits[at + stride] = s1 ^ even;
    bits[at + 2 * stride] = even ^ (s1 << 17);
    bits[at + 3 * stride] = Long.rotateLeft(odd, 45);
    return Long.rotateLeft(s0 + s3, 23) + s0;
  }

  /** Stafford's thirteenth 64-bit finaliser, the one in SplitMix64. */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }
}
