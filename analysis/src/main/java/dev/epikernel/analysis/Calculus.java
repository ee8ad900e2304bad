package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import java.util.Arrays;
import java.util.List;

/**
 * Values and exact first derivatives of a model's expressions at one state. Owned by one thread.
 */
final class Calculus {
  /** The size of one individual: 1, or a few millionths in a model of proportions. */
  final double individual;

  /** The parameters and the time, which are those of the start unless a cycle is being followed. */
  final double[] parameters;

  double time;

  private final List<Declaration> lets;
  private final double[] letValues;
  private final double[] letWeights;
  private double[] state = {};
  private boolean frozenDivisors;

  /** The size that stands for a few individuals, or 0. */
  private double trace;

  Calculus(Model model) {
    individual = Arrays.stream(model.initialState()).sum() > 1.5 ? 1 : 2e-6;
    lets = model.lets();
    parameters = model.parameterValues();
    letValues = new double[lets.size()];
    letWeights = new double[lets.size()];
  }

  Calculus at(double[] counts) {
    return at(counts, 0);
  }

  Calculus at(double[] counts, double few) {
    trace = few;
    state = counts;
    for (int i = 0; i < letValues.length; i++) {
      letValues[i] = value(lets.get(i).value());
    }
    return this;
  }

  double value(Expression expression) {
    if (expression instanceof Expression.Count count) {
      return state[count.index()];
    }
    if (expression instanceof Expression.Parameter parameter) {
      return parameters[parameter.index()];
    }
    if (expression instanceof Expression.Constant constant) {
      return constant.value();
    }
    if (expression instanceof Expression.Let let) {
      return letValues[let.index()];
    }
    List<Expression> operands = expression.operands();
    if (expression instanceof Expression.Apply apply) {
      double a = value(operands.get(0));
      double b = operands.size() > 1 ? value(operands.get(1)) : 0;
      return switch (apply.operator()) {
        case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL ->
            apply.operator().apply(compared(a, b), compared(b, a), 0);
        case MAX -> isPresent(a, b) ? a : isPresent(b, a) ? b : apply.operator().apply(a, b, 0);
        case FLOOR, CEIL -> isWhole(a) ? a : apply.operator().apply(a, 0, 0);
        default -> apply.operator().apply(a, b, operands.size() > 2 ? value(operands.get(2)) : 0);
      };
    }
    if (expression instanceof Expression.Time) {
      return time;
    }
    double sum = 0;
    for (Expression term : operands) {
      sum += value(term);
    }
    return sum;
  }

  /**
   * The derivatives by each compartment, by the chain rule from the outside in. With {@code
   * frozen}, divisors count as constants: that gives what each infected individual contributes to
   * beta S I / N, and not the effect of adding one to N.
   */
  double[] gradient(Expression expression, boolean frozen) {
    frozenDivisors = frozen;
    double[] gradient = new double[state.length];
    spread(expression, 1, gradient);
    for (int i = letWeights.length - 1; i >= 0; i--) {
      spread(lets.get(i).value(), letWeights[i], gradient);
      letWeights[i] = 0;
    }
    return gradient;
  }

  private void spread(Expression expression, double weight, double[] gradient) {
    if (weight == 0) {
      return;
    }
    List<Expression> operands = expression.operands();
    if (expression instanceof Expression.Count count) {
      gradient[count.index()] += weight;
    } else if (expression instanceof Expression.Let let) {
      letWeights[let.index()] += weight;
    } else if (expression instanceof Expression.Apply apply) {
      double a = value(operands.get(0));
      double b = operands.size() > 1 ? value(operands.get(1)) : 0;
      for (int i = 0; i < operands.size(); i++) {
        spread(operands.get(i), weight * partial(apply.operator(), i, a, b), gradient);
      }
    } else {
      operands.forEach(term -> spread(term, weight, gradient));
    }
  }

  /** At a kink this is the derivative from above, the side on which counts live. */
  private double partial(Operator operator, int operand, double a, double b) {
    boolean first = operand == 0;
    return switch (operator) {
      case NEGATE -> -1;
      case MULTIPLY -> first ? b : a;
      case DIVIDE -> a == 0 && b == 0 ? 0 : first ? 1 / b : frozenDivisors ? 0 : -a / (b * b);
      case POWER ->
          first ? (b == 0 ? 0 : b * Math.pow(a, b - 1)) : a > 0 ? Math.pow(a, b) * Math.log(a) : 0;
      case IF -> operand == (Math.abs(a) > 0 ? 1 : 2) ? 1 : 0;
      case MIN -> a == b ? 0.5 : (a < b) == first ? 1 : 0;
      case MAX -> a == b || (isPresent(a, b) || (a > b && !isPresent(b, a))) == first ? 1 : 0;
      case FLOOR, CEIL -> isWhole(a) ? 1 : 0;
      case ABS -> a < 0 ? -1 : 1;
      case EXP -> Math.exp(a);
      case LOG -> 1 / a;
      case SQRT -> 0.5 / Math.sqrt(a);
      case SIN -> Math.cos(a);
      case COS -> -Math.sin(a);
      case ATAN -> 1 / (1 + a * a);
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, NOT_EQUAL, AND, OR, NOT -> 0;
    };
  }

  /** The guards I &gt;= 1 and I &gt; 0.5 ask whether anyone is there, which a trace is. */
  private double compared(double value, double bound) {
    return isPresent(value, bound) ? individual : value;
  }

  /** Whether a value is a trace, and the bound only tells somebody from nobody, as in max(I, 1). */
  private boolean isPresent(double value, double bound) {
    return isTrace(value) && bound >= 1e6 * trace && bound <= individual;
  }

  /** Whether a value counts whole individuals, whom rounding leaves as they are. */
  private boolean isWhole(double value) {
    return isTrace(value) && value % trace == 0;
  }

  private boolean isTrace(double value) {
    return trace > 0 && value >= trace && value < 1e6 * trace;
  }
}
