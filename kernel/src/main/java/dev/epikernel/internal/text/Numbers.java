package dev.epikernel.internal.text;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers in messages and model files, whatever the locale. */
public final class Numbers {
  private Numbers() {}

  /** Six significant digits, or all of a whole number: for messages. */
  public static String brief(double value) {
    return rounded(value, 6);
  }

  /** The fewest digits that read back as the same double. */
  public static String exact(double value) {
    for (int digits = 15; ; digits++) {
      String text = rounded(value, digits);
      if (digits == 17 || Double.parseDouble(text) == value) {
        return text;
      }
    }
  }

  /** The largest of 1, 2 or 5 times a power of ten that is at most {@code limit}. */
  public static double roundDown(double limit) {
    BigDecimal decimal = new BigDecimal(limit).round(new MathContext(12));
    int exponent = decimal.precision() - decimal.scale() - 1;
    int leading = decimal.scaleByPowerOfTen(-exponent).intValue();
    return Double.parseDouble((leading >= 5 ? 5 : leading >= 2 ? 2 : 1) + "e" + exponent);
  }

  private static String rounded(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    if (value == Math.rint(value) && Math.abs(value) < 1e17) {
      return Long.toString((long) value);
    }
    BigDecimal decimal = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    return Math.abs(value) >= 1e-5 && Math.abs(value) < 1e17
        ? decimal.toPlainString()
        : decimal.toString().replace("E+", "e").replace('E', 'e');
  }

  /** A sum worked out in decimals, so that 2015.3 - 2015 is 0.3. */
  public static double sum(double value, double shift) {
    return shift == 0 || !Double.isFinite(value)
        ? value
        : new BigDecimal(exact(value)).add(new BigDecimal(exact(shift))).doubleValue();
  }
}
