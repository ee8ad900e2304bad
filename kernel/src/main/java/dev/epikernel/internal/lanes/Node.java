package dev.epikernel.internal.lanes;

import java.util.List;

/** One operation in a {@link Graph}. Nodes are unique, so identity is equality. */
public final class Node {
  final Graph graph;
  private final int id;
  private final Op op;
  private final List<Node> operands;
  private final long immediate;
  private final Pace pace;

  Node(Graph graph, int id, Op op, List<Node> operands, long immediate, Pace pace) {
    this.graph = graph;
    this.id = id;
    this.op = op;
    this.operands = operands;
    this.immediate = immediate;
    this.pace = pace;
  }

  /** The order of creation, in which every node follows its operands. */
  public int id() {
    return id;
  }

  public Op op() {
    return op;
  }

  public List<Node> operands() {
    return operands;
  }

  /** A constant's bits, a load's slot, or a shift's distance. */
  public long immediate() {
    return immediate;
  }

  public Pace pace() {
    return pace;
  }
}
