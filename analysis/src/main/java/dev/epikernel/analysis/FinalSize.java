package dev.epikernel.analysis;

import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.agrona.collections.Int2ObjectHashMap;

/**
 * The distribution of the number of new infections until extinction. Probability is pushed along
 * the jumps, one number of infections at a time.
 */
final class FinalSize {
  private static final long MOST_PUSHES = 60_000_000;
  private static final int LARGEST_SIZE = 100_000;
  private static final double NEGLIGIBLE = 1e-22;

  private final StateSpace space;
  private final int[] infections;

  /**
   * The states in an order in which jumps that infect nobody go forwards, as far as there is one.
   */
  private final int[] ordered;

  private final int[] rank;
  private final double[] mass;
  private final BitSet occupied = new BitSet();

  /** By the number of infections so far. */
  private final Int2ObjectHashMap<SparseProbabilities> waiting = new Int2ObjectHashMap<>();

  private long pushes;

  private FinalSize(StateSpace space) {
    this.space = space;
    infections =
        IntStream.range(0, space.dynamics.transitions.size())
            .map(j -> (int) Math.max(0, space.dynamics.infections(j)))
            .toArray();
    List<int[]> groups =
        StrongComponents.of(
            space.first, jump -> infections[space.transition[jump]] > 0 ? -1 : space.target[jump]);
    Collections.reverse(groups);
    ordered = groups.stream().flatMapToInt(IntStream::of).toArray();
    rank = new int[space.size];
    IntStream.range(0, space.size).forEach(i -> rank[ordered[i]] = i);
    mass = new double[space.size];
  }

  static double[] of(StateSpace space) {
    FinalSize sizes = new FinalSize(space);
    sizes.waitingAt(0).add(0, 1);
    DoubleStream.Builder chances = DoubleStream.builder();
    // Where reinfection makes the size unbounded, the list ends when next to nothing is left.
    for (int size = 0;
        !sizes.waiting.isEmpty() && (size <= space.size || sizes.left() > 1e-13);
        size++) {
      chances.add(sizes.drain(size));
    }
    return chances.build().toArray();
  }

  private double left() {
    return waiting.values().stream().mapToDouble(SparseProbabilities::total).sum();
  }

  private SparseProbabilities waitingAt(int size) {
    return waiting.computeIfAbsent(size, key -> new SparseProbabilities());
  }

  /** Pushes on the probability of having had this many infections, and returns what ends there. */
  private double drain(int size) {
    waitingAt(size).forEach(this::add);
    waiting.remove(size);
    double ended = 0;
    for (int at = 0; !occupied.isEmpty(); ) {
      at = occupied.nextSetBit(at) >= 0 ? occupied.nextSetBit(at) : occupied.nextSetBit(0);
      occupied.clear(at);
      int state = ordered[at];
      double chance = mass[state];
      mass[state] = 0;
      if (space.isExtinct(state)) {
        ended += chance;
      } else {
        push(state, chance, size);
      }
    }
    return ended;
  }

  private void push(int state, double chance, int size) {
    double total = space.totalRate(state);
    if (total == 0 || size > LARGEST_SIZE || pushes > MOST_PUSHES) {
      throw new UndefinedException(
          "the infection can last through too many infections to list them, or for ever");
    }
    for (int jump = space.first[state]; jump < space.first[state + 1]; jump++) {
      double share = chance * space.rate[jump] / total;
      int more = infections[space.transition[jump]];
      pushes += more > 0 ? 5 : 1;
      if (more > 0 && share > 1e-300) {
        waitingAt(size + more).add(space.target[jump], share);
      } else if (more == 0 && (share > NEGLIGIBLE || rank[space.target[jump]] > rank[state])) {
        add(space.target[jump], share);
      }
    }
  }

  private void add(int state, double chance) {
    mass[state] += chance;
    occupied.set(rank[state]);
  }
}
