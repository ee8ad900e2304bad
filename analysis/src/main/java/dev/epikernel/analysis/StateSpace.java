package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.model.Transition;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.agrona.collections.IntArrayList;

/**
 * The states that a model can reach from its initial one, which is state 0, and the jumps between
 * them.
 */
final class StateSpace {
  private static final int MOST_ENTRIES = 12_000_000;

  final Dynamics dynamics;
  final int width;
  final int size;

  /** State s has the jumps {@code first[s]} up to {@code first[s + 1]}. */
  final int[] first;

  final int[] target;
  final double[] rate;
  final int[] transition;

  private final int[] counts;

  /** The heap, less what the JVM and the model take. */
  private final long memory = Runtime.getRuntime().maxMemory() - (20L << 20);

  StateSpace(Model model, int mostStates) {
    dynamics = new Dynamics(model);
    if (dynamics.transitions.stream()
        .anyMatch(
            jump ->
                jump.reversible()
                    || jump.changes().stream()
                        .anyMatch(change -> change.count() != Math.rint(change.count())))) {
      throw new UndefinedException(
          "a transition is reversible or moves a fraction, so the model is no Markov chain");
    }
    width = dynamics.size;
    StateIndex states =
        new StateIndex(
            width,
            Math.min(mostStates, MOST_ENTRIES / Math.max(width, dynamics.transitions.size())));
    states.number(initialCounts(model));
    IntArrayList firsts = new IntArrayList();
    IntArrayList targets = new IntArrayList();
    IntArrayList transitions = new IntArrayList();
    DoubleStream.Builder rates = DoubleStream.builder();
    double[] state = new double[width];
    for (int from = 0; from < states.size(); from++) {
      for (int i = 0; i < width; i++) {
        state[i] = states.count(from, i);
      }
      firsts.addInt(targets.size());
      checkMemory(states.size(), targets.size());
      double[] own = jumpRates(state);
      for (int j = 0; j < own.length; j++) {
        if (own[j] > 0) {
          targets.addInt(states.number(after(state, j)));
          transitions.addInt(j);
          rates.add(own[j]);
        }
      }
    }
    firsts.addInt(targets.size());
    size = states.size();
    counts = states.counts();
    first = firsts.toIntArray();
    target = targets.toIntArray();
    transition = transitions.toIntArray();
    rate = rates.build().toArray();
  }

  private static double[] initialCounts(Model model) {
    double[] state = model.initialState();
    if (DoubleStream.of(state).anyMatch(count -> Math.abs(count - Math.rint(count)) > 1e-6)) {
      throw new UndefinedException("the initial counts are not whole numbers");
    }
    return DoubleStream.of(state).map(Math::rint).toArray();
  }

  int count(int state, int compartment) {
    return counts[state * width + compartment];
  }

  boolean isExtinct(int state) {
    for (int compartment : dynamics.model.infected()) {
      if (count(state, compartment) > 0) {
        return false;
      }
    }
    return true;
  }

  double totalRate(int state) {
    double total = 0;
    for (int jump = first[state]; jump < first[state + 1]; jump++) {
      total += rate[jump];
    }
    return total;
  }

  /** The rate of each transition, or 0 if there is nobody for it to move. */
  private double[] jumpRates(double[] state) {
    double[] rates = dynamics.rates(state);
    for (int j = 0; j < rates.length; j++) {
      if (rates[j] == 0 || !hasSources(dynamics.transitions.get(j), state)) {
        rates[j] = 0;
      } else if (!(rates[j] > 0 && Double.isFinite(rates[j]))) {
        throw new UndefinedException(
            "'"
                + dynamics.transitions.get(j).name()
                + "' has a rate of "
                + rates[j]
                + " in the reachable state "
                + Arrays.toString(state));
      }
    }
    return rates;
  }

  private double[] after(double[] state, int j) {
    double[] after = state.clone();
    dynamics.changes.get(j).forEach(change -> after[change.compartment()] += change.count());
    return after;
  }

  private static boolean hasSources(Transition jump, double[] state) {
    for (Transition.Part source : jump.sources()) {
      if (state[source.compartment()] < source.count()) {
        return false;
      }
    }
    return true;
  }

  /** Refuses work that needs more bytes than these states and jumps leave free. */
  void checkRoom(double bytes) {
    if (bytes + size * (4.0 * width + 48) + 16.0 * target.length > 0.7 * memory) {
      throw new UndefinedException(
          "solving for " + size + " states needs more than Java's memory (-Xmx)");
    }
  }

  /** The bytes for a state and for a jump allow for lists that grow and are then copied. */
  private void checkMemory(int states, int jumps) {
    if (states * (10.0 * width + 32) + 40.0 * jumps > 0.8 * memory) {
      throw new UndefinedException(
          "the model can reach more than "
              + states
              + " states, the limit for Java's memory (-Xmx); the master equation is for small closed populations");
    }
  }
}
