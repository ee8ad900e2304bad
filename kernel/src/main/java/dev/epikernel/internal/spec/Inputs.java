package dev.epikernel.internal.spec;

import dev.epikernel.internal.columns.SparseMatrix;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;

/** What formulas read directly. */
public final class Inputs {
  private Inputs() {}

  /** For each parameter, those that its expression names. */
  public static SparseMatrix ofParameters(Definition model) {
    SparseMatrix.Builder matrix = new SparseMatrix.Builder();
    Equations parameters = model.parameters().values();
    int[] lastReader = new int[parameters.size()];
    for (int i = 0; i < parameters.size(); i++) {
      int reader = i;
      leaves(
          parameters.formulaOf(i),
          parameters.rowOf(i),
          (leaf, position) -> {
            if (lastReader[position] != reader) {
              lastReader[position] = reader;
              matrix.add(position, 1);
            }
          });
      matrix.endRow();
    }
    return matrix.build();
  }

  /** Hands over each let that any row of a formula without totals names. */
  public static void lets(Formula formula, IntConsumer visitor) {
    if (formula instanceof Formula.Let let) {
      for (int row = 0; row < let.positions().length(); row++) {
        visitor.accept(let.positions().at(row));
      }
    } else if (formula instanceof Formula.WeightedSum sum) {
      for (int entry = 0; entry < sum.matrix().entries(); entry++) {
        if (sum.matrix().column(entry) >= sum.compartments()) {
          visitor.accept(sum.matrix().column(entry) - sum.compartments());
        }
      }
    }
    for (Formula operand : formula.operands()) {
      lets(operand, visitor);
    }
  }

  /** Hands over each count, parameter and let that a row names, with its position. */
  public static void leaves(Formula formula, int row, ObjIntConsumer<Formula.Reference> visitor) {
    if (formula instanceof Formula.Reference leaf) {
      visitor.accept(leaf, leaf.positions().at(row));
    } else if (formula instanceof Formula.Total total) {
      for (int term = total.starts().at(row); term < total.starts().at(row + 1); term++) {
        leaves(total.terms().formulaOf(term), total.terms().rowOf(term), visitor);
      }
    }
    for (Formula operand : formula.operands()) {
      leaves(operand, row, visitor);
    }
  }
}
