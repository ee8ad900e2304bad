package dev.epikernel.cli.internal.format;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers as text, the same on every JDK and in every locale. */
public final class Numbers {
  private Numbers() {}

  /** A number to the given significant digits, or to its last whole digit. */
  public static String rounded(double value, int digits) {
    if (!Double.isFinite(value) || Math.abs(value) >= Math.pow(10, digits)) {
      return Math.abs(value) < 1e16
          ? Long.toString(Math.round(value))
          : String.format(Locale.ROOT, "%." + (digits - 1) + "e", value);
    }
    BigDecimal decimal = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    return Math.abs(value) >= 1e-5
        ? decimal.toPlainString()
        : decimal.toString().toLowerCase(Locale.ROOT);
  }

  /** The shortest text that reads back as this double; before Java 19 the JDK's is not. */
  static String exact(double value) {
    return isWhole(value) ? Long.toString((long) value) : NumberOutput.toString(value, true);
  }

  /** The same for a person, who would write 0.0002 and not 2.0E-4. */
  public static String shortest(double value) {
    return rounded(value, new BigDecimal(exact(value)).stripTrailingZeros().precision());
  }

  static boolean isWhole(double value) {
    return value == Math.rint(value) && Math.abs(value) <= 0x1p53;
  }
}
