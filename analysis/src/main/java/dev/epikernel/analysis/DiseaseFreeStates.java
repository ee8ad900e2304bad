package dev.epikernel.analysis;

import dev.epikernel.model.Transition;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.collections.Int2IntHashMap;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.IntHashSet;

/**
 * Finds disease-free states. A closed population has a continuum of them, so the one meant is the
 * one that the initial state settles to once its infected are returned to where they came from.
 */
final class DiseaseFreeStates {
  private static final double FEW = 0.01;

  private final Dynamics dynamics;
  private final double[] initial;

  /** For each compartment, those that individuals move to from it, and come to it from. */
  private final List<IntArrayList> onward;

  private final List<IntArrayList> backward;

  /** For each infected compartment, the transitions that infect into it. */
  private final Int2ObjectHashMap<IntArrayList> infections = new Int2ObjectHashMap<>();

  /** A state with as many in each compartment, and the rates there. */
  private final double[] even;

  private final double[] genericRates;

  /** With each net rate turned so that it points towards infection. */
  private final List<List<Transition.Part>> changes;

  DiseaseFreeStates(Dynamics dynamics) {
    this.dynamics = dynamics;
    initial = dynamics.model.initialState();
    changes =
        IntStream.range(0, dynamics.changes.size())
            .mapToObj(j -> towardsInfection(dynamics, j))
            .toList();
    onward = Stream.generate(IntArrayList::new).limit(dynamics.size).toList();
    backward = Stream.generate(IntArrayList::new).limit(dynamics.size).toList();
    even = new double[dynamics.size];
    double mean = Math.max(1e-9, DoubleStream.of(initial).sum() / dynamics.size);
    Arrays.setAll(even, i -> dynamics.isEmpty[i] ? 0 : mean);
    genericRates = dynamics.rates(even);
    for (int j = 0; j < genericRates.length; j++) {
      int from = source(j);
      for (Transition.Part change : changes.get(j)) {
        int to = change.compartment();
        if (from >= 0
            && change.count() > 0
            && dynamics.isInfected[to]
            && !dynamics.isInfected[from]) {
          infections.computeIfAbsent(to, key -> new IntArrayList()).addInt(j);
        } else if (from >= 0
            && change.count() > 0
            && (genericRates[j] != 0 || dynamics.isInfected[from])) {
          onward.get(from).addInt(to);
          backward.get(to).addInt(from);
        }
      }
    }
  }

  /** A disease-free population, and where it comes to rest if it does. */
  static final class Course {
    final double[] start;
    final Optional<double[]> rest;
    private final boolean diesAway;

    Course(Dynamics dynamics, double[] start) {
      this.start = start;
      rest = Relaxation.settle(dynamics, start, true);
      // Those who only move to a counter, as the vaccinated may, have not died.
      double[] rates = dynamics.rates(start);
      boolean deaths =
          IntStream.range(0, rates.length)
              .filter(j -> rates[j] > 0)
              .mapToObj(dynamics.changes::get)
              .anyMatch(own -> own.stream().mapToDouble(Transition.Part::count).sum() < 0);
      ToDoubleFunction<double[]> living =
          state ->
              IntStream.range(0, state.length)
                  .filter(i -> !dynamics.isCounter[i])
                  .mapToDouble(i -> state[i])
                  .sum();
      diesAway =
          deaths
              && rest.filter(
                      state -> living.applyAsDouble(state) < 1e-9 * living.applyAsDouble(start))
                  .isPresent();
    }

    /** Whether it comes to rest without dying away. */
    boolean settles() {
      return rest.isPresent() && !diesAway;
    }
  }

  /** With {@code naive}, those who have had the infection are returned to the susceptible too. */
  Course find(boolean naive) {
    int[] infected = indices(dynamics.infected);
    IntArrayList downstream = reach(infected, onward, compartment -> false);
    Int2IntHashMap origins = new Int2IntHashMap(-1);
    infections.forEachInt(
        (compartment, transitions) -> origins.put(compartment, origin(transitions, downstream)));
    if (naive) {
      skipReinfection(origins);
    }
    IntHashSet susceptible = new IntHashSet();
    for (int origin : Set.copyOf(origins.values())) {
      susceptible.add(origin);
      peers(origin, origins, downstream).forEach(susceptible::add);
    }
    IntArrayList everInfected = reach(infected, onward, susceptible::contains);
    // What the susceptible can reach without infection, such as vaccination, is no trace of it.
    IntArrayList neverInfected = reach(indices(susceptible), onward, i -> dynamics.isInfected[i]);
    int[] returned =
        naive
            ? everInfected
                .intStream()
                .filter(
                    i -> !neverInfected.containsInt(i) && initial[i] != 0 && !removesInfected(i))
                .toArray()
            : infected;
    double[] state = initial.clone();
    for (int compartment : returned) {
      state[compartment] = 0;
      if (initial[compartment] != 0
          && (!dynamics.isCounter[compartment] || isMovedInto(compartment))) {
        int[] homes = nearestOrigins(compartment, origins, susceptible::contains);
        // Many infected would swell the most susceptible class, and the growth at the start with
        // it.
        if (dynamics.isInfected[compartment]
            && initial[compartment]
                > FEW * IntStream.of(homes).mapToDouble(home -> initial[home]).sum()) {
          homes =
              IntStream.concat(
                      IntStream.of(homes),
                      IntStream.of(homes).flatMap(home -> peers(home, origins, downstream)))
                  .distinct()
                  .toArray();
        }
        double total = IntStream.of(homes).mapToDouble(home -> initial[home]).sum();
        for (int home : homes) {
          state[home] +=
              initial[compartment] * (total > 0 ? initial[home] / total : 1.0 / homes.length);
        }
      }
    }
    checkNoRelapse(state, everInfected);
    return new Course(dynamics.withoutInfection(), state);
  }

  /** Where those in a compartment were last susceptible; several places if groups share it. */
  private int[] nearestOrigins(int compartment, Int2IntHashMap origins, IntPredicate barred) {
    IntHashSet seen = new IntHashSet();
    for (int[] ring = {compartment}; ring.length > 0; ) {
      int[] found =
          IntStream.of(ring).filter(origins::containsKey).map(origins::get).distinct().toArray();
      if (found.length > 0) {
        return found;
      }
      ring =
          IntStream.of(ring)
              .flatMap(i -> backward.get(i).intStream())
              .filter(i -> !barred.test(i) && seen.add(i))
              .toArray();
    }
    return new int[0];
  }

  /**
   * Where the recovered are infected again into a class of their own, traces that to the first
   * infection.
   */
  private void skipReinfection(Int2IntHashMap origins) {
    Int2IntHashMap earlier = new Int2IntHashMap(-1);
    for (int origin : Set.copyOf(origins.values())) {
      backward
          .get(origin)
          .intStream()
          .filter(i -> dynamics.isInfected[i] && !hasBirths(origin))
          .flatMap(
              i -> IntStream.of(nearestOrigins(i, origins, other -> !dynamics.isInfected[other])))
          .filter(other -> other != origin)
          .findFirst()
          .ifPresent(other -> earlier.put(origin, other));
    }
    for (int entry : List.copyOf(origins.keySet())) {
      int first = origins.get(entry);
      for (int steps = 0; steps < earlier.size() && earlier.containsKey(first); steps++) {
        first = earlier.get(first);
      }
      // In a circle no infection is the first.
      if (!earlier.containsKey(first)) {
        origins.put(entry, first);
      }
    }
  }

  private boolean hasBirths(int compartment) {
    return IntStream.range(0, changes.size())
        .anyMatch(
            j ->
                source(j) < 0
                    && changes.get(j).stream().anyMatch(part -> part.compartment() == compartment));
  }

  /** Beds and predators gain from the infected as the recovered do, but some removal needs them. */
  private boolean removesInfected(int compartment) {
    if (dynamics.isInfected[compartment]) {
      return false;
    }
    double[] without = even.clone();
    without[compartment] = 0;
    Calculus there = dynamics.calculus.at(without);
    return IntStream.range(0, changes.size())
        .filter(j -> genericRates[j] > 0 && dynamics.infections(j) <= 0)
        .filter(
            j ->
                changes.get(j).stream()
                    .anyMatch(part -> part.count() < 0 && dynamics.isInfected[part.compartment()]))
        .anyMatch(
            j ->
                there.value(dynamics.transitions.get(j).rate()) == 0
                    || changes.get(j).stream()
                        .anyMatch(part -> part.count() < 0 && part.compartment() == compartment));
  }

  /**
   * The recovered are individuals even if no rate reads them, unlike a tally that is written after
   * them or beside others.
   */
  private boolean isMovedInto(int compartment) {
    return IntStream.range(0, changes.size())
        .filter(j -> source(j) >= 0)
        .mapToObj(j -> dynamics.transitions.get(j).targets())
        .anyMatch(
            targets ->
                !targets.isEmpty()
                    && targets.get(0).compartment() == compartment
                    && targets.stream().allMatch(part -> dynamics.isCounter[part.compartment()]));
  }

  private static int[] indices(Collection<Integer> compartments) {
    return compartments.stream().mapToInt(Integer::intValue).toArray();
  }

  private void checkNoRelapse(double[] state, IntArrayList recovered) {
    double[] before = dynamics.rates(state);
    double[] afterOutbreak = state.clone();
    recovered
        .intStream()
        .filter(i -> !dynamics.isInfected[i] && !dynamics.isEmpty[i])
        .forEach(i -> afterOutbreak[i] += 1);
    double[] rates = dynamics.rates(afterOutbreak);
    for (int j = 0; j < rates.length; j++) {
      if (rates[j] > before[j]
          && (before[j] == 0 || recovered.containsInt(source(j)))
          && dynamics.infections(j) > 0) {
        throw new UndefinedException(
            "'"
                + dynamics.transitions.get(j).name()
                + "' brings the infection back from a compartment that is not listed as infected; list it too");
      }
    }
  }

  /**
   * The most susceptible source of these infections, passing over recovered of whom there are none
   * yet.
   */
  private int origin(IntArrayList transitions, IntArrayList downstream) {
    return source(
        transitions.stream()
            .max(
                Comparator.<Integer, Boolean>comparing(
                        j -> !downstream.containsInt(source(j)) || initial[source(j)] > 0)
                    .thenComparingDouble(j -> genericRates[j]))
            .orElseThrow());
  }

  /**
   * The other sources of an origin's infections that are classes of the susceptible, and not its
   * recovered.
   */
  private IntStream peers(int origin, Int2IntHashMap origins, IntArrayList downstream) {
    return IntStream.of(indices(dynamics.infected))
        .filter(entry -> origins.get(entry) == origin)
        .flatMap(entry -> infections.get(entry).intStream())
        .map(this::source)
        .filter(
            other ->
                !downstream.containsInt(other)
                    || (isFedByInfected(other)
                        && isFedByInfected(origin)
                        && !onward.get(other).containsInt(origin)));
  }

  private boolean isFedByInfected(int compartment) {
    return backward.get(compartment).intStream().anyMatch(i -> dynamics.isInfected[i]);
  }

  private int source(int transition) {
    return changes.get(transition).stream()
        .filter(change -> change.count() < 0)
        .mapToInt(Transition.Part::compartment)
        .findFirst()
        .orElse(-1);
  }

  private static List<Transition.Part> towardsInfection(Dynamics dynamics, int j) {
    List<Transition.Part> own = dynamics.changes.get(j);
    return dynamics.infections(j) < 0
            && dynamics.transitions.get(j).reversible()
            && dynamics.isNet(j)
        ? own.stream().map(part -> new Transition.Part(part.compartment(), -part.count())).toList()
        : own;
  }

  /** The compartments reached, nearest first, without entering those that are barred. */
  private static IntArrayList reach(int[] from, List<IntArrayList> edges, IntPredicate barred) {
    IntArrayList reached = new IntArrayList();
    IntHashSet seen = new IntHashSet();
    IntStream.of(from).filter(seen::add).forEach(reached::addInt);
    for (int i = 0; i < reached.size(); i++) {
      edges
          .get(reached.getInt(i))
          .intStream()
          .filter(next -> !barred.test(next) && seen.add(next))
          .forEach(reached::addInt);
    }
    return reached;
  }
}
