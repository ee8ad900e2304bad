package dev.epikernel.internal.jit;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.lanes.Node;
import dev.epikernel.internal.lanes.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Collects a chunk's instructions. A mask is kept in memory as 1 or 0. */
final class ChunkBuilder {
  private final List<Instruction> shape = new ArrayList<>();
  private final List<Operand> operands = new ArrayList<>();
  private final Map<Node, Integer> positions = new HashMap<>();

  private final Schedule.Cuts cuts;

  ChunkBuilder(Schedule.Cuts cuts) {
    this.cuts = cuts;
  }

  boolean has(Node node) {
    return positions.containsKey(node);
  }

  void compute(Node node) {
    if (node.op() == Op.COPY) {
      positions.put(node, operand(node, 0));
    } else {
      positions.put(
          node,
          add(node.op(), operand(node, 0), operand(node, 1), operand(node, 2), node.immediate()));
    }
  }

  void constant(Node node) {
    positions.put(node, constant(Double.longBitsToDouble(node.immediate())));
  }

  void table(Node node) {
    positions.put(node, access(Op.TABLE, -1, new Operand.Values(node.numbers())));
  }

  private int constant(double value) {
    return cuts.literal()
        ? add(Op.CONSTANT, -1, -1, -1, Double.doubleToLongBits(value))
        : access(Op.TABLE, -1, new Operand.Values(DoubleColumn.of(value)));
  }

  void load(Node node, Operand.Address slot) {
    int loaded = access(slot.holdsBits() ? Op.BITS_LOAD : Op.LOAD, -1, slot);
    positions.put(
        node,
        node.op().type() == Op.Type.MASK ? add(Op.BELOW, constant(0), loaded, -1, 0) : loaded);
  }

  void store(Node node, Operand.Address slot) {
    int value = positions.get(node);
    if (node.op().type() == Op.Type.MASK) {
      value = add(Op.BLEND, value, constant(1), constant(0), 0);
    }
    access(slot.holdsBits() ? Op.BITS_STORE : Op.STORE, value, slot);
  }

  Chunk build() {
    return new Chunk(List.copyOf(shape), List.copyOf(operands), cuts.inline());
  }

  private int operand(Node node, int index) {
    return index < node.operands().size() ? positions.get(node.operands().get(index)) : -1;
  }

  private int access(Op op, int value, Operand operand) {
    operands.add(operand);
    return add(op, value, -1, -1, operands.size() - 1);
  }

  private int add(Op op, int a, int b, int c, long immediate) {
    shape.add(new Instruction(op, a, b, c, immediate));
    return shape.size() - 1;
  }
}
