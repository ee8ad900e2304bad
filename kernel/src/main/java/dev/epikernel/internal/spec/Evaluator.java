package dev.epikernel.internal.spec;

import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import dev.epikernel.model.Transition;
import java.util.List;

/**
 * Evaluates expressions by walking them: the reference for generated code, and the means of
 * explaining its faults. Owned by one thread.
 */
public final class Evaluator {
  private final Definition model;
  private final double[] parameters;
  private final double[] state;
  private final double[] lets;
  private double time;

  private final boolean reproducible;

  /** An evaluator that allocates nothing, as StrictMath does, but whose last bits may vary. */
  public static Evaluator forDiagnosis(Definition model) {
    return new Evaluator(model, false);
  }

  private Evaluator(Definition model, boolean reproducible) {
    this.reproducible = reproducible;
    this.model = model;
    parameters = new double[model.parameters().size()];
    state = new double[model.compartments().size()];
    lets = new double[model.lets().size()];
  }

  /** An evaluator at the start of a run with these overrides. */
  public static Evaluator atStart(Definition model, double[] overrides) {
    Evaluator start = new Evaluator(model, true);
    start.fill(start.parameters, model.parameters(), overrides, 0);
    start.fill(start.state, model.compartments(), overrides, start.parameters.length);
    start.refresh();
    return start;
  }

  private void fill(
      double[] values, List<Declaration> declarations, double[] overrides, int offset) {
    for (int i = 0; i < values.length; i++) {
      values[i] =
          Double.isNaN(overrides[offset + i])
              ? value(declarations.get(i).value())
              : overrides[offset + i];
    }
  }

  /** The live parameter values; call {@link #refresh} after writing to them. */
  public double[] parameters() {
    return parameters;
  }

  /** The live state; call {@link #refresh} after writing to it. */
  public double[] state() {
    return state;
  }

  /** Sets the time, which is at first 0, and recomputes the lets. */
  public void refresh(double now) {
    time = now;
    refresh();
  }

  /** Recomputes the lets. */
  public void refresh() {
    for (int i = 0; i < lets.length; i++) {
      lets[i] = value(model.lets().get(i).value());
    }
  }

  /** The rate under the stochastic methods: 0 when the sources hold too few. */
  public double guardedRate(Transition transition) {
    for (int i = 0; i < transition.sources().size(); i++) {
      Transition.Part source = transition.sources().get(i);
      if (state[source.compartment()] < source.count()) {
        return 0;
      }
    }
    return value(transition.rate());
  }

  public double value(Expression expression) {
    if (expression instanceof Expression.Constant constant) {
      return constant.value();
    }
    if (expression instanceof Expression.Time) {
      return time;
    }
    if (expression instanceof Expression.Count count) {
      return state[count.index()];
    }
    if (expression instanceof Expression.Parameter parameter) {
      return parameters[parameter.index()];
    }
    if (expression instanceof Expression.Let let) {
      return lets[let.index()];
    }
    List<Expression> operands = expression.operands();
    if (expression instanceof Expression.Apply apply) {
      return apply(
          apply.operator(),
          value(operands.get(0)),
          operands.size() > 1 ? value(operands.get(1)) : 0,
          operands.size() > 2 ? value(operands.get(2)) : 0);
    }
    double sum = 0;
    for (int i = 0; i < operands.size(); i++) {
      sum += value(operands.get(i));
    }
    return sum;
  }

  private double apply(Operator operator, double a, double b, double c) {
    return reproducible
        ? operator.apply(a, b, c)
        : switch (operator) {
          case POWER -> Math.pow(a, b);
          case EXP -> Math.exp(a);
          case SIN -> Math.sin(a);
          case COS -> Math.cos(a);
          default -> operator.apply(a, b, c);
        };
  }
}
