package dev.epikernel.internal.state;

/** How finely a method works. Each is NaN for a method that has none. */
public record Resolution(double step, double tolerance) {
  public static Resolution ofStep(double step) {
    return new Resolution(step, Double.NaN);
  }
}
