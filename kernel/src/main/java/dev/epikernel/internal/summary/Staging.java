package dev.epikernel.internal.summary;

/**
 * Values on their way to a {@link Tally}. Those of many replicates are counted together, while
 * their row's cells are locked and in the cache. Owned by one thread.
 */
public final class Staging {
  private static final int MOST_VALUES = 1 << 20;
  private static final int MOST_REPLICATES = 32;

  private final int variables;
  private final double[][] staged;
  private final int[] filled;
  private final int capacity;
  private Tally tally;

  /** {@code replicates} is about how many will be added to each tally. */
  public Staging(int rows, int variables, int replicates) {
    this.variables = variables;
    staged = new double[rows][];
    filled = new int[rows];
    capacity =
        variables
            * Math.max(
                1,
                Math.min(Math.min(replicates, MOST_REPLICATES), MOST_VALUES / (rows * variables)));
  }

  public void open(Tally target) {
    tally = target;
  }

  /** Adds the same values to the rows from {@code from} up to {@code to}. */
  public void add(int from, int to, double[] values) {
    if (to == staged.length && to - from > 1) {
      tally.addTail(from, values);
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

  /** Hands over what is left, and lets go of the tally. */
  public void close() {
    for (int row = 0; row < staged.length; row++) {
      if (filled[row] > 0) {
        flush(row);
      }
    }
    tally = null;
  }

  private void flush(int row) {
    tally.add(row, staged[row], filled[row]);
    filled[row] = 0;
  }
}
