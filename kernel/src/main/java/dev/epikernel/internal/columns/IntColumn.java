package dev.epikernel.internal.columns;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** A column of positions. */
public final class IntColumn implements Column {
  private static final long serialVersionUID = 1;

  private final int[] values;
  private final int hash;

  private IntColumn(int[] values) {
    this.values = values;
    hash = Arrays.hashCode(values);
  }

  /** Keeps the array, which the caller must leave alone. */
  public static IntColumn of(int... values) {
    int same = 0;
    while (same < values.length && values[same] == values[0]) {
      same++;
    }
    return new IntColumn(same > 1 && same == values.length ? new int[] {values[0]} : values);
  }

  public static IntColumn tabulate(int rows, IntUnaryOperator value) {
    int[] values = new int[rows];
    Arrays.setAll(values, value);
    return of(values);
  }

  public static IntColumn range(int first, int rows) {
    int[] values = new int[rows];
    for (int row = 0; row < rows; row++) {
      values[row] = first + row;
    }
    return new IntColumn(values);
  }

  public int at(int row) {
    return values[values.length == 1 ? 0 : row];
  }

  @Override
  public int length() {
    return values.length;
  }

  public IntColumn map(IntUnaryOperator function) {
    return tabulate(values.length, row -> function.applyAsInt(values[row]));
  }

  public IntColumn select(int[] rows) {
    return isUniform() ? this : tabulate(rows.length, row -> values[rows[row]]);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof IntColumn column && Arrays.equals(values, column.values);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
