package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.model.Expression;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** Finds the times at which a rate jumps or has a kink, which no step of an integrator may span. */
final class Switches {
  private static final int SAMPLES_A_PERIOD = 1 << 14;

  private final Dynamics dynamics;
  private final double period;
  private final double[] state;
  private final List<Expression.Apply> switches = new ArrayList<>();

  Switches(Dynamics dynamics, Collection<Expression> parts, double period) {
    this.dynamics = dynamics;
    this.period = period;
    state = dynamics.generic();
    for (Expression part : parts) {
      if (part instanceof Expression.Apply apply && isTimed(dynamics.model, apply)) {
        switch (apply.operator()) {
          case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, MIN, MAX, ABS, FLOOR, CEIL ->
              switches.add(apply);
          default -> {}
        }
      }
    }
  }

  private static boolean isTimed(Model model, Expression expression) {
    return expression instanceof Expression.Time
        || (expression instanceof Expression.Let let
            && isTimed(model, model.lets().get(let.index()).value()))
        || expression.operands().stream().anyMatch(operand -> isTimed(model, operand));
  }

  /** The ends of the smooth pieces between two times, under the current parameters. */
  List<Double> between(double from, double to) {
    List<Double> ends = new ArrayList<>();
    double margin = 1e-11 * period;
    double time = from + margin;
    while (!switches.isEmpty() && time < to - margin) {
      double[] before = sides(time);
      double next = Math.min(to - margin, time + period / SAMPLES_A_PERIOD);
      if (!Arrays.equals(before, sides(next))) {
        next = Bisection.root(t -> Arrays.equals(before, sides(t)) ? 1 : -1, time, next);
        ends.add(next);
        next += margin;
      }
      if (ends.size() > SAMPLES_A_PERIOD) {
        throw new UndefinedException("the rates jump too often in a period to be followed");
      }
      time = next;
    }
    ends.add(to);
    return ends;
  }

  private double[] sides(double time) {
    dynamics.calculus.time = time;
    Calculus point = dynamics.calculus.at(state);
    return switches.stream().mapToDouble(each -> side(point, each)).toArray();
  }

  private static double side(Calculus point, Expression.Apply apply) {
    List<Expression> operands = apply.operands();
    return switch (apply.operator()) {
      case ABS -> point.value(operands.get(0)) < 0 ? 1 : 0;
      case MIN, MAX -> point.value(operands.get(0)) < point.value(operands.get(1)) ? 1 : 0;
      default -> point.value(apply) + 0.0;
    };
  }
}
