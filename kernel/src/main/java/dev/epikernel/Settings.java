package dev.epikernel;

import dev.epikernel.internal.text.Numbers;

/** Checks of numeric settings. */
final class Settings {
  private Settings() {}

  static int atLeastOne(String what, int value) {
    if (value < 1) {
      throw new ModelException(what + " must be at least 1, not " + value);
    }
    return value;
  }

  static double positive(String what, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new ModelException(
          what + " must be a finite number above 0, not " + Numbers.brief(value));
    }
    return value;
  }

  static double notNegative(String what, double value) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new ModelException(
          what + " must be a finite number, 0 or more, not " + Numbers.brief(value));
    }
    return value + 0.0;
  }

  static ModelException hasNoStep(Method method) {
    return new ModelException(
        "the "
            + method.label()
            + " method is exact and has no step; leave the step out, or choose tau-leap, dtmc, rk4 or mean-field");
  }
}
