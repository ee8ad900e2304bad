package dev.epikernel.internal.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;

/** The cells of one parameter set: one for each row and variable. Owned by one thread. */
public final class Tally implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int QUEUE = 512;

  private final int rows;
  private final int variables;
  private final Cell[] cells;

  /** Values that hold from a row to the end. Most outbreaks end early, and are added just once. */
  private final Cell[] tails;

  /** Values wait here and are counted in one loop, whose cache misses then overlap. */
  private final int[] queuedCells;

  private final double[] queuedValues;
  private int queued;

  public Tally(int rows, int variables) {
    queuedCells = new int[Math.min(QUEUE, rows * variables)];
    queuedValues = new double[queuedCells.length];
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
    int at = from * variables;
    for (int row = from; row < to; row++) {
      for (double value : values) {
        queuedCells[queued] = at++;
        queuedValues[queued++] = value;
        if (queued == queuedCells.length) {
          flush();
        }
      }
    }
  }

  private void flush() {
    for (int i = 0; i < queued; i++) {
      cells[queuedCells[i]].add(queuedValues[i]);
    }
    queued = 0;
  }

  public void merge(Tally other) {
    if (other.queued > 0) {
      other.flush();
    }
    for (int i = 0; i < cells.length; i++) {
      cells[i].merge(other.cells[i]);
      if (other.tails[i] != null) {
        tail(i).merge(other.tails[i]);
      }
    }
  }

  public void clear() {
    queued = 0;
    for (int i = 0; i < cells.length; i++) {
      cells[i].clear();
      if (tails[i] != null) {
        tails[i].clear();
      }
    }
  }

  /** Spreads the tails over their rows, after which {@link #cell} is complete. */
  public void close() {
    flush();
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
