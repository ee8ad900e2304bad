package dev.epikernel.internal.ensemble;

import dev.epikernel.internal.state.Grid;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/**
 * Steps that end at the rows. Otherwise the rows span unequal numbers of steps, and show a false
 * cycle.
 */
public final class StepAlignment {
  /** Times that differ by less than this share differ by rounding. */
  private static final double ROUNDING = 1e-12;

  /** A step is shortened at most this much more than the rows' spacing asks for. */
  private static final double MOST_SHORTENING = 10;

  private StepAlignment() {}

  /**
   * The longest step, up to {@code longest}, that divides the times; failing that, as many of the
   * first as can be.
   */
  public static double dividing(double longest, double[] times) {
    double least = Math.min(longest, spacing(times)) / MOST_SHORTENING;
    double unit = DoubleStream.of(times).filter(time -> time > least).findFirst().orElse(longest);
    double common = unit;
    for (double time : times) {
      if (!isMultiple(time, common)) {
        double finer = unit / Math.rint(unit / commonDivisor(time, common));
        if (!(finer >= least)) {
          break;
        }
        common = finer;
      }
    }
    if (isMultiple(common, longest)) {
      return longest;
    }
    Grid grid = Grid.of(unit);
    return grid.numerator()
        / (grid.denominator() * Math.rint(unit / common) * Math.ceil(common / longest));
  }

  /** Whether every time is just the end of a step. */
  public static boolean divides(double step, double... times) {
    Grid grid = Grid.of(step);
    return DoubleStream.of(times).allMatch(time -> grid.at(grid.indexAt(time)) == time);
  }

  /** The first row that lies between steps, if that matters beside the spacing of the rows. */
  public static OptionalDouble firstBetween(double step, double[] times) {
    return step > spacing(times) / 100
        ? DoubleStream.of(times).filter(time -> !isMultiple(time, step)).findFirst()
        : OptionalDouble.empty();
  }

  /** The times, with those that rounding alone puts just before the end of a step moved onto it. */
  static double[] snapped(double step, double[] times) {
    Grid grid = Grid.of(step);
    return DoubleStream.of(times)
        .map(
            time -> isMultiple(time, step) ? Math.max(time, grid.at(Math.rint(time / step))) : time)
        .toArray();
  }

  /** The mean time between rows. */
  public static double spacing(double[] times) {
    return times[times.length - 1] / Math.max(1, times[0] > 0 ? times.length : times.length - 1);
  }

  private static boolean isMultiple(double time, double step) {
    return Math.abs(time - step * Math.rint(time / step)) <= ROUNDING * time;
  }

  private static double commonDivisor(double time, double unit) {
    double larger = time;
    double smaller = unit;
    while (smaller > 1e-9 * time) {
      double rest = Math.abs(Math.IEEEremainder(larger, smaller));
      larger = smaller;
      smaller = rest;
    }
    return larger;
  }
}
