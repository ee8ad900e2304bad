package dev.epikernel.internal.lanes;

import dev.epikernel.internal.columns.Column;
import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.agrona.collections.Long2ObjectHashMap;

/** The values and storage of one compiled program. Equal subexpressions are one node. */
public final class Graph {
  /** The bits slot in which lane i holds {@code 1L << i}. */
  public static final int LANE_BIT = 0;

  /** The nodes by a hash of their contents; where two collide, the later takes the next hash. */
  private Long2ObjectHashMap<Node> nodes = new Long2ObjectHashMap<>();

  private final BitSet temporary = new BitSet();
  private int realSlots;
  private int ints;
  private int bitsSlots = LANE_BIT + 1;

  public Slot slot(Pace pace) {
    return new Slot(realSlots++, pace);
  }

  public Slots slots(int count, Pace pace) {
    realSlots += count;
    return new Slots(realSlots - count, count, pace);
  }

  /** Slots that each step writes before it reads them, so that a lane can be moved without them. */
  public Slots temporarySlots(int count) {
    temporary.set(realSlots, realSlots + count);
    return slots(count, Pace.STEP);
  }

  public Slot temporarySlot() {
    return new Slot(temporarySlots(1).first(), Pace.STEP);
  }

  /** All other slots of doubles. */
  public IntColumn lastingSlots() {
    return IntColumn.of(
        IntStream.range(0, realSlots).filter(slot -> !temporary.get(slot)).toArray());
  }

  /** Reserves consecutive slots of longs and returns the first. */
  public int bitsSlots(int count) {
    bitsSlots += count;
    return bitsSlots - count;
  }

  /** Reserves consecutive ints, which only a block of one lane has, and returns the first. */
  public int ints(int count) {
    ints += count;
    return ints - count;
  }

  /** Lets go of the nodes, which a compiled program has no use for. No more can be made. */
  public void seal() {
    nodes = null;
  }

  public int realSlotCount() {
    return realSlots;
  }

  public int intCount() {
    return ints;
  }

  public int bitsSlotCount() {
    return bitsSlots;
  }

  public Real constant(double value) {
    return new Real(
        node(Op.CONSTANT, List.of(), Double.doubleToLongBits(value), null, Pace.CONSTANT));
  }

  public Mask truth(boolean value) {
    return constant(0).less(value ? 1 : 0);
  }

  /** The value that a slot holds when a pass starts. */
  public Real load(Slot slot) {
    return load(IntColumn.of(slot.index()), slot.pace());
  }

  Real load(IntColumn slots, Pace pace) {
    return new Real(node(Op.LOAD, List.of(), 0, slots, pace));
  }

  Real table(DoubleColumn numbers) {
    return numbers.isUniform()
        ? constant(numbers.at(0))
        : new Real(node(Op.TABLE, List.of(), 0, numbers, Pace.CONSTANT));
  }

  Bits bits(long value) {
    return new Bits(node(Op.BITS_CONSTANT, List.of(), value, null, Pace.CONSTANT));
  }

  Bits loadBits(int slot) {
    return new Bits(node(Op.BITS_LOAD, List.of(), 0, IntColumn.of(slot), Pace.STEP));
  }

  /** A store, or the copy that goes with one. */
  Node access(Op op, IntColumn slots, Node value) {
    return node(op, List.of(value), 0, slots, value.pace());
  }

  Node apply(Op op, long immediate, Node... operands) {
    Pace pace = Pace.CONSTANT;
    for (Node operand : operands) {
      pace = pace.slowerThan(operand.pace()) ? operand.pace() : pace;
    }
    return node(op, List.of(operands), immediate, null, pace);
  }

  private Node node(Op op, List<Node> operands, long immediate, Column column, Pace pace) {
    long hash = mix(mix(op.name().hashCode(), immediate), column == null ? 0 : column.hashCode());
    for (int i = 0; i < operands.size(); i++) {
      hash = mix(hash, operands.get(i).id());
    }
    for (Node known; (known = nodes.get(hash)) != null; hash++) {
      if (known.is(op, operands, immediate, column, pace)) {
        return known;
      }
    }
    Node node = new Node(this, nodes.size(), op, operands, immediate, column, pace);
    nodes.put(hash, node);
    return node;
  }

  private static long mix(long hash, long value) {
    return (Long.rotateLeft(hash, 29) + value) * 0x9E3779B97F4A7C15L;
  }
}
