package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import java.util.Arrays;

/** The memory of a block of lanes. Owned by one thread. */
public final class Block {
  final double[] reals;
  final long[] bits;

  /**
   * For each shape, the lanes times the entries of tables that it has run since the last report.
   */
  final long[] usage;

  private final int[] ints;
  final Layout layout;
  private final int stride;

  /** Where the first slot starts in each array; see {@link Alignment}. Always 0 with one lane. */
  int realsBase;

  int bitsBase;

  public Block(Layout layout) {
    this.layout = layout;
    stride = layout.stride();
    reals = new double[(layout.realSlots() + layout.realScratch()) * stride + VectorSupport.WIDEST];
    bits = new long[layout.flagAddress() + 2 * VectorSupport.WIDEST];
    ints = new int[layout.ints()];
    usage = new long[layout.shapes()];
    for (int lane = 0; lane < stride; lane++) {
      bits[Graph.LANE_BIT * stride + bitsBase + lane] = 1L << lane;
    }
  }

  /** The index of a lane in the first slot of {@link #bits}. */
  public int bitsIndex(int lane) {
    return bitsBase + lane;
  }

  public int lanes() {
    return stride;
  }

  public double get(Slot slot, int lane) {
    return get(slot.index(), lane);
  }

  public double get(int slot, int lane) {
    return reals[slot * stride + realsBase + lane];
  }

  public void set(Slot slot, int lane, double value) {
    set(slot.index(), lane, value);
  }

  public void set(int slot, int lane, double value) {
    reals[slot * stride + realsBase + lane] = value;
  }

  public void copy(Slots from, Slots to, int lane) {
    for (int i = 0; i < from.size(); i++) {
      set(to.at(i), lane, get(from.at(i), lane));
    }
  }

  /** In every lane. */
  public void copyAll(Slots from, Slots to) {
    System.arraycopy(
        reals,
        from.first() * stride + realsBase,
        reals,
        to.first() * stride + realsBase,
        from.size() * stride);
  }

  public boolean anyReaches(Slots slots, double value) {
    int first = slots.first() * stride + realsBase;
    for (int i = first; i < first + slots.size() * stride; i++) {
      if (reals[i] >= value) {
        return true;
      }
    }
    return false;
  }

  public void fill(Slot slot, double value) {
    Arrays.fill(
        reals, slot.index() * stride + realsBase, (slot.index() + 1) * stride + realsBase, value);
  }

  public void read(Slots from, int lane, double[] to) {
    for (int i = 0; i < from.size(); i++) {
      to[i] = get(from.at(i), lane);
    }
  }

  public void write(Slots to, int lane, double[] from) {
    for (int i = 0; i < to.size(); i++) {
      set(to.at(i), lane, from[i]);
    }
  }

  public double[] reals() {
    return reals;
  }

  public long[] bits() {
    return bits;
  }

  public int[] ints() {
    return ints;
  }
}
