package dev.epikernel.internal.summary;

import java.io.Serializable;

/**
 * A histogram of long keys, as fine as its range allows. A bin is the keys that agree but for their
 * last {@code shift} bits.
 */
class Bins implements Serializable {
  private static final long serialVersionUID = 1;

  private static final char[] NONE = {};

  private final int mostBins;
  private final int mostShift;
  long low = Long.MAX_VALUE;
  long high = Long.MIN_VALUE;
  int shift;

  /** The bin that {@code counts[0]} stands for. */
  long first;

  /** The low 16 bits of each count. The high ones get an array only once some count needs them. */
  char[] counts = NONE;

  private char[] carries = NONE;

  long total;

  /**
   * Where the last search ended, since quantiles are asked for in order: a bin, and the keys below
   * it.
   */
  private transient volatile long found;

  /** Bins widen to keep their number within {@code mostBins}, but not past {@code mostShift}. */
  Bins(int mostBins, int mostShift) {
    this.mostBins = mostBins;
    this.mostShift = mostShift;
  }

  final boolean isEmpty() {
    return low > high;
  }

  final int count(long bin) {
    int at = (int) (bin - first);
    return counts[at] | (carries.length == 0 ? 0 : carries[at] << Character.SIZE);
  }

  /** Adds to the count at a position in the array. */
  private void increase(int at, int times) {
    int sum = counts[at] + times;
    counts[at] = (char) sum;
    if (sum > Character.MAX_VALUE) {
      carries = carries.length == 0 ? new char[counts.length] : carries;
      carries[at] = (char) (carries[at] + (sum >>> Character.SIZE));
    }
  }

  final void addKey(long key, int times) {
    include(key, key);
    increase((int) ((key >> shift) - first), times);
    total += times;
  }

  final void addBins(Bins other) {
    if (other.isEmpty()) {
      return;
    }
    include(other.low, other.high);
    int coarser = shift - other.shift;
    total += other.total;
    for (long bin = other.low >> other.shift; bin <= other.high >> other.shift; bin++) {
      increase((int) ((bin >> coarser) - first), other.count(bin));
    }
  }

  final void clearBins() {
    counts = NONE;
    carries = NONE;
    low = Long.MAX_VALUE;
    high = Long.MIN_VALUE;
    shift = 0;
    total = 0;
    found = 0;
  }

  /**
   * The key of the given rank, counted from 1, taking a bin's keys to be evenly spread. No key may
   * be added after this, until the bins are cleared.
   */
  final long keyOfRank(long rank) {
    long start = found;
    start = (int) start < rank ? start : 0;
    long bin = (low >> shift) + (start >>> 32);
    long left = rank - (int) start;
    for (; left > count(bin); bin++) {
      left -= count(bin);
    }
    found = (bin - (low >> shift)) << 32 | (rank - left);
    long from = Math.max(low, bin << shift);
    long to = Math.min(high, ((bin + 1) << shift) - 1);
    if (rank == 1 || (to == high && left == count(bin))) {
      return rank == 1 ? low : high;
    }
    return from + (long) ((to - from) * (left - 0.5) / count(bin));
  }

  /** Makes room for these keys too. */
  private void include(long least, long most) {
    if (least < low || most > high) {
      cover(Math.min(low, least), Math.max(high, most));
    }
  }

  private void cover(long newLow, long newHigh) {
    int newShift = shift;
    while (newShift < mostShift && (newHigh >> newShift) - (newLow >> newShift) >= mostBins) {
      newShift++;
    }
    long lowBin = newLow >> newShift;
    int needed = (int) ((newHigh >> newShift) - lowBin + 1);
    if (newShift != shift || lowBin < first || lowBin + needed > first + counts.length) {
      char[] lows = counts;
      char[] highs = carries;
      long oldFirst = first;
      // Slack on both sides keeps moves rare.
      counts = new char[needed + needed / 4 + 2];
      carries = NONE;
      first = lowBin - (counts.length - needed) / 2;
      for (long bin = low >> shift; !isEmpty() && bin <= high >> shift; bin++) {
        int at = (int) (bin - oldFirst);
        increase(
            (int) ((bin >> (newShift - shift)) - first),
            lows[at] | (highs.length == 0 ? 0 : highs[at] << Character.SIZE));
      }
    }
    shift = newShift;
    low = newLow;
    high = newHigh;
  }
}
