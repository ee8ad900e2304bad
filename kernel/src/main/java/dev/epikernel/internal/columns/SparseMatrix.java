package dev.epikernel.internal.columns;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import org.agrona.collections.IntArrayList;

/** A matrix in compressed rows: the entries of a row are those from its start to the next row's. */
public final class SparseMatrix implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[] starts;
  private final int[] columns;
  private final double[] weights;

  /** Keeps the arrays, which the caller must leave alone. */
  public SparseMatrix(int[] starts, int[] columns, double[] weights) {
    this.starts = starts;
    this.columns = columns;
    this.weights = weights;
  }

  public int rows() {
    return starts.length - 1;
  }

  public int entries() {
    return starts[rows()];
  }

  public int start(int row) {
    return starts[row];
  }

  public int end(int row) {
    return starts[row + 1];
  }

  public int column(int entry) {
    return columns[entry];
  }

  public double weight(int entry) {
    return weights[entry];
  }

  /** A row times a vector, added up from left to right as generated code does. */
  public double times(int row, double[] vector) {
    double sum = 0;
    for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
      sum += weights[entry] * vector[columns[entry]];
    }
    return sum;
  }

  public SparseMatrix withColumns(IntUnaryOperator renumbering) {
    return withColumns(renumbering, renumbering);
  }

  /** With other columns for the negative entries than for the rest. */
  public SparseMatrix withColumns(IntUnaryOperator ofPositive, IntUnaryOperator ofNegative) {
    int[] renumbered = new int[entries()];
    Arrays.setAll(
        renumbered,
        entry -> (weights[entry] < 0 ? ofNegative : ofPositive).applyAsInt(columns[entry]));
    return new SparseMatrix(starts, renumbered, weights);
  }

  public SparseMatrix transposed(int width) {
    int[] next = new int[width + 1];
    for (int entry = 0; entry < entries(); entry++) {
      next[columns[entry] + 1]++;
    }
    for (int column = 0; column < width; column++) {
      next[column + 1] += next[column];
    }
    SparseMatrix result = new SparseMatrix(next.clone(), new int[entries()], new double[entries()]);
    for (int row = 0; row < rows(); row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        int at = next[columns[entry]]++;
        result.columns[at] = row;
        result.weights[at] = weights[entry];
      }
    }
    return result;
  }

  /** Puts a matrix together row by row. */
  public static final class Builder {
    private final IntArrayList starts = new IntArrayList();
    private final IntArrayList columns = new IntArrayList();
    private final DoubleStream.Builder weights = DoubleStream.builder();

    public Builder() {
      starts.addInt(0);
    }

    public void add(int column, double weight) {
      columns.addInt(column);
      weights.add(weight);
    }

    public void endRow() {
      starts.addInt(columns.size());
    }

    public SparseMatrix build() {
      return new SparseMatrix(starts.toIntArray(), columns.toIntArray(), weights.build().toArray());
    }
  }
}
