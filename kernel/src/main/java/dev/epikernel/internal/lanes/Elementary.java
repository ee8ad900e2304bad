package dev.epikernel.internal.lanes;

/**
 * {@link LaneMath}'s functions for plain doubles: the same bits on every JVM, and no allocation.
 */
public final class Elementary {
  private static final double[] LOG = LaneMath.LOG;
  private static final double[] EXP = LaneMath.EXP;

  private Elementary() {}

  public static double log(double x) {
    if (!(x >= Double.MIN_NORMAL && x < Double.POSITIVE_INFINITY)) {
      return x > 0 && x < 1 ? log(x * 0x1p54) - 54 * LaneMath.LN2 : Math.log(x);
    }
    long shifted = Double.doubleToRawLongBits(x) + (LaneMath.ONE - LaneMath.ROOT_HALF);
    double m = Double.longBitsToDouble((shifted & ((1L << 52) - 1)) + LaneMath.ROOT_HALF);
    double s = (m - 1) / (m + 1);
    double y = s * s;
    double square = y * y;
    double series =
        LOG[0]
            + y * LOG[1]
            + square * (LOG[2] + y * LOG[3])
            + square * square * (LOG[4] + y * LOG[5] + square * LOG[6]);
    return (double) ((shifted >>> 52) - 1023) * LaneMath.LN2 + s * (2 + y * series);
  }

  public static double exp(double x) {
    if (!(Math.abs(x) < 700)) {
      return Math.abs(x) < 1400 ? exp(x / 2) * exp(x / 2) : Math.exp(x);
    }
    double k = Math.rint(x * (1 / LaneMath.LN2_HIGH));
    double r = x - k * LaneMath.LN2_HIGH - k * LaneMath.LN2_LOW;
    double y = r * r;
    double even = EXP[0] + y * (EXP[2] + y * (EXP[4] + y * (EXP[6] + y * (EXP[8] + y * EXP[10]))));
    double odd = EXP[1] + y * (EXP[3] + y * (EXP[5] + y * (EXP[7] + y * EXP[9])));
    return (1 + (r + y * (even + r * odd))) * Double.longBitsToDouble(((long) k + 1023) << 52);
  }
}
