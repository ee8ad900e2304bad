package dev.epikernel.analysis;

import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Finds disease-free states. A closed population has a continuum of them, so the one meant is the
 * one that the initial state settles to once its infected are returned to where they came from.
 */
final class DiseaseFreeStates {
  private final Dynamics dynamics;
  private final double[] initial;

  /** For each compartment, those that individuals move to from it, and come to it from. */
  private final List<List<Integer>> onward;

  private final List<List<Integer>> backward;

  /** For each infected compartment, the transitions that infect into it. */
  private final Map<Integer, List<Integer>> infections = new HashMap<>();

  private final double[] genericRates;

  DiseaseFreeStates(Dynamics dynamics) {
    this.dynamics = dynamics;
    initial = dynamics.model.initialState();
    onward = Stream.<List<Integer>>generate(ArrayList::new).limit(dynamics.size).toList();
    backward = Stream.<List<Integer>>generate(ArrayList::new).limit(dynamics.size).toList();
    double[] even = new double[dynamics.size];
    Arrays.fill(even, Math.max(1e-9, DoubleStream.of(initial).sum() / dynamics.size));
    genericRates = dynamics.rates(even);
    for (int j = 0; j < genericRates.length; j++) {
      int from = source(j);
      for (Transition.Part change : dynamics.changes.get(j)) {
        int to = change.compartment();
        if (from >= 0
            && change.count() > 0
            && dynamics.isInfected[to]
            && !dynamics.isInfected[from]) {
          infections.computeIfAbsent(to, key -> new ArrayList<>()).add(j);
        } else if (from >= 0
            && change.count() > 0
            && (genericRates[j] != 0 || dynamics.isInfected[from])) {
          onward.get(from).add(to);
          backward.get(to).add(from);
        }
      }
    }
  }

  /** With {@code naive}, those who have had the infection are returned to the susceptible too. */
  double[] find(boolean naive) {
    List<Integer> infected = dynamics.model.infected();
    Set<Integer> downstream = reach(infected, onward, Set.of());
    Map<Integer, Integer> origins = new HashMap<>();
    infections.forEach(
        (compartment, transitions) -> origins.put(compartment, origin(transitions, downstream)));
    Set<Integer> susceptible = Set.copyOf(origins.values());
    Set<Integer> returned = new LinkedHashSet<>(infected);
    if (naive) {
      // What the susceptible can reach without infection, such as vaccination, is no trace of it.
      Set<Integer> recovered = reach(infected, onward, susceptible);
      recovered.removeAll(reach(susceptible, onward, Set.copyOf(infected)));
      returned.addAll(recovered);
    }
    double[] state = initial.clone();
    for (int compartment : returned) {
      state[compartment] = 0;
      if (initial[compartment] != 0 && !dynamics.isCounter[compartment]) {
        reach(List.of(compartment), backward, susceptible).stream()
            .filter(origins::containsKey)
            .findFirst()
            .ifPresent(entry -> state[origins.get(entry)] += initial[compartment]);
      }
    }
    checkNoImportation(state);
    checkNoRelapse(state, reach(infected, onward, susceptible));
    return Relaxation.settle(dynamics, state, true)
        .orElseThrow(
            () ->
                new UndefinedException(
                    "there is no disease-free state: without infection the population does not come to rest"));
  }

  private void checkNoImportation(double[] state) {
    double[] rates = dynamics.rates(state);
    for (int j = 0; j < rates.length; j++) {
      if (rates[j] != 0 && dynamics.infections(j) > 0) {
        throw new UndefinedException(
            "there is no disease-free state: '"
                + dynamics.transitions.get(j).name()
                + "' brings in infection while nobody is infected");
      }
    }
  }

  private void checkNoRelapse(double[] state, Set<Integer> recovered) {
    double[] afterOutbreak = state.clone();
    recovered.stream().filter(i -> !dynamics.isInfected[i]).forEach(i -> afterOutbreak[i] += 1);
    double[] rates = dynamics.rates(afterOutbreak);
    for (int j = 0; j < rates.length; j++) {
      if (rates[j] > 0 && dynamics.infections(j) > 0) {
        throw new UndefinedException(
            "'"
                + dynamics.transitions.get(j).name()
                + "' brings the infection back from a compartment that is not listed as infected; list it too");
      }
    }
  }

  /**
   * The most susceptible source of these infections, passing over the recovered who are reinfected.
   */
  private int origin(List<Integer> transitions, Set<Integer> downstream) {
    double largest = transitions.stream().mapToDouble(j -> initial[source(j)]).max().orElseThrow();
    return source(
        transitions.stream()
            .max(
                Comparator.<Integer, Boolean>comparing(
                        j -> !downstream.contains(source(j)) || initial[source(j)] == largest)
                    .thenComparingDouble(j -> genericRates[j]))
            .orElseThrow());
  }

  private int source(int transition) {
    return dynamics.changes.get(transition).stream()
        .filter(change -> change.count() < 0)
        .mapToInt(Transition.Part::compartment)
        .findFirst()
        .orElse(-1);
  }

  /** The compartments reached, nearest first, without entering those that are barred. */
  private static Set<Integer> reach(
      Collection<Integer> from, List<List<Integer>> edges, Set<Integer> barred) {
    Set<Integer> reached = new LinkedHashSet<>(from);
    Deque<Integer> pending = new ArrayDeque<>(from);
    while (!pending.isEmpty()) {
      edges.get(pending.poll()).stream()
          .filter(next -> !barred.contains(next) && reached.add(next))
          .forEach(pending::add);
    }
    return reached;
  }
}
