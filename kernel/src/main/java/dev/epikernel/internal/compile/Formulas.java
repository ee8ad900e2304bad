package dev.epikernel.internal.compile;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Lowers expressions as they are written, operation for operation. */
public final class Formulas {
  private final Frame frame;
  private final Graph graph;
  private final List<Real> parameters;
  private final List<Real> counts;
  private final Real time;
  private final IdentityHashMap<Expression, Real> lowered = new IdentityHashMap<>();

  private final Map<Integer, Real> keptLets = new HashMap<>();

  Formulas(Frame frame, List<Real> parameters, List<Real> counts, Real time) {
    this.frame = frame;
    this.time = time;
    this.parameters = parameters;
    this.counts = counts;
    graph = frame.graph;
  }

  public Real count(int compartment) {
    return counts.get(compartment);
  }

  /** From now on a let has this value, in place of its formula. */
  public void keep(int let, Real value) {
    keptLets.put(let, value);
  }

  /** The same for one occurrence of an expression. */
  public void keep(Expression expression, Real value) {
    lowered.put(expression, value);
  }

  boolean isKept(Expression.Let let) {
    return keptLets.containsKey(let.index());
  }

  Expression formulaOf(Expression.Let let) {
    return frame.model.lets().get(let.index()).value();
  }

  public Real value(Expression expression) {
    Real value = lowered.get(expression);
    if (value == null) {
      value = lower(expression);
      lowered.put(expression, value);
    }
    return value;
  }

  /** Where an expression is neither 0 nor NaN. */
  public Mask holds(Expression expression) {
    if (!(expression instanceof Expression.Apply apply)) {
      return value(expression).abs().greater(0);
    }
    Expression a = apply.operands().get(0);
    Expression b = apply.operands().get(apply.operands().size() - 1);
    return switch (apply.operator()) {
      case LESS -> value(a).less(value(b));
      case LESS_OR_EQUAL -> value(a).atMost(value(b));
      case GREATER -> value(b).less(value(a));
      case GREATER_OR_EQUAL -> value(b).atMost(value(a));
      case EQUAL -> value(a).equalTo(value(b));
      case NOT_EQUAL -> value(a).equalTo(value(b)).not();
      case AND -> holds(a).and(holds(b));
      case OR -> holds(a).or(holds(b));
      case NOT -> holds(a).not();
      default -> value(expression).abs().greater(0);
    };
  }

  private Real lower(Expression expression) {
    if (expression instanceof Expression.Constant constant) {
      return graph.constant(constant.value());
    }
    if (expression instanceof Expression.Time) {
      return time;
    }
    if (expression instanceof Expression.Count count) {
      return counts.get(count.index());
    }
    if (expression instanceof Expression.Parameter parameter) {
      return parameters.get(parameter.index());
    }
    if (expression instanceof Expression.Let let) {
      return isKept(let) ? keptLets.get(let.index()) : value(formulaOf(let));
    }
    if (expression instanceof Expression.Apply apply) {
      return apply(apply);
    }
    Real sum = graph.constant(0);
    for (Expression term : expression.operands()) {
      sum =
          term instanceof Expression.Apply negated && negated.operator() == Operator.NEGATE
              ? sum.minus(value(term.operands().get(0)))
              : sum.plus(value(term));
    }
    return sum;
  }

  private Real apply(Expression.Apply apply) {
    List<Expression> operands = apply.operands();
    Real a = value(operands.get(0));
    Real b = operands.size() > 1 ? value(operands.get(1)) : a;
    Real c = operands.size() > 2 ? value(operands.get(2)) : a;
    if (a.isConstant() && b.isConstant() && c.isConstant()) {
      return graph.constant(apply.operator().apply(a.value(), b.value(), c.value()));
    }
    return switch (apply.operator()) {
      case NEGATE -> a.negate();
      case MULTIPLY -> a.times(b);
      case DIVIDE -> divide(a, b);
      case POWER -> LaneMath.power(a, b);
      case IF -> holds(operands.get(0)).select(b, c);
      case MIN -> a.less(b).or(a.isNaN()).select(a, b);
      case MAX -> b.less(a).or(a.isNaN()).select(a, b);
      case ABS -> a.abs();
      case EXP -> LaneMath.exp(a);
      case LOG -> LaneMath.log(a);
      case SQRT -> a.sqrt();
      case FLOOR -> LaneMath.floor(a);
      case CEIL -> LaneMath.ceil(a);
      case SIN -> LaneMath.sin(a);
      case COS -> LaneMath.cos(a);
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, NOT_EQUAL, AND, OR, NOT ->
          holds(apply).select(1, 0);
    };
  }

  /** The language's division, in which nothing divided by anything is nothing. */
  public static Real divide(Real a, Real b) {
    if (a.is(0)) {
      return a;
    }
    return a.isConstant() || (b.isConstant() && Math.abs(b.value()) > 0)
        ? a.over(b)
        : a.equalTo(0).select(0, a.over(b));
  }
}
