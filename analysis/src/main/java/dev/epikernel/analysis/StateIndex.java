package dev.epikernel.analysis;

import java.util.Locale;
import org.agrona.collections.Hashing;
import org.agrona.collections.Int2IntHashMap;
import org.agrona.collections.IntArrayList;

/** Numbers states, which are vectors of whole counts, as they are met. Owned by one thread. */
final class StateIndex {
  private static final int ABSENT = -1;

  private final int width;
  private final int limit;
  private final IntArrayList counts = new IntArrayList();

  /** Keyed by a hash of the counts, since an object for each state would multiply the memory. */
  private final Int2IntHashMap numbers = new Int2IntHashMap(ABSENT);

  StateIndex(int width, int limit) {
    this.width = width;
    this.limit = limit;
  }

  int size() {
    return numbers.size();
  }

  int count(int state, int compartment) {
    return counts.getInt(state * width + compartment);
  }

  /** The counts of every state, one state after another. */
  int[] counts() {
    return counts.toIntArray();
  }

  /** The number of a state, which is added if it is new. */
  int number(double[] state) {
    // States with the same hash take consecutive keys.
    for (int key = hash(state); ; key++) {
      int number = numbers.get(key);
      if (number == ABSENT) {
        return add(key, state);
      }
      if (matches(number, state)) {
        return number;
      }
    }
  }

  private static int hash(double[] state) {
    long hash = 0;
    for (double count : state) {
      hash = (Long.rotateLeft(hash, 29) + (long) count) * 0x9E3779B97F4A7C15L;
    }
    return Hashing.hash(hash);
  }

  private boolean matches(int number, double[] state) {
    for (int i = 0; i < width; i++) {
      if (count(number, i) != state[i]) {
        return false;
      }
    }
    return true;
  }

  private int add(int key, double[] state) {
    int number = size();
    if (number == limit) {
      throw tooMany();
    }
    for (double count : state) {
      if (count > Integer.MAX_VALUE) {
        throw tooMany();
      }
      counts.addInt((int) count);
    }
    numbers.put(key, number);
    return number;
  }

  private UndefinedException tooMany() {
    return new UndefinedException(
        String.format(
            Locale.ROOT,
            "the model can reach more than the limit of %,d states; the master equation is for small closed populations",
            limit));
  }
}
