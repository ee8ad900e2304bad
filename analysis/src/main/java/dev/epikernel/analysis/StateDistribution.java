package dev.epikernel.analysis;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The probability of every state at one time. Immutable. */
public final class StateDistribution {
  private final StateSpace space;
  private final double[] chances;

  StateDistribution(StateSpace space, double[] chances) {
    this.space = space;
    this.chances = chances;
  }

  /** The probability that a compartment holds 0, 1, 2, ... individuals. */
  public double[] marginal(String compartment) {
    int index = space.dynamics.model.compartmentIndex(compartment);
    double[] marginal =
        new double
            [1
                + IntStream.range(0, space.size)
                    .map(state -> space.count(state, index))
                    .max()
                    .orElseThrow()];
    IntStream.range(0, space.size)
        .forEach(state -> marginal[space.count(state, index)] += chances[state]);
    return marginal;
  }

  /** A compartment's mean. */
  public double mean(String compartment) {
    int index = space.dynamics.model.compartmentIndex(compartment);
    return IntStream.range(0, space.size)
        .mapToDouble(state -> chances[state] * space.count(state, index))
        .sum();
  }

  /** The probability that nobody is infected. */
  public double extinct() {
    return IntStream.range(0, space.size)
        .filter(space::isExtinct)
        .mapToDouble(state -> chances[state])
        .sum();
  }

  /** The probability of each reachable state, which is the list of its compartments' sizes. */
  public Map<List<Integer>, Double> states() {
    Map<List<Integer>, Double> states = new LinkedHashMap<>();
    IntStream.range(0, space.size)
        .forEach(
            state ->
                states.put(
                    IntStream.range(0, space.width).mapToObj(i -> space.count(state, i)).toList(),
                    chances[state]));
    return states;
  }
}
