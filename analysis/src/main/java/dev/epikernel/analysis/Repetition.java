package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Proves from its expressions that a model repeats with a period. Comparing rates at sampled times
 * would miss a change that is brief or far off.
 */
final class Repetition {
  /** What a period does to a value: e(t + P) = sign e(t) + drift. The drift is NaN if unknown. */
  private record Shift(boolean constant, int sign, double drift) {
    boolean repeats() {
      return sign == 1 && drift == 0;
    }
  }

  private static final Shift CONSTANT = new Shift(true, 1, 0);
  private static final Shift PERIODIC = new Shift(false, 1, 0);
  private static final Shift UNKNOWN = new Shift(false, 1, Double.NaN);

  /** The rules that bear on a rate, without their other actions. */
  final List<Intervention> rules = new ArrayList<>();

  /** All that the rates depend on, directly or through a rule. */
  final Set<Expression> read = new HashSet<>();

  private final Model model;
  private final Calculus calculus;
  private final double period;
  private final Map<Expression, Shift> shifts = new HashMap<>();

  Repetition(Dynamics dynamics, double period) {
    this.period = period;
    model = dynamics.model;
    calculus = new Calculus(model).at(model.initialState());
    model.transitions().forEach(transition -> include(transition.rate()));
    dynamics.infected.forEach(i -> include(new Expression.Count(i)));
    findRules();
    List<Intervention.Action> actions =
        rules.stream().flatMap(rule -> rule.actions().stream()).toList();
    findDrifts(actions);
    rules.forEach(this::checkTrigger);
    for (Intervention.Action action : actions) {
      Shift shift = shift(value(action));
      double drift = action instanceof Intervention.SetParameter set ? drift(set.parameter()) : 0;
      require(shift.sign() == 1 && shift.drift() == drift, "the value that an 'every' rule uses");
    }
    model
        .transitions()
        .forEach(
            each -> require(shift(each.rate()).repeats(), "the rate of '" + each.name() + "'"));
  }

  /**
   * What a parameter gains in a period, as one does that holds the time of a series' last point.
   */
  double drift(int parameter) {
    return shift(new Expression.Parameter(parameter)).drift();
  }

  static Expression value(Intervention.Action action) {
    if (action instanceof Intervention.SetParameter set) {
      return set.value();
    }
    return action instanceof Intervention.SetCount set
        ? set.value()
        : ((Intervention.Move) action).share();
  }

  private void include(Expression expression) {
    if (read.add(expression)) {
      expression.operands().forEach(this::include);
      if (expression instanceof Expression.Let let) {
        include(model.lets().get(let.index()).value());
      }
    }
  }

  private void findRules() {
    int known = -1;
    while (known < read.size()) {
      known = read.size();
      rules.clear();
      for (Intervention rule : model.interventions()) {
        List<Intervention.Action> actions = rule.actions().stream().filter(this::matters).toList();
        for (Intervention.Action action : actions) {
          include(value(action));
          if (action instanceof Intervention.Move move) {
            include(new Expression.Count(move.from()));
          }
        }
        if (!actions.isEmpty()) {
          rules.add(new Intervention(rule.trigger(), actions));
        }
      }
    }
  }

  private boolean matters(Intervention.Action action) {
    if (action instanceof Intervention.SetParameter set) {
      return read.contains(new Expression.Parameter(set.parameter()));
    }
    if (action instanceof Intervention.SetCount set) {
      return read.contains(new Expression.Count(set.compartment()));
    }
    return action instanceof Intervention.Move move
        && (read.contains(new Expression.Count(move.from()))
            || read.contains(new Expression.Count(move.to())));
  }

  private void findDrifts(List<Intervention.Action> actions) {
    Map<Expression, Expression> assigned = new HashMap<>();
    for (Intervention.Action action : actions) {
      if (action instanceof Intervention.SetParameter set) {
        assigned.put(new Expression.Parameter(set.parameter()), set.value());
      }
    }
    assigned.keySet().forEach(parameter -> shifts.put(parameter, PERIODIC));
    Map<Expression, Shift> found = new HashMap<>();
    assigned.forEach(
        (parameter, value) -> found.put(parameter, new Shift(false, 1, shift(value).drift())));
    shifts.clear();
    shifts.putAll(found);
  }

  private void checkTrigger(Intervention rule) {
    if (!(rule.trigger() instanceof Intervention.Every every)) {
      throw new UndefinedException(
          "the model does not repeat: "
              + (rule.trigger() instanceof Intervention.At
                  ? "an 'at' rule, or a series without 'repeat',"
                  : "a 'when' rule")
              + " changes what the rates depend on");
    }
    double times = period / calculus.value(every.period());
    require(
        shift(every.period()).constant()
            && shift(every.expression()).constant()
            && Double.isFinite(calculus.value(every.expression()))
            && times > 0.5
            && isWhole(times),
        "a rule or series with the period " + model.format(every.period()));
  }

  private void require(boolean repeats, String what) {
    if (!repeats) {
      throw new UndefinedException(
          what + " is not seen to repeat every " + model.format(new Expression.Constant(period)));
    }
  }

  private Shift shift(Expression expression) {
    if (expression instanceof Expression.Let let && !shifts.containsKey(let)) {
      shifts.put(let, shift(model.lets().get(let.index()).value()));
    }
    if (expression instanceof Expression.Time) {
      return new Shift(false, 1, period);
    }
    if (expression instanceof Expression.Count) {
      return PERIODIC;
    }
    if (expression.operands().isEmpty()) {
      return shifts.getOrDefault(expression, CONSTANT);
    }
    List<Shift> parts = expression.operands().stream().map(this::shift).toList();
    if (parts.stream().allMatch(Shift::constant)) {
      return CONSTANT;
    }
    if (parts.stream().allMatch(Shift::repeats)) {
      return PERIODIC;
    }
    if (expression instanceof Expression.Apply apply) {
      return rounded(apply).map(x -> whole(shift(x))).orElseGet(() -> applied(apply, parts));
    }
    double drift = parts.stream().mapToDouble(Shift::drift).sum();
    double gross = parts.stream().mapToDouble(part -> Math.abs(part.drift())).sum();
    int sign = parts.get(0).sign();
    return parts.stream().allMatch(part -> part.sign() == sign)
        ? new Shift(false, sign, Math.abs(drift) <= 1e-12 * gross ? 0 : drift)
        : UNKNOWN;
  }

  private Shift applied(Expression.Apply apply, List<Shift> parts) {
    Shift a = parts.get(0);
    Shift b = parts.get(parts.size() - 1);
    double first = calculus.value(apply.operands().get(0));
    double last = calculus.value(apply.operands().get(parts.size() - 1));
    Operator operator = apply.operator();
    return switch (operator) {
      case NEGATE -> scaled(a, -1);
      case MULTIPLY ->
          a.constant() ? scaled(b, first) : b.constant() ? scaled(a, last) : product(a, b);
      case DIVIDE -> b.constant() ? scaled(a, 1 / last) : product(a, b);
      case FLOOR, CEIL -> whole(a);
      case SIN, COS ->
          a.sign() == 1 && isWhole(a.drift() / Math.PI)
              ? new Shift(false, Math.rint(a.drift() / Math.PI) % 2 == 0 ? 1 : -1, 0)
              : UNKNOWN;
      case ABS -> product(a, a);
      case POWER -> b.constant() && last % 2 == 0 ? product(a, a) : UNKNOWN;
      case IF -> a.constant() ? parts.get(Math.abs(first) > 0 ? 1 : 2) : UNKNOWN;
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL ->
          a.sign() == 1 && b.sign() == 1 && a.drift() == b.drift() ? PERIODIC : UNKNOWN;
      default -> UNKNOWN;
    };
  }

  /** The x of round(x), which the parser writes out in parts that do not repeat on their own. */
  private static Optional<Expression> rounded(Expression.Apply apply) {
    if (apply.operator() != Operator.IF || apply.operands().get(0).operands().isEmpty()) {
      return Optional.empty();
    }
    Expression x = apply.operands().get(0).operands().get(0);
    Expression zero = new Expression.Constant(0);
    Expression half = new Expression.Constant(Math.nextDown(0.5));
    Expression size = of(Operator.FLOOR, new Expression.Sum(List.of(of(Operator.ABS, x), half)));
    Expression negative = new Expression.Sum(List.of(zero, of(Operator.NEGATE, size)));
    return apply.equals(of(Operator.IF, of(Operator.LESS, x, zero), negative, size))
        ? Optional.of(x)
        : Optional.empty();
  }

  private static Expression of(Operator operator, Expression... operands) {
    return new Expression.Apply(operator, List.of(operands));
  }

  private static Shift whole(Shift shift) {
    return shift.sign() == 1 && isWhole(shift.drift())
        ? new Shift(false, 1, Math.rint(shift.drift()))
        : UNKNOWN;
  }

  private static Shift scaled(Shift shift, double factor) {
    return factor == 0 ? PERIODIC : new Shift(false, shift.sign(), shift.drift() * factor);
  }

  private static Shift product(Shift a, Shift b) {
    return a.drift() == 0 && b.drift() == 0 ? new Shift(false, a.sign() * b.sign(), 0) : UNKNOWN;
  }

  /** To eight digits, so that 1 / 12 or pi may be written out. */
  private static boolean isWhole(double value) {
    return Math.abs(value - Math.rint(value)) <= 1e-8 * Math.abs(value);
  }
}
