package dev.epikernel.internal.spec;

import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A resolved model. A parameter or let refers only to those before it in its list.
 *
 * <p>Its <em>inputs</em> are what a run may override: the parameters, then the initial counts. In
 * an array of overrides NaN means "as the model says".
 */
public record Definition(
    List<Declaration> compartments,
    List<Declaration> parameters,
    List<Declaration> lets,
    List<Transition> transitions,
    List<Integer> infected,
    Optional<Expression> horizon) {

  public int inputCount() {
    return parameters.size() + compartments.size();
  }

  public Definition withInfected(List<Integer> others) {
    return new Definition(compartments, parameters, lets, transitions, others, horizon);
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
    Deque<Expression> pending = new ArrayDeque<>(expressions);
    while (!pending.isEmpty()) {
      Expression next = pending.pop();
      pending.addAll(next.operands());
      if (next instanceof Expression.Let let && !used.get(let.index())) {
        used.set(let.index());
        pending.add(lets.get(let.index()).value());
      }
    }
    return used;
  }
}
