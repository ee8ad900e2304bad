package dev.epikernel;

import dev.epikernel.internal.text.Spelling;
import java.util.List;
import java.util.Objects;

/**
 * One replicate's rows. It is a view that is reused for the next replicate, so copy what should
 * outlive the call that it is passed to.
 */
public final class Trajectory {
  private final double[] times;
  private final List<String> variables;
  private final int replicates;
  private long task;
  private double[] values = {};
  private int offset;

  Trajectory(double[] times, List<String> variables, int replicates) {
    this.times = times;
    this.variables = variables;
    this.replicates = replicates;
  }

  Trajectory show(long shownTask, double[] buffer, int start) {
    task = shownTask;
    values = buffer;
    offset = start;
    return this;
  }

  /** One of the figures that follow the rows in a run that asks for outcomes. */
  double afterRows(int figure) {
    return values[offset + times.length * variables.size() + figure];
  }

  static int position(String variable, List<String> variables) {
    int position = variables.indexOf(variable);
    if (position < 0) {
      throw new ModelException(
          "'" + variable + "' was not recorded" + Spelling.suggestion(variable, variables));
    }
    return position;
  }

  /** The position of the parameter set in its sweep; 0 without one. */
  public long set() {
    return task / replicates;
  }

  /** The replicate's number within its parameter set, counted from 0. */
  public int replicate() {
    return (int) (task % replicates);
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

  /** The value, at a row, of the variable at a position in {@link #variables}. */
  public double value(int row, int variable) {
    return values[
        offset
            + Objects.checkIndex(row, times.length) * variables.size()
            + Objects.checkIndex(variable, variables.size())];
  }

  /** A variable's value at a row. */
  public double value(int row, String variable) {
    return value(row, position(variable, variables));
  }

  /** A variable's value at the last row. */
  public double last(String variable) {
    return value(times.length - 1, variable);
  }
}
