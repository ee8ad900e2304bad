package dev.epikernel;

import dev.epikernel.internal.summary.Cell;
import dev.epikernel.internal.summary.Tally;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * The distribution over replicates of each recorded variable at each time, for one parameter set.
 * Immutable.
 *
 * <p>Means and standard deviations are computed from sums that are not rounded. A quantile is the
 * least value that at least that share of the replicates do not exceed. It is exact when the values
 * at that time are whole numbers less than 4,096 apart, and otherwise within 0.8%.
 */
public final class Summary implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[] times;
  private final List<String> variables;
  private final long set;
  private final Tally tally;

  Summary(double[] times, List<String> variables, long set, Tally tally) {
    this.times = times;
    this.variables = variables;
    this.set = set;
    this.tally = tally;
    tally.close();
  }

  /** The position of the parameter set in its sweep; 0 without one. */
  public long set() {
    return set;
  }

  /**
   * The summary of this one's replicates and another's, of the same run: the same bits as if run
   * together.
   */
  public Summary merge(Summary other) {
    if (set != other.set
        || !Arrays.equals(times, other.times)
        || !variables.equals(other.variables)) {
      throw new IllegalArgumentException(
          "only summaries of the same parameter set, times and variables can be merged");
    }
    Tally both = new Tally(times.length, variables.size());
    both.merge(tally);
    both.merge(other.tally);
    return new Summary(times, variables, set, both);
  }

  /** The number of replicates summarised. */
  public long replicates() {
    return tally.cell(0, 0).size();
  }

  /** The recorded variables. */
  public List<String> variables() {
    return variables;
  }

  /** The number of rows. */
  public int rows() {
    return times.length;
  }

  /** The time of a row. */
  public double time(int row) {
    return times[row];
  }

  /** A variable's distribution at the last row. */
  public Statistics last(String variable) {
    return at(rows() - 1, variable);
  }

  /** A variable's distribution at a row. */
  public Statistics at(int row, String variable) {
    return at(row, Trajectory.position(variable, variables));
  }

  /** The distribution, at a row, of the variable at a position in {@link #variables}. */
  public Statistics at(int row, int variable) {
    return new Statistics(tally.cell(row, variable));
  }

  /** One variable at one time, over the replicates. */
  public static final class Statistics {
    private final Cell cell;

    private Statistics(Cell cell) {
      this.cell = cell;
    }

    /** The mean. */
    public double mean() {
      return cell.mean();
    }

    /** The sample standard deviation; 0 for a single replicate. */
    public double sd() {
      return cell.sd();
    }

    /** The quantile at a share from 0, the minimum, to 1, the maximum. */
    public double quantile(double share) {
      if (!(share >= 0 && share <= 1)) {
        throw new IllegalArgumentException("a quantile's share must be from 0 to 1, not " + share);
      }
      return cell.quantile(share);
    }
  }
}
