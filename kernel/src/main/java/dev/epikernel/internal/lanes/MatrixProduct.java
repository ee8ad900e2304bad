package dev.epikernel.internal.lanes;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.columns.SparseMatrix;
import java.util.Arrays;
import java.util.Optional;
import org.agrona.collections.IntArrayList;

/** A sparse matrix times a vector of slots. Each row is added up from left to right. */
public final class MatrixProduct {
  // Rows are cut into pieces of two lengths, so two small loops serve every matrix.
  private static final int LONG_PIECE = 8;
  private static final int SHORT_PIECE = 2;

  private final Procedure code;
  private final SparseMatrix matrix;
  private final IntColumn targets;

  /** For each row, the slot with its sum so far, and the first entry that is not in that. */
  private final int[] partial;

  private final int[] next;

  /** What an entry past the end of its row reads. */
  private final int zero;

  private MatrixProduct(
      Procedure code, SparseMatrix matrix, Optional<IntColumn> initial, IntColumn targets) {
    this.code = code;
    this.matrix = matrix;
    this.targets = targets;
    zero = code.temporary(code.constant(0)).index();
    partial = new int[matrix.rows()];
    next = new int[matrix.rows()];
    Arrays.setAll(partial, row -> initial.isPresent() ? initial.get().at(row) : zero);
    Arrays.setAll(next, matrix::start);
  }

  /** Sets the targets to the product. The matrix's columns are the indices of slots. */
  public static void set(Procedure code, IntColumn targets, SparseMatrix matrix) {
    new MatrixProduct(code, matrix, Optional.empty(), targets).write();
  }

  /** Sets the targets to other slots, or themselves, plus the product. */
  public static void add(
      Procedure code, IntColumn targets, IntColumn initial, SparseMatrix matrix) {
    new MatrixProduct(code, matrix, Optional.of(initial), targets).write();
  }

  private void write() {
    if (!code.isUnrolled()) {
      pieces(LONG_PIECE, LONG_PIECE / 2 + 1);
      pieces(SHORT_PIECE, 0);
      return;
    }
    for (int row = 0; row < matrix.rows(); row++) {
      Real sum = code.get(IntColumn.of(partial[row]));
      for (int entry = matrix.start(row); entry < matrix.end(row); entry++) {
        sum = sum.plusTimes(matrix.weight(entry), code.get(IntColumn.of(matrix.column(entry))));
      }
      code.set(IntColumn.of(targets.at(row)), sum);
    }
  }

  /** Takes pieces of a length off each row for as long as it has {@code fewest} entries left. */
  private void pieces(int length, int fewest) {
    IntArrayList rows = new IntArrayList();
    IntArrayList from = new IntArrayList();
    IntArrayList firsts = new IntArrayList();
    for (int row = 0; row < matrix.rows(); row++) {
      while (matrix.end(row) - next[row] >= fewest
          && (next[row] < matrix.end(row) || partial[row] != targets.at(row))) {
        rows.addInt(row);
        from.addInt(partial[row]);
        firsts.addInt(next[row]);
        partial[row] = targets.at(row);
        next[row] = Math.min(matrix.end(row), next[row] + length);
      }
    }
    int count = rows.size();
    code.each(
        count,
        () -> {
          Real sum = code.get(IntColumn.of(from.toIntArray()));
          for (int term = 0; term < length; term++) {
            int[] slots = new int[count];
            double[] weights = new double[count];
            for (int piece = 0; piece < count; piece++) {
              int entry = firsts.getInt(piece) + term;
              boolean inRow = entry < matrix.end(rows.getInt(piece));
              slots[piece] = inRow ? matrix.column(entry) : zero;
              weights[piece] = inRow ? matrix.weight(entry) : 1;
            }
            sum =
                sum.plus(
                    code.number(DoubleColumn.of(weights)).times(code.get(IntColumn.of(slots))));
          }
          code.set(targets.select(rows.toIntArray()), sum);
        });
  }
}
