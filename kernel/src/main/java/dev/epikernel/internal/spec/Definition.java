package dev.epikernel.internal.spec;

import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A resolved model. A parameter or let refers only to those before it in its list.
 *
 * <p>Its <em>inputs</em> are what a run may override: the parameters, then the initial counts. In
 * an array of overrides NaN means "as the model says".
 *
 * @param signed whether rates and amounts may be negative under RK4
 */
public record Definition(
    List<Declaration> compartments,
    List<Declaration> parameters,
    List<Declaration> lets,
    List<Transition> transitions,
    List<Intervention> interventions,
    List<Integer> infected,
    List<String> recorded,
    Optional<Expression> horizon,
    boolean signed) {
  public int inputCount() {
    return parameters.size() + compartments.size();
  }

  public Definition withInfected(List<Integer> others) {
    return new Definition(
        compartments,
        parameters,
        lets,
        transitions,
        interventions,
        others,
        recorded,
        horizon,
        signed);
  }

  /** Without interventions, and with 0 for the time. */
  public Definition frozen() {
    return new Definition(
        compartments,
        parameters,
        lets.stream().map(let -> new Declaration(let.name(), atTimeZero(let.value()))).toList(),
        transitions.stream()
            .map(
                own ->
                    new Transition(
                        own.name(),
                        own.sources(),
                        own.targets(),
                        atTimeZero(own.rate()),
                        own.reversible()))
            .toList(),
        List.of(),
        infected,
        recorded,
        horizon,
        signed);
  }

  private static Expression atTimeZero(Expression expression) {
    List<Expression> operands = new ArrayList<>();
    for (Expression operand : expression.operands()) {
      operands.add(atTimeZero(operand));
    }
    return expression instanceof Expression.Time
        ? new Expression.Constant(0)
        : expression instanceof Expression.Apply apply
            ? new Expression.Apply(apply.operator(), operands)
            : expression instanceof Expression.Sum ? new Expression.Sum(operands) : expression;
  }

  public List<Expression> rates() {
    return transitions.stream().map(Transition::rate).toList();
  }

  /** The conditions of the {@code when} statements. */
  public List<Expression> conditions() {
    return interventions.stream()
        .map(Intervention::trigger)
        .filter(Intervention.When.class::isInstance)
        .map(Intervention.Trigger::expression)
        .toList();
  }

  /** The expression that an action evaluates; 0 if it has none. */
  public static Expression valueOf(Intervention.Action action) {
    return action instanceof Intervention.SetParameter set
        ? set.value()
        : action instanceof Intervention.SetCount set
            ? set.value()
            : action instanceof Intervention.Move move ? move.share() : new Expression.Constant(0);
  }

  /** What each transition adds to the infected total. */
  public double[] infectedChanges() {
    Set<Integer> carriers = Set.copyOf(infected);
    return transitions.stream()
        .mapToDouble(
            transition ->
                transition.changes().stream()
                    .filter(change -> carriers.contains(change.compartment()))
                    .mapToDouble(Transition.Part::count)
                    .sum())
        .toArray();
  }

  /** The lets that these expressions need, directly or through other lets. */
  public BitSet letsUsedBy(List<Expression> expressions) {
    BitSet used = new BitSet();
    visit(
        expressions,
        part -> {
          if (part instanceof Expression.Let let) {
            used.set(let.index());
          }
        });
    return used;
  }

  /** Visits all parts of these expressions, and once each those of the lets that they need. */
  public void visit(List<Expression> expressions, Consumer<Expression> visitor) {
    BitSet entered = new BitSet();
    Deque<Expression> pending = new ArrayDeque<>(expressions);
    while (!pending.isEmpty()) {
      Expression next = pending.pop();
      visitor.accept(next);
      pending.addAll(next.operands());
      if (next instanceof Expression.Let let && !entered.get(let.index())) {
        entered.set(let.index());
        pending.add(lets.get(let.index()).value());
      }
    }
  }
}
