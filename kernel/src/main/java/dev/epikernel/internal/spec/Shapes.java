package dev.epikernel.internal.spec;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.Object2IntHashMap;

/**
 * Gathers the strata of statements into equations. Expressions have the same shape if they differ
 * only in their numbers, in which things of a kind they name, and in the lengths of their totals.
 * So a stratum with an exception of its own, or at the edge of a dimension, is just one more shape.
 */
@SuppressWarnings("EnumOrdinal") // The numbers only tell shapes apart, and are never stored.
final class Shapes {
  /** A longer sum is taken for a total over a dimension. */
  private static final int LONGEST_SUM = 4;

  // The first of the two numbers that stand for a leaf or start a list of operands.
  private static final int LEAF = -1;
  private static final int LET = -2;
  private static final int SOURCE = -3;
  private static final int TOTAL = -4;
  private static final int OPERATOR = -5;

  private final Numbering shapes = new Numbering();
  private final Dependence[] ofLets;

  /** The sources of the transition at hand: in one shape, the same counts are sources. */
  private List<Transition.Part> sources = List.of();

  Shapes(List<Expression> lets) {
    ofLets = new Dependence[lets.size()];
    for (int let = 0; let < ofLets.length; let++) {
      ofLets[let] = dependence(lets.get(let));
    }
  }

  Shapes(Dependence[] ofLets) {
    this.ofLets = ofLets;
  }

  Dependence[] ofLets() {
    return ofLets;
  }

  Equations gather(List<Expression> expressions) {
    int[] keys = new int[expressions.size()];
    for (int member = 0; member < keys.length; member++) {
      keys[member] =
          member > 0 && areAlike(expressions.get(member - 1), expressions.get(member))
              ? keys[member - 1]
              : shape(expressions.get(member));
    }
    return gather(expressions, member -> keys[member], member -> 0);
  }

  /** A quick test, which only expressions of one shape pass. */
  private boolean areAlike(Expression a, Expression b) {
    if (!a.getClass().equals(b.getClass())) {
      return false;
    }
    if (a instanceof Expression.Let let) {
      return ofLets[let.index()] == ofLets[((Expression.Let) b).index()];
    }
    List<Expression> left = a.operands();
    List<Expression> right = b.operands();
    boolean alike =
        left.size() == right.size()
            && (!(a instanceof Expression.Apply apply)
                || apply.operator() == ((Expression.Apply) b).operator());
    for (int i = 0; alike && i < left.size(); i++) {
      alike = areAlike(left.get(i), right.get(i));
    }
    return alike;
  }

  /**
   * Parameters or lets, which {@code kind} tells from the other leaves; each may read earlier ones.
   */
  Equations gather(List<Declaration> declarations, Class<? extends Expression> kind) {
    List<Expression> values = declarations.stream().map(Declaration::value).toList();
    int[] levels = new int[values.size()];
    Object2IntHashMap<String> families = new Object2IntHashMap<>(-1);
    int[] keys = new int[values.size()];
    for (int member = 0; member < levels.length; member++) {
      levels[member] = level(values.get(member), kind, levels);
      // An equation is computed whole or not at all, so lets of different statements stay apart.
      String family =
          kind == Expression.Let.class ? Families.base(declarations.get(member).name()) : "";
      if (!families.containsKey(family)) {
        families.put(family, families.size());
      }
      keys[member] =
          shapes.of(
              shapes.of(shape(values.get(member)), levels[member]), families.getValue(family));
    }
    return gather(values, member -> keys[member], member -> levels[member]);
  }

  /** Transitions share an equation if they also take as many from their sources. */
  Equations gatherRates(List<Transition> transitions) {
    Numbering counts = new Numbering();
    int[] keys = new int[transitions.size()];
    for (int member = 0; member < keys.length; member++) {
      Transition transition = transitions.get(member);
      sources = transition.sources();
      keys[member] = shape(transition.rate());
      for (Transition.Part source : sources) {
        keys[member] = shapes.of(keys[member], counts.of(Double.doubleToLongBits(source.count())));
        keys[member] =
            shapes.of(
                keys[member],
                counts.of(Double.doubleToLongBits(Flow.taken(source, transition.targets()))));
      }
      keys[member] = shapes.of(keys[member], sources.size());
    }
    sources = List.of();
    return gather(
        transitions.stream().map(Transition::rate).toList(), member -> keys[member], member -> 0);
  }

  private Equations gather(
      List<Expression> expressions, IntUnaryOperator key, IntUnaryOperator level) {
    Int2ObjectHashMap<IntArrayList> byKey = new Int2ObjectHashMap<>();
    List<IntArrayList> groups = new ArrayList<>();
    IntArrayList current = null;
    for (int member = 0; member < expressions.size(); member++) {
      int shape = key.applyAsInt(member);
      if (member == 0 || shape != key.applyAsInt(member - 1)) {
        current = byKey.get(shape);
      }
      if (current == null) {
        current = new IntArrayList();
        byKey.put(shape, current);
        groups.add(current);
      }
      current.addInt(member);
    }
    groups.sort(Comparator.comparingInt(members -> level.applyAsInt(members.getInt(0))));
    List<Equation> equations = new ArrayList<>();
    for (IntArrayList members : groups) {
      Expression[] rows = new Expression[members.size()];
      for (int row = 0; row < rows.length; row++) {
        rows[row] = expressions.get(members.getInt(row));
      }
      equations.add(new Equation(IntColumn.of(members.toIntArray()), formula(rows)));
    }
    return new Equations(equations);
  }

  private Formula formula(Expression[] rows) {
    Expression first = rows[0];
    if (first instanceof Expression.Constant) {
      double[] values = new double[rows.length];
      for (int row = 0; row < rows.length; row++) {
        values[row] = ((Expression.Constant) rows[row]).value();
      }
      return new Formula.Constant(DoubleColumn.of(values));
    }
    if (position(first) >= 0) {
      int[] positions = new int[rows.length];
      for (int row = 0; row < rows.length; row++) {
        positions[row] = position(rows[row]);
      }
      IntColumn column = IntColumn.of(positions);
      return first instanceof Expression.Count
          ? new Formula.Count(column)
          : first instanceof Expression.Let
              ? new Formula.Let(column)
              : new Formula.Parameter(column);
    }
    if (isTotal(first)) {
      int[] starts = new int[rows.length + 1];
      List<Expression> terms = new ArrayList<>();
      for (int row = 0; row < rows.length; row++) {
        terms.addAll(rows[row].operands());
        starts[row + 1] = terms.size();
      }
      return new Formula.Total(IntColumn.of(starts), gather(terms));
    }
    List<Formula> operands = new ArrayList<>();
    for (int operand = 0; operand < first.operands().size(); operand++) {
      Expression[] column = new Expression[rows.length];
      for (int row = 0; row < rows.length; row++) {
        column[row] = rows[row].operands().get(operand);
      }
      operands.add(formula(column));
    }
    return first instanceof Expression.Apply apply
        ? new Formula.Apply(apply.operator(), operands)
        : first instanceof Expression.Sum ? new Formula.Sum(operands) : new Formula.Time();
  }

  private int shape(Expression expression) {
    if (expression instanceof Expression.Count count) {
      int source = sources.size() - 1;
      while (source >= 0 && sources.get(source).compartment() != count.index()) {
        source--;
      }
      return shapes.of(SOURCE, source);
    }
    if (expression instanceof Expression.Let let) {
      return shapes.of(LET, ofLets[let.index()].ordinal());
    }
    if (isTotal(expression)) {
      return shapes.of(TOTAL, dependence(expression).ordinal());
    }
    List<Expression> operands = expression.operands();
    int shape =
        expression instanceof Expression.Apply apply
            ? shapes.of(OPERATOR, apply.operator().ordinal())
            : shapes.of(
                LEAF,
                expression instanceof Expression.Constant
                    ? -1
                    : expression instanceof Expression.Parameter
                        ? -2
                        : expression instanceof Expression.Time ? -3 : operands.size());
    for (int i = 0; i < operands.size(); i++) {
      shape = shapes.of(shape, shape(operands.get(i)));
    }
    return shape;
  }

  /** A short sum is a total too if it looks like a sparse row of a table: a number in each term. */
  private static boolean isTotal(Expression expression) {
    if (!(expression instanceof Expression.Sum sum) || sum.operands().isEmpty()) {
      return false;
    }
    for (int i = 0; i < sum.operands().size() && sum.operands().size() <= LONGEST_SUM; i++) {
      if (!hasWeight(sum.operands().get(i))) {
        return false;
      }
    }
    return true;
  }

  private static boolean hasWeight(Expression term) {
    return term instanceof Expression.Apply apply
        && (apply.operator() == Operator.MULTIPLY || apply.operator() == Operator.DIVIDE)
        && (apply.operands().get(0) instanceof Expression.Constant
            || (apply.operator() == Operator.MULTIPLY
                && apply.operands().get(1) instanceof Expression.Constant)
            || hasWeight(apply.operands().get(0)));
  }

  private static int position(Expression leaf) {
    return leaf instanceof Expression.Count count
        ? count.index()
        : leaf instanceof Expression.Let let
            ? let.index()
            : leaf instanceof Expression.Parameter parameter ? parameter.index() : -1;
  }

  private static int level(Expression expression, Class<? extends Expression> kind, int[] levels) {
    int level = kind.isInstance(expression) ? levels[position(expression)] + 1 : 0;
    List<Expression> operands = expression.operands();
    for (int i = 0; i < operands.size(); i++) {
      level = Math.max(level, level(operands.get(i), kind, levels));
    }
    return level;
  }

  private Dependence dependence(Expression expression) {
    Dependence reads =
        expression instanceof Expression.Count
            ? Dependence.STATE
            : expression instanceof Expression.Let let
                ? ofLets[let.index()]
                : expression instanceof Expression.Time ? Dependence.TIME : Dependence.NONE;
    List<Expression> operands = expression.operands();
    for (int i = 0; i < operands.size() && reads != Dependence.TIME_AND_STATE; i++) {
      reads = reads.and(dependence(operands.get(i)));
    }
    return reads;
  }
}
