package dev.epikernel.internal.spec;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;

/**
 * Takes out of formulas what their rows share, as lets without a name. A total such as {@code sum(b
 * in age, C[a, b] * I[b] / N[b])} becomes the table C times a vector, whose entries are worked out
 * once and not once a row. That may change the total's last bit, so it is not done under a
 * comparison or a rounding.
 */
final class Factoring {
  private static final Formula ONE = new Formula.Constant(DoubleColumn.of(1));

  private final int compartments;
  private final List<Equation> lets = new ArrayList<>();
  private final List<Dependence> dependence = new ArrayList<>();

  Factoring(Definition model, List<Equations> others) {
    compartments = model.compartments().size();
    Equations named = model.lets().values();
    for (int let = 0; let < named.size(); let++) {
      dependence.add(model.dependenceOfLet(let));
    }
    Walk underJumps = new Walk(named);
    Walk everywhere = new Walk(named);
    Walk.Visitor findJumps =
        (part, rows) -> {
          if (Operators.jumps(part)) {
            underJumps.visit(part, rows, (below, belowRows) -> {});
          }
        };
    everywhere.visit(named, findJumps);
    everywhere.visit(model.rates(), findJumps);
    others.forEach(equations -> everywhere.visit(equations, findJumps));
    for (int group = 0; group < named.groupCount(); group++) {
      Equation let = named.group(group);
      lets.add(
          new Equation(
              let.members(), body(let.formula(), let.rows(), underJumps.entered().get(group))));
    }
  }

  Equations of(Equations equations) {
    return equations.map(equation -> factor(equation.formula(), equation.rows(), false));
  }

  /** The model's lets and all that were taken out so far. */
  Equations lets() {
    return new Equations(lets);
  }

  List<Dependence> letDependence() {
    return List.copyOf(dependence);
  }

  private Formula factor(Formula formula, int rows, boolean exact) {
    if (formula instanceof Formula.Total
        || (rows > 1
            && Operators.isCostly(formula)
            && isUniform(formula)
            && dependence(formula) != Dependence.NONE)) {
      return new Formula.Let(share(formula, rows, exact));
    }
    return formula.map(operand -> factor(operand, rows, exact || Operators.jumps(formula)));
  }

  private Formula body(Formula formula, int rows, boolean exact) {
    return formula instanceof Formula.Total total
        ? weighted(total, rows, exact)
        : factor(formula, rows, exact);
  }

  /** Makes a let of each distinct row, and returns the one that each row is. */
  private IntColumn share(Formula formula, int rows, boolean exact) {
    int[] classes = classes(formula, rows, new Numbering());
    int[] order = new int[IntStream.of(classes).max().orElse(0) + 1];
    IntArrayList distinct = new IntArrayList();
    for (int row = 0; row < rows; row++) {
      if (order[classes[row]] == 0) {
        distinct.addInt(row);
        order[classes[row]] = distinct.size();
      }
      classes[row] = order[classes[row]] - 1;
    }
    Formula body =
        body(
            distinct.size() == rows ? formula : formula.select(distinct.toIntArray()),
            distinct.size(),
            exact);
    int first = dependence.size();
    lets.add(new Equation(IntColumn.range(first, distinct.size()), body));
    dependence.addAll(Collections.nCopies(distinct.size(), dependence(formula)));
    return IntColumn.tabulate(rows, row -> first + classes[row]);
  }

  private Formula weighted(Formula.Total total, int rows, boolean exact) {
    int[] columns = new int[total.terms().size()];
    double[] weights = new double[columns.length];
    for (Equation terms : total.terms().groups()) {
      double[] own = new double[terms.rows()];
      Arrays.fill(own, 1);
      Formula rest = withoutWeights(terms.formula(), own, exact);
      IntColumn positions =
          rest instanceof Formula.Count || rest instanceof Formula.Let
              ? ((Formula.Reference) rest).positions()
              : share(rest, own.length, exact);
      for (int row = 0; row < own.length; row++) {
        columns[terms.members().at(row)] =
            positions.at(row) + (rest instanceof Formula.Count ? 0 : compartments);
        weights[terms.members().at(row)] = own[row];
      }
    }
    int[] starts = new int[rows + 1];
    Arrays.setAll(starts, total.starts()::at);
    return new Formula.WeightedSum(new SparseMatrix(starts, columns, weights), compartments);
  }

  /** Moves a term's numbers into the weights; if {@code exact}, only one that is applied last. */
  private static Formula withoutWeights(Formula term, double[] weights, boolean exact) {
    if (term instanceof Formula.Constant constant) {
      for (int row = 0; row < weights.length; row++) {
        weights[row] *= constant.values().at(row);
      }
      return ONE;
    }
    if (!(term instanceof Formula.Apply apply)) {
      return term;
    }
    Formula left = apply.operands().get(0);
    Formula right = apply.operands().get(apply.operands().size() - 1);
    if (apply.operator() == Operator.NEGATE) {
      Arrays.setAll(weights, row -> -weights[row]);
      return withoutWeights(left, weights, exact);
    }
    if (apply.operator() == Operator.MULTIPLY) {
      left =
          !exact || left instanceof Formula.Constant ? withoutWeights(left, weights, exact) : left;
      right =
          !exact || (right instanceof Formula.Constant && !ONE.equals(left))
              ? withoutWeights(right, weights, exact)
              : right;
      return ONE.equals(left)
          ? right
          : ONE.equals(right) ? left : new Formula.Apply(Operator.MULTIPLY, List.of(left, right));
    }
    if (apply.operator() != Operator.DIVIDE || exact || hasZero(left)) {
      return term;
    }
    left = withoutWeights(left, weights, false);
    if (right instanceof Formula.Constant divisor && !hasZero(divisor)) {
      Arrays.setAll(weights, row -> weights[row] / divisor.values().at(row));
      return left;
    }
    return new Formula.Apply(Operator.DIVIDE, List.of(left, right));
  }

  /** A zero must stay above the line, where it makes 0 / 0 harmless. */
  private static boolean hasZero(Formula formula) {
    return formula instanceof Formula.Constant constant
        ? !constant.values().allMatch(value -> value != 0)
        : formula.operands().stream().anyMatch(Factoring::hasZero);
  }

  /** A number for each row, which is the same just where the rows are. */
  private static int[] classes(Formula formula, int rows, Numbering numbering) {
    int[] classes = new int[rows];
    if (formula instanceof Formula.Constant constant) {
      Numbering values = new Numbering();
      for (int row = 0; row < constant.values().length(); row++) {
        classes[row] = values.of(Double.doubleToLongBits(constant.values().at(row)));
      }
    } else if (formula instanceof Formula.Reference reference) {
      Arrays.setAll(classes, reference.positions()::at);
    } else if (formula instanceof Formula.Total total) {
      Equations terms = total.terms();
      int[][] ofTerms = new int[terms.groupCount()][];
      Arrays.setAll(
          ofTerms,
          group -> classes(terms.group(group).formula(), terms.group(group).rows(), numbering));
      classesOfTotals(total, ofTerms, classes);
    }
    for (Formula operand : formula.operands()) {
      int[] own = classes(operand, rows, numbering);
      if (follows(classes, own)) {
        System.arraycopy(own, 0, classes, 0, rows);
      } else if (!follows(own, classes)) {
        Arrays.setAll(classes, row -> numbering.of(classes[row], own[row]));
      }
    }
    return classes;
  }

  /** Whether rows of one class in {@code fine} are of one class in {@code coarse} too. */
  private static boolean follows(int[] coarse, int[] fine) {
    int[] seen = new int[IntStream.of(fine).max().orElse(0) + 1];
    for (int row = 0; row < fine.length; row++) {
      if (seen[fine[row]] != 0 && seen[fine[row]] != coarse[row] + 1) {
        return false;
      }
      seen[fine[row]] = coarse[row] + 1;
    }
    return true;
  }

  private static void classesOfTotals(Formula.Total total, int[][] ofTerms, int[] classes) {
    Map<IntColumn, Integer> distinct = new HashMap<>();
    for (int row = 0; row < classes.length; row++) {
      int start = total.starts().at(row);
      int[] key = new int[2 * (total.starts().at(row + 1) - start) + 1];
      key[0] = -1;
      for (int term = start, at = 1; at < key.length; term++, at += 2) {
        key[at] = total.terms().groupOf(term);
        key[at + 1] = ofTerms[key[at]][total.terms().rowOf(term)];
      }
      distinct.putIfAbsent(IntColumn.of(key), distinct.size());
      classes[row] = distinct.get(IntColumn.of(key));
    }
  }

  private static boolean isUniform(Formula formula) {
    return formula instanceof Formula.Constant constant
        ? constant.values().isUniform()
        : formula instanceof Formula.Reference reference
            ? reference.positions().isUniform()
            : !(formula instanceof Formula.Total)
                && formula.operands().stream().allMatch(Factoring::isUniform);
  }

  private Dependence dependence(Formula formula) {
    return Dependence.of(formula, dependence::get);
  }
}
