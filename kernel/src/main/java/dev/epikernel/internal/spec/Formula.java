package dev.epikernel.internal.spec;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.agrona.collections.IntArrayList;

/**
 * An expression for many strata at once, one a row. All rows have the same operations; the numbers
 * and positions at the leaves are columns.
 */
public sealed interface Formula extends Serializable {
  /** The formulas, of the same rows, that this one is computed from. */
  default List<Formula> operands() {
    return List.of();
  }

  /** The same operation on other operands. */
  default Formula map(UnaryOperator<Formula> change) {
    return this;
  }

  /** Some of the rows, in the order given. */
  Formula select(int[] rows);

  /** One row, written out. */
  Expression flat(int row);

  /** An expression as a formula of one row, with no {@link Total} in it. */
  static Formula of(Expression expression) {
    if (expression instanceof Expression.Constant constant) {
      return new Constant(DoubleColumn.of(constant.value()));
    }
    if (expression instanceof Expression.Count count) {
      return new Count(IntColumn.of(count.index()));
    }
    if (expression instanceof Expression.Parameter parameter) {
      return new Parameter(IntColumn.of(parameter.index()));
    }
    if (expression instanceof Expression.Let let) {
      return new Let(IntColumn.of(let.index()));
    }
    List<Formula> operands = new ArrayList<>();
    for (Expression operand : expression.operands()) {
      operands.add(of(operand));
    }
    return expression instanceof Expression.Apply apply
        ? new Apply(apply.operator(), operands)
        : expression instanceof Expression.Sum ? new Sum(operands) : new Time();
  }

  private static List<Formula> mapAll(List<Formula> operands, UnaryOperator<Formula> change) {
    List<Formula> changed = new ArrayList<>();
    for (Formula operand : operands) {
      changed.add(change.apply(operand));
    }
    return changed;
  }

  private static List<Expression> flatAll(List<Formula> operands, int row) {
    List<Expression> flat = new ArrayList<>();
    for (Formula operand : operands) {
      flat.add(operand.flat(row));
    }
    return flat;
  }

  record Constant(DoubleColumn values) implements Formula {
    @Override
    public Formula select(int[] rows) {
      return new Constant(values.select(rows));
    }

    @Override
    public Expression flat(int row) {
      return new Expression.Constant(values.at(row));
    }
  }

  record Time() implements Formula {
    @Override
    public Formula select(int[] rows) {
      return this;
    }

    @Override
    public Expression flat(int row) {
      return new Expression.Time();
    }
  }

  /** A leaf that names something in each row. */
  sealed interface Reference extends Formula {
    IntColumn positions();
  }

  record Count(IntColumn positions) implements Reference {
    @Override
    public Formula select(int[] rows) {
      return new Count(positions.select(rows));
    }

    @Override
    public Expression flat(int row) {
      return new Expression.Count(positions.at(row));
    }
  }

  record Parameter(IntColumn positions) implements Reference {
    @Override
    public Formula select(int[] rows) {
      return new Parameter(positions.select(rows));
    }

    @Override
    public Expression flat(int row) {
      return new Expression.Parameter(positions.at(row));
    }
  }

  record Let(IntColumn positions) implements Reference {
    @Override
    public Formula select(int[] rows) {
      return new Let(positions.select(rows));
    }

    @Override
    public Expression flat(int row) {
      return new Expression.Let(positions.at(row));
    }
  }

  /** A sum with the same few terms in every row. */
  record Sum(List<Formula> operands) implements Formula {
    @Override
    public Formula map(UnaryOperator<Formula> change) {
      return new Sum(mapAll(operands, change));
    }

    @Override
    public Formula select(int[] rows) {
      return map(operand -> operand.select(rows));
    }

    @Override
    public Expression flat(int row) {
      return new Expression.Sum(flatAll(operands, row));
    }
  }

  record Apply(Operator operator, List<Formula> operands) implements Formula {
    @Override
    public Formula map(UnaryOperator<Formula> change) {
      return new Apply(operator, mapAll(operands, change));
    }

    @Override
    public Formula select(int[] rows) {
      return map(operand -> operand.select(rows));
    }

    @Override
    public Expression flat(int row) {
      return new Expression.Apply(operator, flatAll(operands, row));
    }
  }

  /** A sum over a dimension: each row adds the terms from its start up to the next row's. */
  record Total(IntColumn starts, Equations terms) implements Formula {
    @Override
    public Formula select(int[] rows) {
      int[] kept = new int[rows.length + 1];
      IntArrayList chosen = new IntArrayList();
      for (int i = 0; i < rows.length; i++) {
        for (int term = starts.at(rows[i]); term < starts.at(rows[i] + 1); term++) {
          chosen.addInt(term);
        }
        kept[i + 1] = chosen.size();
      }
      return new Total(IntColumn.of(kept), terms.select(chosen.toIntArray()));
    }

    @Override
    public Expression flat(int row) {
      List<Expression> own = new ArrayList<>();
      for (int term = starts.at(row); term < starts.at(row + 1); term++) {
        own.add(terms.flat(term));
      }
      return new Expression.Sum(own);
    }
  }

  /**
   * A table times a vector, which is what {@link Factoring} makes of a total. The vector is the
   * model's counts, followed by its lets.
   */
  record WeightedSum(SparseMatrix matrix, int compartments) implements Formula {
    @Override
    public Formula select(int[] rows) {
      SparseMatrix.Builder kept = new SparseMatrix.Builder();
      for (int row : rows) {
        for (int entry = matrix.start(row); entry < matrix.end(row); entry++) {
          kept.add(matrix.column(entry), matrix.weight(entry));
        }
        kept.endRow();
      }
      return new WeightedSum(kept.build(), compartments);
    }

    @Override
    public Expression flat(int row) {
      List<Expression> terms = new ArrayList<>();
      for (int entry = matrix.start(row); entry < matrix.end(row); entry++) {
        int at = matrix.column(entry);
        terms.add(
            new Expression.Apply(
                Operator.MULTIPLY,
                List.of(
                    new Expression.Constant(matrix.weight(entry)),
                    at < compartments
                        ? new Expression.Count(at)
                        : new Expression.Let(at - compartments))));
      }
      return new Expression.Sum(terms);
    }
  }
}
