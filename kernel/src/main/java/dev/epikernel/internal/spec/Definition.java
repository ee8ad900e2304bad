package dev.epikernel.internal.spec;

import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Transition;
import java.util.List;
import java.util.Optional;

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
}
