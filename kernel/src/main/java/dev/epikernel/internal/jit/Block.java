package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Slot;

/** The memory of a block of lanes. Owned by one thread. */
public final class Block {
  final double[] reals;
  final long[] bits;
  private final Layout layout;
  private final int stride;

  public Block(Layout layout) {
    this.layout = layout;
    stride = layout.stride();
    reals = new double[(layout.realSlots() + layout.realScratch()) * stride];
    bits = new long[layout.flagAddress() + VectorSupport.WIDEST];
    for (int lane = 0; lane < stride; lane++) {
      bits[Graph.LANE_BIT * stride + lane] = 1L << lane;
    }
  }

  public int lanes() {
    return stride;
  }

  public double get(Slot slot, int lane) {
    return get(slot.index(), lane);
  }

  public double get(int slot, int lane) {
    return reals[slot * stride + lane];
  }

  public void set(Slot slot, int lane, double value) {
    set(slot.index(), lane, value);
  }

  public void set(int slot, int lane, double value) {
    reals[slot * stride + lane] = value;
  }

  public double[] reals() {
    return reals;
  }

  public long[] bits() {
    return bits;
  }

  /** Room for one lane's state outside the block. */
  public Parked park() {
    return new Parked(layout);
  }

  public void save(int lane, Parked to) {
    for (int slot = 0; slot < to.reals.length; slot++) {
      to.reals[slot] = reals[slot * stride + lane];
    }
    for (int slot = Graph.LANE_BIT + 1; slot < to.bits.length; slot++) {
      to.bits[slot] = bits[slot * stride + lane];
    }
  }

  public void restore(int lane, Parked from) {
    for (int slot = 0; slot < from.reals.length; slot++) {
      reals[slot * stride + lane] = from.reals[slot];
    }
    for (int slot = Graph.LANE_BIT + 1; slot < from.bits.length; slot++) {
      bits[slot * stride + lane] = from.bits[slot];
    }
  }

  /** One lane's state, kept outside a block. */
  public static final class Parked {
    private final double[] reals;
    private final long[] bits;

    private Parked(Layout layout) {
      reals = new double[layout.realSlots()];
      bits = new long[layout.bitsSlots()];
    }

    public double get(int slot) {
      return reals[slot];
    }

    public void set(int slot, double value) {
      reals[slot] = value;
    }

    /** Copies all but the random stream. */
    public void copyRealsFrom(Parked other) {
      System.arraycopy(other.reals, 0, reals, 0, reals.length);
    }
  }
}
