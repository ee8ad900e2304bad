package dev.epikernel.internal.summary;

import java.io.Serializable;
import java.math.BigInteger;

/** The sum and the sum of squares of finite doubles, without rounding. */
final class Moments implements Serializable {
  private static final long serialVersionUID = 2;

  /** A double is a whole multiple of 2^-1074, and its square of the square of that. */
  private static final int UNIT_EXPONENT = 1074;

  // Of the values that are ints, as counts nearly always are. The squares take two digits.
  private long intSum;
  private long intSquaresLow;
  private long intSquaresHigh;

  private final Accumulator sum = new Accumulator();
  private final Accumulator squares = new Accumulator();

  void add(double value, int times) {
    int whole = (int) value;
    if (whole == value) {
      long square = (long) whole * whole;
      intSum += (long) whole * times;
      intSquaresLow += (square & 0xFFFFFFFFL) * times;
      intSquaresHigh += (square >>> 32) * times;
    } else {
      addAny(value, times);
    }
  }

  private void addAny(double value, int times) {
    long bits = Double.doubleToRawLongBits(value);
    int exponent = (int) (bits >>> 52) & 0x7FF;
    long mantissa = (bits & ((1L << 52) - 1)) | (exponent == 0 ? 0 : 1L << 52);
    int position = Math.max(0, exponent - 1);
    for (int rest = times; rest != 0; rest &= rest - 1) {
      int doubling = Integer.numberOfTrailingZeros(rest);
      sum.add(0, mantissa, position + doubling, bits < 0 ? -1 : 1);
      squares.add(
          Math.multiplyHigh(mantissa, mantissa), mantissa * mantissa, 2 * position + doubling, 1);
    }
  }

  void merge(Moments other) {
    intSum += other.intSum;
    intSquaresLow += other.intSquaresLow;
    intSquaresHigh += other.intSquaresHigh;
    sum.add(other.sum);
    squares.add(other.squares);
  }

  double mean(long count) {
    return quotient(total(), BigInteger.valueOf(count), decimals());
  }

  double sd(long count) {
    BigInteger n = BigInteger.valueOf(count);
    BigInteger allSquares =
        BigInteger.valueOf(intSquaresHigh)
            .shiftLeft(32)
            .add(BigInteger.valueOf(intSquaresLow))
            .shiftLeft(2 * decimals())
            .add(squares.over(2 * (UNIT_EXPONENT - decimals())));
    BigInteger top = allSquares.multiply(n).subtract(total().pow(2));
    BigInteger bottom = n.multiply(n.subtract(BigInteger.ONE));
    // The variance itself may be too large or small for a double.
    int power = (top.bitLength() - bottom.bitLength()) / 2;
    return Math.scalb(Math.sqrt(quotient(top, bottom, 2 * power)), power - decimals());
  }

  /** The binary places that the values have at most. */
  private int decimals() {
    return Math.max(0, UNIT_EXPONENT - Math.min(sum.lowestPower(), squares.lowestPower() / 2));
  }

  private BigInteger total() {
    return BigInteger.valueOf(intSum)
        .shiftLeft(decimals())
        .add(sum.over(UNIT_EXPONENT - decimals()));
  }

  /** top / bottom / 2^power. Its bits depend on that value alone. */
  private static double quotient(BigInteger top, BigInteger bottom, int power) {
    if (top.bitLength() < 53 && bottom.bitLength() < 53) {
      return Math.scalb(top.doubleValue() / bottom.doubleValue(), -power);
    }
    int gain = Math.max(0, bottom.bitLength() - top.bitLength() + 64);
    BigInteger[] parts = top.abs().shiftLeft(gain).divideAndRemainder(bottom);
    int excess = Math.max(0, parts[0].bitLength() - 62);
    // The last bit stands for all that is dropped, so that the rounding is right.
    boolean inexact = parts[1].signum() != 0 || parts[0].getLowestSetBit() < excess;
    long digits = parts[0].shiftRight(excess).longValue() | (inexact && top.signum() != 0 ? 1 : 0);
    return top.signum() * Math.scalb((double) digits, excess - gain - power);
  }
}
