package dev.epikernel.internal.summary;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Arrays;

/** The sum and the sum of squares of finite doubles, without rounding. */
final class Moments implements Serializable {
  private static final long serialVersionUID = 1;

  /** A double is a whole multiple of 2^-1074, and its square of the square of that. */
  private static final int UNIT_EXPONENT = 1074;

  private static final long LOW_HALF = 0xFFFFFFFFL;

  /** Digits in base 2^32. Each has room for 2^31 additions, so carries wait for the end. */
  private final long[] sum = new long[68];

  private final long[] squares = new long[134];

  void add(double value, int times) {
    long bits = Double.doubleToRawLongBits(value);
    int exponent = (int) (bits >>> 52) & 0x7FF;
    long mantissa = (bits & ((1L << 52) - 1)) | (exponent == 0 ? 0 : 1L << 52);
    int position = Math.max(0, exponent - 1);
    for (int rest = times; rest != 0; rest &= rest - 1) {
      int doubling = Integer.numberOfTrailingZeros(rest);
      place(sum, 0, mantissa, position + doubling, bits < 0 ? -1 : 1);
      place(
          squares,
          Math.multiplyHigh(mantissa, mantissa),
          mantissa * mantissa,
          2 * position + doubling,
          1);
    }
  }

  /** Adds a number of up to 106 bits, shifted left by {@code position}. */
  private static void place(long[] digits, long high, long low, int position, int sign) {
    int at = position >>> 5;
    int shift = position & 31;
    long shiftedLow = low << shift;
    long shiftedHigh = (high << shift) | (low >>> 1 >>> (63 - shift));
    digits[at] += sign * (shiftedLow & LOW_HALF);
    digits[at + 1] += sign * (shiftedLow >>> 32);
    digits[at + 2] += sign * (shiftedHigh & LOW_HALF);
    if (high != 0) {
      digits[at + 3] += shiftedHigh >>> 32;
      digits[at + 4] += high >>> 1 >>> (63 - shift);
    }
  }

  void merge(Moments other) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += other.sum[i];
    }
    for (int i = 0; i < squares.length; i++) {
      squares[i] += other.squares[i];
    }
  }

  void clear() {
    Arrays.fill(sum, 0);
    Arrays.fill(squares, 0);
  }

  double mean(long count) {
    return scaled(whole(sum), BigInteger.valueOf(count), false);
  }

  double sd(long count) {
    BigInteger n = BigInteger.valueOf(count);
    return scaled(
        whole(squares).multiply(n).subtract(whole(sum).pow(2)),
        n.multiply(n.subtract(BigInteger.ONE)),
        true);
  }

  /** A quotient, or its square root, brought back from units of 2^-1074. */
  private static double scaled(BigInteger top, BigInteger bottom, boolean root) {
    int gain = (bottom.bitLength() - top.bitLength() + 160) & ~1;
    BigInteger quotient = top.shiftLeft(gain).divide(bottom);
    return Math.scalb(
        (root ? quotient.sqrt() : quotient).doubleValue(),
        -UNIT_EXPONENT - (root ? gain / 2 : gain));
  }

  private static BigInteger whole(long[] digits) {
    BigInteger value = BigInteger.ZERO;
    for (int i = 0; i < digits.length; i++) {
      if (digits[i] != 0) {
        value = value.add(BigInteger.valueOf(digits[i]).shiftLeft(32 * i));
      }
    }
    return value;
  }
}
