package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.model.Transition;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;

/**
 * The states that a model can reach from its initial one, which is state 0, and the jumps between
 * them.
 */
final class StateSpace {
  private static final int MOST_ENTRIES = 12_000_000;

  final Dynamics dynamics;
  final int width;
  int size;

  /** State s has the jumps {@code first[s]} up to {@code first[s + 1]}. */
  int[] first = new int[1024];

  int[] target = new int[1024];
  double[] rate = new double[1024];
  int[] transition = new int[1024];

  private int[] counts = new int[1024];

  /**
   * An open-addressed table of state numbers plus one. Boxed keys would take ten times the memory.
   */
  private final int[] table;

  private final int limit;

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
    limit = Math.min(mostStates, MOST_ENTRIES / Math.max(width, dynamics.transitions.size()));
    table = new int[4 * Integer.highestOneBit(limit)];
    double[] state = model.initialState();
    if (DoubleStream.of(state).anyMatch(count -> Math.abs(count - Math.rint(count)) > 1e-6)) {
      throw new UndefinedException("the initial counts are not whole numbers");
    }
    Arrays.setAll(state, i -> Math.rint(state[i]));
    number(state);
    for (int from = 0; from < size; from++) {
      expand(from, state);
    }
    first = Arrays.copyOf(first, size + 1);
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

  private void expand(int from, double[] state) {
    Arrays.setAll(state, i -> count(from, i));
    double[] rates = dynamics.rates(state);
    int jumps = first[from];
    for (int j = 0; j < rates.length; j++) {
      if (rates[j] == 0 || !hasSources(dynamics.transitions.get(j), state)) {
        continue;
      }
      if (!(rates[j] > 0 && Double.isFinite(rates[j]))) {
        throw new UndefinedException(
            "'"
                + dynamics.transitions.get(j).name()
                + "' has a rate of "
                + rates[j]
                + " in the reachable state "
                + Arrays.toString(state));
      }
      if (jumps == target.length) {
        target = Arrays.copyOf(target, 2 * jumps);
        rate = Arrays.copyOf(rate, 2 * jumps);
        transition = Arrays.copyOf(transition, 2 * jumps);
      }
      double[] after = state.clone();
      dynamics.changes.get(j).forEach(change -> after[change.compartment()] += change.count());
      target[jumps] = number(after);
      rate[jumps] = rates[j];
      transition[jumps++] = j;
    }
    first = from + 1 == first.length ? Arrays.copyOf(first, 2 * first.length) : first;
    first[from + 1] = jumps;
  }

  private static boolean hasSources(Transition jump, double[] state) {
    for (Transition.Part source : jump.sources()) {
      if (state[source.compartment()] < source.count()) {
        return false;
      }
    }
    return true;
  }

  /** The number of a state, which is added if it is new. */
  private int number(double[] state) {
    if ((size + 1) * width > counts.length) {
      counts = Arrays.copyOf(counts, 2 * (size + 1) * width);
    }
    long hash = 0;
    for (int i = 0; i < width; i++) {
      if (state[i] > Integer.MAX_VALUE) {
        throw tooMany();
      }
      counts[size * width + i] = (int) state[i];
      hash = (Long.rotateLeft(hash, 29) + (int) state[i]) * 0x9E3779B97F4A7C15L;
    }
    int slot = (int) (hash >>> 40) & (table.length - 1);
    for (; table[slot] != 0; slot = (slot + 1) & (table.length - 1)) {
      if (Arrays.equals(
          counts,
          (table[slot] - 1) * width,
          table[slot] * width,
          counts,
          size * width,
          (size + 1) * width)) {
        return table[slot] - 1;
      }
    }
    if (size == limit) {
      throw tooMany();
    }
    table[slot] = ++size;
    return size - 1;
  }

  private UndefinedException tooMany() {
    return new UndefinedException(
        String.format(
            Locale.ROOT,
            "the model can reach more than the limit of %,d states; the master equation is for small closed populations",
            limit));
  }
}
