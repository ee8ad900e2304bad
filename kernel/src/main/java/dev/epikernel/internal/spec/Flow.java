package dev.epikernel.internal.spec;

import dev.epikernel.model.Expression;
import dev.epikernel.model.Transition;
import java.io.Serializable;
import java.util.List;

/** A transition without its rate. */
public record Flow(
    String name, List<Transition.Part> sources, List<Transition.Part> targets, boolean reversible)
    implements Serializable {
  Transition at(Expression rate) {
    return new Transition(name, sources, targets, rate, reversible);
  }

  /** See {@link Transition#changes}. */
  public List<Transition.Part> changes() {
    return at(new Expression.Time()).changes();
  }

  /** How many one firing takes from a source and does not give back; 0 if it gives back more. */
  public double taken(int source) {
    return taken(sources.get(source), targets);
  }

  static double taken(Transition.Part source, List<Transition.Part> targets) {
    double net = source.count();
    for (Transition.Part target : targets) {
      net -= target.compartment() == source.compartment() ? target.count() : 0;
    }
    return Math.max(0, net);
  }
}
