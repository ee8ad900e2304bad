package dev.epikernel.internal.summary;

import java.io.Serializable;

/**
 * Any doubles: exact moments, and quantiles to within 1/128 of their value. The bits of a positive
 * double order as it does, so they serve as its key, and the widest bin is 1/128 of an octave.
 */
final class Sketch implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int BINS = 512;
  private static final int WIDEST_SHIFT = 52 - 7;

  final Bins positive = new Bins(BINS, WIDEST_SHIFT);
  final Bins negative = new Bins(BINS, WIDEST_SHIFT);
  final Moments moments = new Moments();
  long count;
  long zeros;
  boolean fractional;

  /** The sum of the values that are infinite or NaN. */
  double nonFinite;

  void add(double value, int times) {
    count += times;
    if (value == 0) {
      zeros += times;
    } else if (Double.isFinite(value)) {
      (value > 0 ? positive : negative).addKey(Double.doubleToRawLongBits(Math.abs(value)), times);
      moments.add(value, times);
      fractional |= value != Math.rint(value);
    } else {
      nonFinite += value;
    }
  }

  void merge(Sketch other) {
    positive.addBins(other.positive);
    negative.addBins(other.negative);
    moments.merge(other.moments);
    count += other.count;
    zeros += other.zeros;
    fractional |= other.fractional;
    nonFinite += other.nonFinite;
  }

  double mean() {
    return nonFinite != 0 ? nonFinite : moments.mean(count);
  }

  double sd() {
    return nonFinite != 0 ? Double.NaN : count < 2 ? 0 : moments.sd(count);
  }

  double valueOfRank(long rank) {
    long below = negative.total;
    if (nonFinite != 0) {
      return Double.NaN;
    }
    if (rank <= below) {
      return -size(negative, below - rank + 1);
    }
    return rank <= below + zeros ? 0 : size(positive, rank - below - zeros);
  }

  private double size(Bins bins, long rank) {
    double size = Double.longBitsToDouble(bins.keyOfRank(rank));
    // Rounding down stays within the bin, whose lower edge is whole if it holds a whole number.
    return fractional ? size : Math.floor(size);
  }
}
