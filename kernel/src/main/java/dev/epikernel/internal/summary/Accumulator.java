package dev.epikernel.internal.summary;

import java.io.Serializable;
import java.math.BigInteger;

/** A whole number of any size that terms are added to. It holds only the digits that they touch. */
final class Accumulator implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long LOW_HALF = 0xFFFFFFFFL;
  private static final int DIGITS_IN_TERM = 5;

  /** Digits in base 2^32. Each has room for 2^31 additions, so carries wait for the end. */
  private long[] digits = {};

  private int first;

  /** Adds a number of up to 106 bits, shifted left by {@code position}. */
  void add(long high, long low, int position, int sign) {
    cover(position >>> 5, DIGITS_IN_TERM);
    int at = (position >>> 5) - first;
    int shift = position & 31;
    long shiftedLow = low << shift;
    long shiftedHigh = (high << shift) | (low >>> 1 >>> (63 - shift));
    digits[at] += sign * (shiftedLow & LOW_HALF);
    digits[at + 1] += sign * (shiftedLow >>> 32);
    digits[at + 2] += sign * (shiftedHigh & LOW_HALF);
    digits[at + 3] += sign * (shiftedHigh >>> 32);
    digits[at + 4] += sign * (high >>> 1 >>> (63 - shift));
  }

  void add(Accumulator other) {
    if (other.digits.length > 0) {
      cover(other.first, other.digits.length);
      for (int i = 0; i < other.digits.length; i++) {
        digits[other.first - first + i] += other.digits[i];
      }
    }
  }

  /** The value over 2 to a power, which must divide it. */
  BigInteger over(int power) {
    BigInteger value = BigInteger.ZERO;
    for (int i = digits.length - 1; i >= 0; i--) {
      value = value.shiftLeft(32).add(BigInteger.valueOf(digits[i]));
    }
    return value.shiftLeft(32 * first - power);
  }

  /** A power of 2 that divides the value. */
  int lowestPower() {
    return digits.length == 0 ? Integer.MAX_VALUE : 32 * first;
  }

  private void cover(int from, int count) {
    first = digits.length == 0 ? from : first;
    if (from < first || from + count > first + digits.length) {
      int start = Math.min(first, from);
      long[] wider = new long[Math.max(first + digits.length, from + count) - start];
      System.arraycopy(digits, 0, wider, first - start, digits.length);
      digits = wider;
      first = start;
    }
  }
}
