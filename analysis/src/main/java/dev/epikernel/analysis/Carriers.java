package dev.epikernel.analysis;

import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Finds compartments that pass the infection on although the model does not list them: reservoirs,
 * vectors, latent stages.
 */
final class Carriers {
  private final Dynamics dynamics;
  private final boolean[] susceptible;

  private Carriers(Dynamics dynamics) {
    this.dynamics = dynamics;
    susceptible = new boolean[dynamics.size];
  }

  /** Those on a path from the infected back to the infected, while infection is rare. */
  static List<Integer> unlisted(Dynamics dynamics) {
    return dynamics.infected.isEmpty() ? List.of() : new Carriers(dynamics).find();
  }

  private List<Integer> find() {
    double[] state = dynamics.generic();
    double[][] gradients = dynamics.gradients(state, false);
    for (int j = 0; j < gradients.length; j++) {
      markSusceptible(j, gradients[j]);
    }
    BitSet produced = reach(edges(state, gradients), true);
    produced.stream().forEach(i -> state[i] = 0);
    boolean[][] edges = edges(state, dynamics.gradientsWhenRare(state, produced::get));
    BitSet carriers = reach(edges, true);
    carriers.and(reach(edges, false));
    return carriers.stream().filter(i -> !dynamics.isInfected[i] && !relapses(i)).boxed().toList();
  }

  /** The susceptible are moved on at a rate that another compartment raises. */
  private void markSusceptible(int j, double[] gradient) {
    int source = dynamics.source(j);
    if (source >= 0
        && !dynamics.isInfected[source]
        && !dynamics.transitions.get(j).targets().isEmpty()) {
      susceptible[source] |=
          IntStream.range(0, gradient.length).anyMatch(k -> k != source && gradient[k] > 0);
    }
  }

  /** Whether the recovered count as infected is the modeller's choice, so relapse is reported. */
  private boolean relapses(int compartment) {
    return moves(i -> dynamics.isInfected[i], i -> i == compartment)
        && moves(i -> i == compartment, i -> dynamics.isInfected[i]);
  }

  private boolean moves(IntPredicate from, IntPredicate to) {
    return IntStream.range(0, dynamics.changes.size())
        .filter(j -> dynamics.source(j) >= 0 && from.test(dynamics.source(j)))
        .anyMatch(
            j ->
                dynamics.changes.get(j).stream()
                    .anyMatch(part -> part.count() > 0 && to.test(part.compartment())));
  }

  private boolean[][] edges(double[] state, double[][] gradients) {
    double[] rates = dynamics.rates(state);
    boolean[][] edges = new boolean[dynamics.size][dynamics.size];
    for (int j = 0; j < rates.length; j++) {
      double[] gradient = gradients[j];
      // Arrivals in proportion to the population are not caused by its members.
      if (rates[j] > 0
          && dynamics.source(j) < 0
          && IntStream.range(0, state.length).anyMatch(k -> susceptible[k] && gradient[k] > 0)) {
        continue;
      }
      for (Transition.Part change : dynamics.changes.get(j)) {
        for (int k = 0; k < state.length; k++) {
          edges[k][change.compartment()] |= change.count() * gradient[k] > 0;
        }
      }
    }
    return edges;
  }

  private BitSet reach(boolean[][] edges, boolean forwards) {
    BitSet reached = new BitSet();
    dynamics.infected.forEach(reached::set);
    Deque<Integer> pending = new ArrayDeque<>(dynamics.infected);
    while (!pending.isEmpty()) {
      int from = pending.pop();
      for (int to = 0; to < edges.length; to++) {
        if ((forwards ? edges[from][to] : edges[to][from])
            && !susceptible[to]
            && !reached.get(to)) {
          reached.set(to);
          pending.add(to);
        }
      }
    }
    return reached;
  }
}
