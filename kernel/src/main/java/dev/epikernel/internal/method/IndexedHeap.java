package dev.epikernel.internal.method;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import java.util.Arrays;

/**
 * A heap of times with four children a node, in which any item's time can be changed. It lives in a
 * one-lane block's own arrays, so that it is parked and restored with the lane.
 */
final class IndexedHeap {
  private static final int CHILDREN = 4;

  /** The first slots of the times by position, and of the items by position and their inverse. */
  record Storage(int size, int times, int items, int positions) {
    static Storage reserve(Graph graph, int size) {
      // Positions past the end hold infinity, so that every parent has four children to compare.
      int padded = size + CHILDREN;
      return new Storage(
          size,
          graph.slots(padded, Pace.STEP).first(),
          graph.bitsSlots(padded),
          graph.bitsSlots(size));
    }
  }

  private final double[] reals;
  private final long[] bits;
  private final int size;
  private final int times;
  private final int items;
  private final int positions;

  IndexedHeap(Block block, Storage slots) {
    reals = block.reals();
    bits = block.bits();
    size = slots.size();
    times = slots.times();
    items = slots.items();
    positions = slots.positions();
  }

  /** Sets every time to infinity. */
  void clear() {
    Arrays.fill(reals, times, times + size + CHILDREN, Double.POSITIVE_INFINITY);
    for (int item = 0; item < size; item++) {
      put(item, item, Double.POSITIVE_INFINITY);
    }
  }

  int first() {
    return (int) bits[items];
  }

  double firstTime() {
    return reals[times];
  }

  double time(int item) {
    return reals[times + (int) bits[positions + item]];
  }

  void update(int item, double time) {
    int at = (int) bits[positions + item];
    if (time < reals[times + at]) {
      while (at > 0 && time < reals[times + (at - 1) / CHILDREN]) {
        at = pull((at - 1) / CHILDREN, at);
      }
    } else {
      while (CHILDREN * at + 1 < size) {
        int child = earliest(CHILDREN * at + 1);
        if (time <= reals[times + child]) {
          break;
        }
        at = pull(child, at);
      }
    }
    put(at, item, time);
  }

  /** The earliest of four siblings, without a branch: times order as their bits do. */
  private int earliest(int first) {
    long a = Double.doubleToRawLongBits(reals[times + first]);
    long b = Double.doubleToRawLongBits(reals[times + first + 1]);
    long c = Double.doubleToRawLongBits(reals[times + first + 2]);
    long d = Double.doubleToRawLongBits(reals[times + first + 3]);
    long bWins = (b - a) >> 63;
    long dWins = (d - c) >> 63;
    long rightWins = ((c + ((d - c) & dWins)) - (a + ((b - a) & bWins))) >> 63;
    return first + (int) ((2 & rightWins) - ((bWins & ~rightWins) | (dWins & rightWins)));
  }

  private int pull(int from, int to) {
    put(to, (int) bits[items + from], reals[times + from]);
    return from;
  }

  private void put(int at, int item, double time) {
    reals[times + at] = time;
    bits[items + at] = item;
    bits[positions + item] = at;
  }
}
