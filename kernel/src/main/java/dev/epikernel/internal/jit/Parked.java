package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Graph;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Lanes kept outside a block, without the slots that no step hands on to the next. They lie in
 * pages, each slot by slot as in a block, so a page goes in or out by a few array copies.
 */
public final class Parked {
  private final Block block;
  private final int width;
  private final int shift;

  /** The slots that are kept, and for each slot where it starts in a page. */
  private final int[] kept;

  private final int[] starts;
  private final int firstBits = Graph.LANE_BIT + 1;
  private final int bitsSlots;
  private final double[][] reals;
  private final long[][] bits;
  private final int[][] ints;

  /** Room for some lanes of a block, in pages of one lane each or as wide as the block. */
  public Parked(Block block, int size, boolean inWholePages) {
    Layout layout = block.layout;
    this.block = block;
    width = inWholePages ? block.lanes() : 1;
    shift = Integer.numberOfTrailingZeros(width);
    kept = IntStream.range(0, layout.lasting().length()).map(layout.lasting()::at).toArray();
    starts = new int[layout.realSlots()];
    Arrays.fill(starts, Integer.MIN_VALUE);
    for (int i = 0; i < kept.length; i++) {
      starts[kept[i]] = i * width;
    }
    bitsSlots = layout.bitsSlots() - firstBits;
    int pages = (size - 1) / width + 1;
    reals = new double[pages][kept.length * width];
    bits = new long[pages][bitsSlots * width];
    ints = new int[pages][layout.ints()];
  }

  public double get(int number, int slot) {
    return reals[number >> shift][starts[slot] + (number & (width - 1))];
  }

  public void set(int number, int slot, double value) {
    reals[number >> shift][starts[slot] + (number & (width - 1))] = value;
  }

  /** Copies all but the random stream. */
  public void copyReals(int from, int to) {
    double[] source = reals[from >> shift];
    double[] target = reals[to >> shift];
    for (int i = from & (width - 1), j = to & (width - 1);
        i < source.length;
        i += width, j += width) {
      target[j] = source[i];
    }
  }

  public void save(int number, int lane) {
    int stride = block.lanes();
    int place = number & (width - 1);
    double[] ownReals = reals[number >> shift];
    long[] ownBits = bits[number >> shift];
    if (block.ints().length > 0) {
      System.arraycopy(block.ints(), 0, ints[number], 0, block.ints().length);
    }
    for (int i = 0; i < kept.length; i++) {
      ownReals[(i << shift) + place] = block.reals[kept[i] * stride + block.realsBase + lane];
    }
    for (int i = 0; i < bitsSlots; i++) {
      ownBits[(i << shift) + place] = block.bits[(firstBits + i) * stride + block.bitsBase + lane];
    }
  }

  public void restore(int number, int lane) {
    int stride = block.lanes();
    int place = number & (width - 1);
    double[] ownReals = reals[number >> shift];
    long[] ownBits = bits[number >> shift];
    if (block.ints().length > 0) {
      System.arraycopy(ints[number], 0, block.ints(), 0, block.ints().length);
    }
    for (int i = 0; i < kept.length; i++) {
      block.reals[kept[i] * stride + block.realsBase + lane] = ownReals[(i << shift) + place];
    }
    for (int i = 0; i < bitsSlots; i++) {
      block.bits[(firstBits + i) * stride + block.bitsBase + lane] = ownBits[(i << shift) + place];
    }
  }

  /** Saves the whole block as the page that starts with this number. */
  public void savePage(int first) {
    for (int i = 0; i < kept.length; i++) {
      System.arraycopy(
          block.reals, kept[i] * width + block.realsBase, reals[first >> shift], i * width, width);
    }
    System.arraycopy(
        block.bits, firstBits * width + block.bitsBase, bits[first >> shift], 0, bitsSlots * width);
  }

  public void restorePage(int first) {
    for (int i = 0; i < kept.length; i++) {
      System.arraycopy(
          reals[first >> shift], i * width, block.reals, kept[i] * width + block.realsBase, width);
    }
    System.arraycopy(
        bits[first >> shift], 0, block.bits, firstBits * width + block.bitsBase, bitsSlots * width);
  }
}
