package dev.epikernel.internal.state;

/**
 * The multiples of a spacing, as a person means them: with a spacing of 0.1 the third is 0.3, not
 * 0.30000000000000004. Rows and steps that should coincide therefore do.
 */
public record Grid(double numerator, double denominator) {
  /** The grid whose spacing is the simplest fraction that rounds to this one. */
  public static Grid of(double spacing) {
    // The convergents of the continued fraction.
    double[] previous = {1, 0};
    double[] current = {Math.floor(spacing), 1};
    double rest = spacing;
    while (current[1] <= 1e12 && current[0] <= 1e9) {
      if (current[0] / current[1] == spacing) {
        return new Grid(current[0], current[1]);
      }
      rest = 1 / (rest - Math.floor(rest));
      double[] next = {
        Math.floor(rest) * current[0] + previous[0], Math.floor(rest) * current[1] + previous[1]
      };
      previous = current;
      current = next;
    }
    return new Grid(spacing, 1);
  }

  public double at(double index) {
    return index * numerator / denominator;
  }

  /** The index of the last point that is not after this time. */
  public double indexAt(double time) {
    double index = Math.rint(time * denominator / numerator);
    return at(index) > time ? index - 1 : index;
  }

  /** A time within rounding of a short decimal is that decimal, as the rows are. */
  public static double tidy(double time, double origin) {
    double decimal = Math.rint(time * 1e9) / 1e9;
    return Math.abs(decimal - time) <= 2 * Math.ulp(Math.abs(origin) + time) ? decimal : time;
  }

  /** A time from which the origin has been subtracted, without the rounding that this leaves. */
  public static double sinceStart(double difference, double origin) {
    return origin == 0 ? difference : tidy(difference, origin);
  }
}
