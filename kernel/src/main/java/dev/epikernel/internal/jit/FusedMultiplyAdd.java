package dev.epikernel.internal.jit;

/**
 * A product and a sum with one rounding, on processors that have no instruction for it. There
 * {@link Math#fma} takes microseconds and allocates. This gives the same bits (Boldo and Melquiond,
 * IEEE Trans. Comput. 57, 2008).
 */
final class FusedMultiplyAdd {
  /** Found by timing, which is safe since no result depends on it. */
  static final boolean IN_HARDWARE = isQuick();

  private static final double SPLITTER = 0x1p27 + 1;

  private FusedMultiplyAdd() {}

  private static boolean isQuick() {
    double value = 0.3;
    for (int attempt = 0; attempt < 20; attempt++) {
      long start = System.nanoTime();
      for (int i = 0; i < 50; i++) {
        value = Math.fma(value, 0.7, 0.1);
      }
      if (System.nanoTime() - start < 10_000 && value > 0) {
        return true;
      }
    }
    return false;
  }

  static double emulated(double a, double b, double c) {
    double product = a * b;
    if (a == 0 || b == 0 || !Double.isFinite(a) || !Double.isFinite(b)) {
      return product + c;
    }
    if (!(Math.abs(product) > 1e-280
        && Math.abs(a) + Math.abs(b) + Math.abs(product) + Math.abs(c) < 1e290)) {
      return Math.abs(product) < 1e-20 * Math.abs(c) && Math.abs(c) > 1e-280
          ? c
          : Math.fma(a, b, c);
    }
    double aHigh = a * SPLITTER - (a * SPLITTER - a);
    double bHigh = b * SPLITTER - (b * SPLITTER - b);
    double productLost =
        aHigh * bHigh
            - product
            + aHigh * (b - bHigh)
            + (a - aHigh) * bHigh
            + (a - aHigh) * (b - bHigh);
    double sum = c + product;
    double sumLost = lost(c, product, sum);
    double rest = sumLost + productLost;
    double restLost = lost(sumLost, productLost, rest);
    // Rounding the rest to odd keeps the second rounding from going the wrong way at a tie.
    if (restLost != 0 && (Double.doubleToRawLongBits(rest) & 1) == 0) {
      rest = restLost > 0 ? Math.nextUp(rest) : Math.nextDown(rest);
    }
    return sum + rest;
  }

  /** What rounding took from a sum. */
  private static double lost(double a, double b, double sum) {
    double part = sum - a;
    return (a - (sum - part)) + (b - part);
  }
}
