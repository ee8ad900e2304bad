package dev.epikernel.internal.lanes;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The values and storage of one compiled program. Equal subexpressions are one node. */
public final class Graph {
  /** The bits slot in which lane i holds {@code 1L << i}. */
  public static final int LANE_BIT = 0;

  private record Key(Op op, List<Node> operands, long immediate) {}

  private Map<Key, Node> nodes = new HashMap<>();
  private int realSlots;
  private int bitsSlots = LANE_BIT + 1;

  public Slot slot(Pace pace) {
    return new Slot(realSlots++, pace);
  }

  /** Consecutive slots. */
  public List<Slot> slots(int count, Pace pace) {
    return Stream.generate(() -> slot(pace)).limit(count).toList();
  }

  /** Reserves consecutive slots of longs and returns the first. */
  public int bitsSlots(int count) {
    bitsSlots += count;
    return bitsSlots - count;
  }

  /** Lets go of the nodes, which a compiled program has no use for. No more can be made. */
  public void seal() {
    nodes = Map.of();
  }

  public int realSlotCount() {
    return realSlots;
  }

  public int bitsSlotCount() {
    return bitsSlots;
  }

  public Real constant(double value) {
    return new Real(node(Op.CONSTANT, List.of(), Double.doubleToLongBits(value), Pace.CONSTANT));
  }

  public Mask truth(boolean value) {
    return constant(0).less(value ? 1 : 0);
  }

  /** The value that a slot holds when a pass starts. */
  public Real load(Slot slot) {
    return new Real(node(Op.LOAD, List.of(), slot.index(), slot.pace()));
  }

  Bits bits(long value) {
    return new Bits(node(Op.BITS_CONSTANT, List.of(), value, Pace.CONSTANT));
  }

  Bits loadBits(int slot) {
    return new Bits(node(Op.BITS_LOAD, List.of(), slot, Pace.STEP));
  }

  Node apply(Op op, long immediate, Node... operands) {
    Pace pace = Pace.CONSTANT;
    for (Node operand : operands) {
      pace = pace.slowerThan(operand.pace()) ? operand.pace() : pace;
    }
    return node(op, List.of(operands), immediate, pace);
  }

  private Node node(Op op, List<Node> operands, long immediate, Pace pace) {
    int id = nodes.size();
    return nodes.computeIfAbsent(
        new Key(op, operands, immediate), key -> new Node(this, id, op, operands, immediate, pace));
  }
}
