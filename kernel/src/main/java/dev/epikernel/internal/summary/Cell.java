package dev.epikernel.internal.summary;

/**
 * One variable at one time, over replicates. While its values are whole numbers in a narrow range
 * it is their exact histogram, and adding one is a single increment. Otherwise it is a sketch.
 */
public final class Cell extends Bins {
  private static final long serialVersionUID = 1;

  /** Whole numbers are counted one by one while the largest and smallest differ by less. */
  public static final int EXACT_RANGE = 4096;

  /** Null while the histogram is exact. */
  private Sketch sketch;

  Cell() {
    super(EXACT_RANGE, 0);
  }

  void add(double value) {
    long whole = (long) value;
    if ((double) whole == value && Math.abs(value) <= 0x1p53 && staysExact(whole, whole)) {
      addKey(whole, 1);
    } else {
      sketch().add(value, 1);
    }
  }

  /** Adds every {@code stride}th value from {@code from} up to {@code to}. */
  void addAll(double[] values, int from, int to, int stride) {
    int i = from;
    while (i < to) {
      i = addWithinRange(values, i, to, stride);
      if (i < to) {
        add(values[i]);
        i += stride;
      }
    }
  }

  /**
   * Counts values up to the first that is no int between those seen so far, and returns its place.
   */
  private int addWithinRange(double[] values, int from, int to, int stride) {
    char[] own = counts;
    long least = low;
    long most = high;
    int offset = (int) first;
    int added = 0;
    int i = from;
    for (; i < to; i += stride, added++) {
      int whole = (int) values[i];
      if (whole != values[i]
          || whole < least
          || whole > most
          || own[whole - offset] == Character.MAX_VALUE) {
        break;
      }
      own[whole - offset]++;
    }
    total += added;
    return i;
  }

  void merge(Cell other) {
    if (other.sketch != null) {
      sketch().merge(other.sketch);
    } else if (other.isEmpty() || staysExact(other.low, other.high)) {
      addBins(other);
    } else {
      other.pourInto(sketch());
    }
  }

  public long size() {
    return sketch != null ? sketch.count : total;
  }

  public double mean() {
    if (sketch != null) {
      return sketch.mean();
    }
    double size = (double) total;
    return Math.abs(low * size) < 0x1p52 ? (low * size + excess()) / size : low + excess() / size;
  }

  /** The sample standard deviation; 0 for a single value. */
  public double sd() {
    if (sketch != null) {
      return sketch.sd();
    }
    double centre = excess() / total;
    double squares = 0;
    for (int i = 0; i <= (int) (high - low); i++) {
      squares += count(low + i) * (i - centre) * (i - centre);
    }
    return Math.sqrt(squares / Math.max(1, total - 1));
  }

  /** The least value that at least this share of the values do not exceed. */
  public double quantile(double share) {
    // The product's rounding must not lift 0.07 * 100 above 7.
    long rank = Math.max(1, (long) Math.ceil(share * size() * (1 - 0x1p-50)));
    return sketch != null ? sketch.valueOfRank(rank) : (double) keyOfRank(rank);
  }

  /** The sum of the values' distances from the smallest. */
  private double excess() {
    long sum = 0;
    for (int i = 0, last = (int) (high - low); i <= last; i++) {
      sum += (long) count(low + i) * i;
    }
    return (double) sum;
  }

  private boolean staysExact(long from, long to) {
    return sketch == null && Math.max(high, to) - Math.min(low, from) < EXACT_RANGE;
  }

  private Sketch sketch() {
    if (sketch == null) {
      sketch = new Sketch();
      pourInto(sketch);
      clearBins();
    }
    return sketch;
  }

  private void pourInto(Sketch target) {
    for (long value = low; value <= high; value++) {
      if (count(value) > 0) {
        target.add((double) value, count(value));
      }
    }
  }
}
