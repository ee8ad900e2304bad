package dev.epikernel;

import dev.epikernel.internal.text.Numbers;
import java.util.OptionalDouble;

/** Checks of numeric settings. */
final class Settings {
  private static final double DEFAULT_TOLERANCE = 1e-8;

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

  static double notBefore(Model model, String what, double value) {
    if (!(value >= model.startTime() && Double.isFinite(value))) {
      throw new ModelException(
          what
              + " must be a finite number, "
              + model.definition.origin().describe(0)
              + " or more, not "
              + Numbers.brief(value));
    }
    return value + 0.0;
  }

  /** The tolerance that a method will use; NaN if it has none. */
  static double tolerance(Method method, OptionalDouble given) {
    if (given.isPresent() && !method.hasTolerance()) {
      throw new ModelException(
          "the " + method.label() + " method has no tolerance; leave it out, or choose ode");
    }
    return method.hasTolerance() ? given.orElse(DEFAULT_TOLERANCE) : Double.NaN;
  }

  static OptionalDouble checkedTolerance(double value) {
    if (!(value >= 1e-13 && value <= 0.1)) {
      throw new ModelException(
          "the tolerance must be from 1e-13 to 0.1, not " + Numbers.brief(value));
    }
    return OptionalDouble.of(value);
  }

  static ModelException hasNoStep(Method method) {
    if (method.hasTolerance()) {
      return new ModelException(
          "the ode method chooses its own steps; give a tolerance in place of the step, or choose rk4");
    }
    return new ModelException(
        "the "
            + method.label()
            + " method is exact and has no step; leave the step out, or choose tau-leap, dtmc, rk4 or mean-field");
  }
}
