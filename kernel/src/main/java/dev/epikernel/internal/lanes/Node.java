package dev.epikernel.internal.lanes;

import dev.epikernel.internal.columns.Column;
import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import java.util.List;
import java.util.Objects;

/** One operation in a {@link Graph}. Nodes are unique, so identity is equality. */
public final class Node {
  final Graph graph;
  private final int id;
  private final Op op;
  private final List<Node> operands;
  private final long immediate;
  private final Column column;
  private final Pace pace;
  private final int rows;

  Node(Graph graph, int id, Op op, List<Node> operands, long immediate, Column column, Pace pace) {
    this.graph = graph;
    this.id = id;
    this.op = op;
    this.operands = operands;
    this.immediate = immediate;
    this.column = column;
    this.pace = pace;
    int most = column == null ? 1 : column.length();
    for (int i = 0; i < operands.size(); i++) {
      most = Math.max(most, operands.get(i).rows);
    }
    rows = most;
  }

  boolean is(
      Op otherOp,
      List<Node> otherOperands,
      long otherImmediate,
      Column otherColumn,
      Pace otherPace) {
    return op == otherOp
        && immediate == otherImmediate
        && pace == otherPace
        && operands.equals(otherOperands)
        && Objects.equals(column, otherColumn);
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

  /** A constant's bits, or a shift's distance. */
  public long immediate() {
    return immediate;
  }

  /** The slot that a load or store uses in each row. */
  public IntColumn slots() {
    return (IntColumn) column;
  }

  /** The number that a table has in each row. */
  public DoubleColumn numbers() {
    return (DoubleColumn) column;
  }

  public Pace pace() {
    return pace;
  }

  /** The rows of the loop that it belongs to; 1 if it is the same in all. */
  public int rows() {
    return rows;
  }
}
