package dev.epikernel.internal.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;

/**
 * The cells of one parameter set: one for each row and variable. Several threads may add to it at
 * once, and the order in which they do changes nothing.
 */
public final class Tally implements Serializable {
  private static final long serialVersionUID = 2;

  private final int rows;
  private final int variables;

  /** The first cell of a row is the row's lock. */
  private final Cell[] cells;

  /** Values that hold from a row to the end. Most outbreaks end early, and are added just once. */
  private final Cell[] tails;

  public Tally(int rows, int variables) {
    this.rows = rows;
    this.variables = variables;
    cells = new Cell[rows * variables];
    tails = new Cell[rows * variables];
    Arrays.setAll(cells, i -> new Cell());
  }

  /** Adds to a row the values of several replicates, which lie one after the other. */
  void add(int row, double[] values, int length) {
    synchronized (cells[row * variables]) {
      for (int variable = 0; variable < variables; variable++) {
        cells[row * variables + variable].addAll(values, variable, length, variables);
      }
    }
  }

  void addTail(int row, double[] values) {
    synchronized (cells[row * variables]) {
      for (int variable = 0; variable < variables; variable++) {
        int i = row * variables + variable;
        if (tails[i] == null) {
          tails[i] = new Cell();
        }
        tails[i].add(values[variable]);
      }
    }
  }

  /** Adds a tally that has been closed. */
  public void merge(Tally other) {
    for (int i = 0; i < cells.length; i++) {
      cells[i].merge(other.cells[i]);
    }
  }

  /**
   * Spreads the tails over their rows, after which {@link #cell} is complete and nothing may be
   * added.
   */
  public void close() {
    for (int variable = 0; variable < variables; variable++) {
      Cell ended = new Cell();
      for (int i = variable; i < cells.length; i += variables) {
        if (tails[i] != null) {
          ended.merge(tails[i]);
          tails[i] = null;
        }
        // Once every replicate has ended, all later rows are one cell.
        if (cells[i].size() == 0) {
          cells[i] = ended;
        } else {
          cells[i].merge(ended);
        }
      }
    }
  }

  public Cell cell(int row, int variable) {
    return cells[
        Objects.checkIndex(row, rows) * variables + Objects.checkIndex(variable, variables)];
  }
}
