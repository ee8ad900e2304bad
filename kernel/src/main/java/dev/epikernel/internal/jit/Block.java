package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;

/** The memory of a block of lanes. Owned by one thread. */
public final class Block {
  final double[] reals;
  final long[] bits;

  /**
   * For each shape, the lanes times the entries of tables that it has run since the last report.
   */
  final long[] usage;

  private final int[] ints;
  private final Layout layout;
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

  /** Room for one lane's state outside the block. */
  public Parked park() {
    return new Parked(layout);
  }

  public void save(int lane, Parked to) {
    if (ints.length > 0) {
      System.arraycopy(ints, 0, to.ints, 0, ints.length);
    }
    for (int slot = 0; slot < to.reals.length; slot++) {
      to.reals[slot] = reals[slot * stride + realsBase + lane];
    }
    for (int slot = Graph.LANE_BIT + 1; slot < to.bits.length; slot++) {
      to.bits[slot] = bits[slot * stride + bitsBase + lane];
    }
  }

  public void restore(int lane, Parked from) {
    if (ints.length > 0) {
      System.arraycopy(from.ints, 0, ints, 0, ints.length);
    }
    for (int slot = 0; slot < from.reals.length; slot++) {
      reals[slot * stride + realsBase + lane] = from.reals[slot];
    }
    for (int slot = Graph.LANE_BIT + 1; slot < from.bits.length; slot++) {
      bits[slot * stride + bitsBase + lane] = from.bits[slot];
    }
  }

  /** One lane's state, kept outside a block. */
  public static final class Parked {
    private final double[] reals;
    private final long[] bits;
    private final int[] ints;

    private Parked(Layout layout) {
      reals = new double[layout.realSlots()];
      bits = new long[layout.bitsSlots()];
      ints = new int[layout.ints()];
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
