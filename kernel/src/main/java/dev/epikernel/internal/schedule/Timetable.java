package dev.epikernel.internal.schedule;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.state.Grid;
import dev.epikernel.internal.text.Numbers;
import java.util.List;

/**
 * Interventions that are due at times known ahead. The cursor says how far they have got; it starts
 * at 0.
 */
sealed interface Timetable {
  Slot cursor();

  double nextTime(Block block, int lane, Diagnosis diagnosis);

  int nextIndex(Block block, int lane);

  /** Notes that the next has applied. */
  default void advance(Block block, int lane, double now) {
    block.set(cursor(), lane, block.get(cursor(), lane) + 1);
  }

  /** A time so many periods on. Where the period is 1 / 12, the twelfth comes at just 1. */
  static double later(double first, double periods, double period, double origin) {
    double inUnit = Math.rint(1 / period);
    double start = first * inUnit;
    return 1 / inUnit == period && Math.abs(start - Math.rint(start)) < 1e-12
        ? (Math.rint(start) + periods) / inUnit
        : Grid.tidy(first + periods * period, origin);
  }

  /**
   * Those at plain numbers, in their order; a series may have thousands. With a finite period they
   * repeat.
   */
  final class Fixed implements Timetable {
    private final Slot cursor;
    private final int[] indices;
    private final double[] times;
    private final double period;

    Fixed(Slot cursor, int[] indices, double[] times, double period) {
      this.cursor = cursor;
      this.indices = indices;
      this.times = times;
      this.period = period;
    }

    @Override
    public Slot cursor() {
      return cursor;
    }

    @Override
    public double nextTime(Block block, int lane, Diagnosis diagnosis) {
      long done = (long) block.get(cursor, lane);
      long rounds = done / times.length;
      double first = times[(int) (done % times.length)];
      return rounds == 0
          ? first
          : Double.isInfinite(period) ? period : later(first, (double) rounds, period, 0);
    }

    @Override
    public int nextIndex(Block block, int lane) {
      return indices[(int) ((long) block.get(cursor, lane) % times.length)];
    }
  }

  /**
   * One whose time is an expression, with its value in a slot; if it repeats, the next slot holds
   * the period.
   */
  record Computed(Slot cursor, int index, int time, boolean repeats, double origin)
      implements Timetable {
    @Override
    public double nextTime(Block block, int lane, Diagnosis diagnosis) {
      double done = block.get(cursor, lane);
      double first = block.get(time, lane);
      if (!repeats) {
        if (done == 0 && !(first >= 0)) {
          throw diagnosis.fault(
              lane,
              "an 'at' has the time "
                  + Numbers.brief(first + origin)
                  + ", which must be "
                  + Numbers.brief(origin)
                  + " or more,",
              List.of());
        }
        return done > 0 ? Double.POSITIVE_INFINITY : Grid.sinceStart(first, origin);
      }
      double period = block.get(time + 1, lane);
      if (!(period > 0 && Double.isFinite(period) && Double.isFinite(first))) {
        throw diagnosis.fault(
            lane,
            "an 'every' has the period "
                + Numbers.brief(period)
                + " from "
                + Numbers.brief(first + origin)
                + ", but both must be finite and the period above 0,",
            List.of());
      }
      // The quotient's rounding may be one off either way.
      double periods = Math.max(0, Math.ceil((done - first) / period) - 1);
      for (int tries = 0; tries < 2 && later(first, periods, period, origin) < done; tries++) {
        periods++;
      }
      return later(first, periods, period, origin);
    }

    /**
     * The cursor is the earliest time left, since a count would mean nothing once the period has
     * changed.
     */
    @Override
    public void advance(Block block, int lane, double now) {
      block.set(cursor, lane, Math.nextUp(now));
    }

    @Override
    public int nextIndex(Block block, int lane) {
      return index;
    }
  }
}
