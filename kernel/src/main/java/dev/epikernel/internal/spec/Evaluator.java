package dev.epikernel.internal.spec;

import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import dev.epikernel.model.Transition;
import java.util.List;

/**
 * Evaluates formulas by walking them: the reference for generated code, and the means of explaining
 * its faults. Owned by one thread.
 */
public final class Evaluator {
  private final Definition model;
  private final Equations lets;
  private final Equations rates;
  private final boolean reproducible;
  private final double[] parameters;
  private final double[] state;

  /** The counts as of the last refresh, and then the lets. */
  private final double[] variables;

  private double time;

  private Evaluator(Definition model, Equations lets, Equations rates, boolean reproducible) {
    this.model = model;
    this.lets = lets;
    this.rates = rates;
    this.reproducible = reproducible;
    parameters = new double[model.parameters().size()];
    state = new double[model.compartments().size()];
    variables = new double[state.length + lets.size()];
  }

  /** An evaluator that allocates nothing, as StrictMath does, but whose last bits may vary. */
  public static Evaluator forDiagnosis(Definition model, EquationSystem system) {
    return new Evaluator(model, system.lets(), system.rates(), false);
  }

  /** An evaluator at the start of a run with these overrides, which takes formulas as written. */
  public static Evaluator atStart(Definition model, double[] overrides) {
    return new Evaluator(model, model.lets().values(), model.rates(), true).start(overrides);
  }

  /** The same for many evaluations: it works out once what the rows of a total share. */
  public static Evaluator factoredAtStart(Definition model, double[] overrides) {
    EquationSystem system = EquationSystem.suiting(model);
    return new Evaluator(model, system.lets(), system.rates(), true).start(overrides);
  }

  /** An evaluator for expressions of parameters alone. */
  public static Evaluator ofParameters(Definition model, double[] overrides) {
    Evaluator values = new Evaluator(model, model.lets().values(), model.rates(), true);
    values.deriveParameters(overrides);
    return values;
  }

  public void deriveParameters(double[] overrides) {
    fill(parameters, model.parameters().values(), overrides, 0);
  }

  private Evaluator start(double[] overrides) {
    deriveParameters(overrides);
    fill(state, model.compartments().values(), overrides, parameters.length);
    refresh();
    return this;
  }

  private void fill(double[] values, Equations equations, double[] overrides, int offset) {
    for (int group = 0; group < equations.groupCount(); group++) {
      Equation equation = equations.group(group);
      for (int row = 0; row < equation.rows(); row++) {
        int i = equation.members().at(row);
        values[i] =
            Double.isNaN(overrides[offset + i])
                ? value(equation.formula(), row)
                : overrides[offset + i];
      }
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
    System.arraycopy(state, 0, variables, 0, state.length);
    for (int group = 0; group < lets.groupCount(); group++) {
      Equation let = lets.group(group);
      for (int row = 0; row < let.rows(); row++) {
        variables[state.length + let.members().at(row)] = value(let.formula(), row);
      }
    }
  }

  public double rate(int transition) {
    return value(rates.formulaOf(transition), rates.rowOf(transition));
  }

  /** The rate under the stochastic methods: 0 when the sources hold too few. */
  public double guardedRate(int transition) {
    List<Transition.Part> sources = model.flow(transition).sources();
    for (int i = 0; i < sources.size(); i++) {
      if (state[sources.get(i).compartment()] < sources.get(i).count()) {
        return 0;
      }
    }
    return rate(transition);
  }

  /** This allocates. */
  public double value(Expression expression) {
    return value(Formula.of(expression), 0);
  }

  public double value(Formula formula, int row) {
    if (formula instanceof Formula.Apply apply) {
      List<Formula> operands = apply.operands();
      return apply(
          apply.operator(),
          value(operands.get(0), row),
          operands.size() > 1 ? value(operands.get(1), row) : 0,
          operands.size() > 2 ? value(operands.get(2), row) : 0);
    }
    if (formula instanceof Formula.Constant constant) {
      return constant.values().at(row);
    }
    if (formula instanceof Formula.Count count) {
      return state[count.positions().at(row)];
    }
    if (formula instanceof Formula.Parameter parameter) {
      return parameters[parameter.positions().at(row)];
    }
    if (formula instanceof Formula.Let let) {
      return variables[state.length + let.positions().at(row)];
    }
    return formula instanceof Formula.Time ? time : sum(formula, row);
  }

  private double sum(Formula formula, int row) {
    if (formula instanceof Formula.WeightedSum weighted) {
      return weighted.matrix().times(row, variables);
    }
    double sum = 0;
    if (formula instanceof Formula.Total total) {
      for (int term = total.starts().at(row); term < total.starts().at(row + 1); term++) {
        sum += value(total.terms().formulaOf(term), total.terms().rowOf(term));
      }
    }
    for (int i = 0; i < formula.operands().size(); i++) {
      sum += value(formula.operands().get(i), row);
    }
    return sum;
  }

  private double apply(Operator operator, double a, double b, double c) {
    return reproducible ? operator.apply(a, b, c) : Operators.applyQuickly(operator, a, b, c);
  }
}
