package dev.epikernel.internal.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;

/** The cells of one parameter set: one for each row and variable. Owned by one thread. */
public final class Tally implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int MOST_STAGED = 1 << 22;
  private static final int MOST_STAGED_IN_ROW = 512;

  private final int rows;
  private final int variables;
  private final Cell[] cells;

  /** Values that hold from a row to the end. Most outbreaks end early, and are added just once. */
  private final Cell[] tails;

  /**
   * For each row, the values of some replicates, which are then counted together while their cells
   * are in the cache.
   */
  private final double[][] staged;

  private final int[] filled;
  private final int capacity;

  /** {@code replicates} is about how many will be added one by one. */
  public Tally(int rows, int variables, int replicates) {
    staged = new double[rows][];
    filled = new int[rows];
    capacity =
        variables
            * Math.max(
                1,
                Math.min(
                    Math.min(replicates, MOST_STAGED_IN_ROW), MOST_STAGED / (rows * variables)));
    this.rows = rows;
    this.variables = variables;
    cells = new Cell[rows * variables];
    tails = new Cell[rows * variables];
    Arrays.setAll(cells, i -> new Cell());
  }

  /** Adds the same values to the rows from {@code from} up to {@code to}. */
  public void add(int from, int to, double[] values) {
    if (to == rows && to - from > 1) {
      for (int variable = 0; variable < variables; variable++) {
        tail(from * variables + variable).add(values[variable]);
      }
      return;
    }
    for (int row = from; row < to; row++) {
      if (staged[row] == null) {
        staged[row] = new double[capacity];
      }
      double[] own = staged[row];
      int at = filled[row];
      for (int variable = 0; variable < variables; variable++) {
        own[at + variable] = values[variable];
      }
      filled[row] = at + variables;
      if (filled[row] == capacity) {
        flush(row);
      }
    }
  }

  private void flush(int row) {
    for (int variable = 0; variable < variables && filled[row] > 0; variable++) {
      cells[row * variables + variable].addAll(staged[row], variable, filled[row], variables);
    }
    filled[row] = 0;
  }

  public void merge(Tally other) {
    for (int row = 0; row < rows; row++) {
      if (other.filled[row] > 0) {
        other.flush(row);
      }
    }
    for (int i = 0; i < cells.length; i++) {
      cells[i].merge(other.cells[i]);
      if (other.tails[i] != null) {
        tail(i).merge(other.tails[i]);
      }
    }
  }

  public void clear() {
    Arrays.fill(filled, 0);
    for (int i = 0; i < cells.length; i++) {
      cells[i].clear();
      if (tails[i] != null) {
        tails[i].clear();
      }
    }
  }

  /** Spreads the tails over their rows, after which {@link #cell} is complete. */
  public void close() {
    for (int row = 0; row < rows; row++) {
      flush(row);
      staged[row] = null;
    }
    Cell ended = new Cell();
    for (int variable = 0; variable < variables; variable++) {
      for (int i = variable; i < cells.length; i += variables) {
        if (tails[i] != null) {
          ended.merge(tails[i]);
          tails[i] = null;
        }
        cells[i].merge(ended);
      }
      ended.clear();
    }
  }

  public Cell cell(int row, int variable) {
    return cells[
        Objects.checkIndex(row, rows) * variables + Objects.checkIndex(variable, variables)];
  }

  private Cell tail(int index) {
    if (tails[index] == null) {
      tails[index] = new Cell();
    }
    return tails[index];
  }
}
