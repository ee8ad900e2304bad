package dev.epikernel.internal.schedule;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.text.Numbers;
import java.util.List;

/** Interventions that are due at times known ahead. The cursor counts how many have applied. */
sealed interface Timetable {
  Slot cursor();

  double nextTime(Block block, int lane, Diagnosis diagnosis);

  int nextIndex(Block block, int lane);

  /** A time within rounding of a short decimal is that decimal, as the rows are. */
  static double tidy(double time, double origin) {
    double decimal = Math.rint(time * 1e9) / 1e9;
    return Math.abs(decimal - time) <= 2 * Math.ulp(Math.abs(origin) + time) ? decimal : time;
  }

  /** Those at plain numbers, in their order; a series may have thousands. */
  final class Fixed implements Timetable {
    private final Slot cursor;
    private final int[] indices;
    private final double[] times;

    Fixed(Slot cursor, int[] indices, double[] times) {
      this.cursor = cursor;
      this.indices = indices;
      this.times = times;
    }

    @Override
    public Slot cursor() {
      return cursor;
    }

    @Override
    public double nextTime(Block block, int lane, Diagnosis diagnosis) {
      int next = (int) block.get(cursor, lane);
      return next < times.length ? times[next] : Double.POSITIVE_INFINITY;
    }

    @Override
    public int nextIndex(Block block, int lane) {
      return indices[(int) block.get(cursor, lane)];
    }
  }

  /** One whose time is an expression, the value of which is in a slot. */
  record Computed(Slot cursor, int index, int time) implements Timetable {
    @Override
    public double nextTime(Block block, int lane, Diagnosis diagnosis) {
      if (block.get(cursor, lane) > 0) {
        return Double.POSITIVE_INFINITY;
      }
      if (!(block.get(time, lane) >= 0)) {
        throw diagnosis.fault(
            lane,
            "an 'at' has the time "
                + Numbers.brief(block.get(time, lane))
                + ", which must be 0 or more,",
            List.of());
      }
      return block.get(time, lane);
    }

    @Override
    public int nextIndex(Block block, int lane) {
      return index;
    }
  }
}
