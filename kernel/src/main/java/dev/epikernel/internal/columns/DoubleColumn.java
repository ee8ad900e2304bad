package dev.epikernel.internal.columns;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;

/** A column of numbers. */
public final class DoubleColumn implements Column {
  private static final long serialVersionUID = 1;

  private final double[] values;
  private final int hash;

  private DoubleColumn(double[] values) {
    this.values = values;
    hash = Arrays.hashCode(values);
  }

  /** Keeps the array, which the caller must leave alone. */
  public static DoubleColumn of(double... values) {
    int same = 0;
    while (same < values.length && Double.compare(values[same], values[0]) == 0) {
      same++;
    }
    return new DoubleColumn(same > 1 && same == values.length ? new double[] {values[0]} : values);
  }

  public static DoubleColumn tabulate(int rows, IntToDoubleFunction value) {
    double[] values = new double[rows];
    Arrays.setAll(values, value);
    return of(values);
  }

  public double at(int row) {
    return values[values.length == 1 ? 0 : row];
  }

  @Override
  public int length() {
    return values.length;
  }

  public DoubleColumn select(int[] rows) {
    return isUniform() ? this : tabulate(rows.length, row -> values[rows[row]]);
  }

  public boolean allMatch(DoublePredicate test) {
    for (double value : values) {
      if (!test.test(value)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof DoubleColumn column && Arrays.equals(values, column.values);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
