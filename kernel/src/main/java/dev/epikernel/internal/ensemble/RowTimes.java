package dev.epikernel.internal.ensemble;

import dev.epikernel.ModelException;
import dev.epikernel.internal.state.Grid;
import dev.epikernel.internal.text.Numbers;
import java.util.Arrays;

/** The times of a run's rows. */
public final class RowTimes {
  public static final int MAX_ROWS = 1_000_001;

  private RowTimes() {}

  /**
   * A round spacing that gives 100 to 500 rows: whole days where those do, and no less with dates.
   */
  public static double defaultSpacing(double horizon, boolean dated) {
    return horizon < 1e-300 || (dated && horizon < 100) || (horizon >= 100 && horizon <= 499)
        ? 1
        : Numbers.roundDown(horizon / 100);
  }

  /** 0, the multiples of the spacing, and the horizon. */
  public static double[] spaced(double horizon, double spacing) {
    if (horizon / spacing > MAX_ROWS - 1) {
      throw new ModelException(
          "rows every "
              + Numbers.brief(spacing)
              + " until "
              + Numbers.brief(horizon)
              + " are more than the limit of a million; space them wider");
    }
    Grid grid = Grid.of(spacing);
    int last = (int) grid.indexAt(horizon);
    // A last multiple that misses the horizon by rounding alone is the horizon.
    int before = horizon - grid.at(last) <= 4 * Math.ulp(horizon) ? last : last + 1;
    double[] times = new double[before + 1];
    Arrays.setAll(times, row -> row < before ? grid.at(row) : horizon);
    return times;
  }

  /** A copy of the caller's own times, checked. */
  public static double[] given(double[] times, double start) {
    if (times.length == 0 || times.length > MAX_ROWS) {
      throw new ModelException("give between one and a million times, not " + times.length);
    }
    for (int row = 0; row < times.length; row++) {
      if (!Double.isFinite(times[row])
          || times[row] < start
          || (row > 0 && times[row] <= times[row - 1])) {
        throw new ModelException(
            "times must be finite, "
                + (start == 0 ? "not negative" : "not before the start")
                + ", and increasing, but number "
                + (row + 1)
                + " is "
                + Numbers.brief(times[row]));
      }
    }
    return times.clone();
  }
}
