package dev.epikernel.internal.spec;

import dev.epikernel.internal.text.Numbers;

/** What a compartment may hold. */
public final class Counts {
  private Counts() {}

  /** The value to store, with rounding noise taken out under a stochastic method; NaN if none. */
  public static double admit(double value, Traits method, Definition model) {
    if (method.isContinuous() && model.signed()) {
      return Double.isFinite(value) ? value : Double.NaN;
    }
    boolean stochastic = method.stochastic();
    double whole = Math.rint(value);
    double noise =
        Math.min(1e-9 * Math.max(1, Math.abs(value)), Math.max(0.01, 2 * Math.ulp(value)));
    if (Math.abs(value - whole) <= noise && (stochastic || value < 0)) {
      return whole >= 0 && (whole <= 0x1p53 || !stochastic) ? whole + 0.0 : Double.NaN;
    }
    return !stochastic && value >= 0 && Double.isFinite(value) ? value : Double.NaN;
  }

  /** Why {@link #admit} refused a value, to follow the name of what holds it. */
  public static String objection(double value) {
    String reason =
        !Double.isFinite(value)
            ? "a finite number"
            : value < 0
                ? "0 or more"
                : value > 0x1p53
                    ? "at most 2^53 under a stochastic method"
                    : "a whole number under a stochastic method; ode and rk4 take fractions";
    return "is " + Numbers.exact(value) + ", but must be " + reason;
  }
}
