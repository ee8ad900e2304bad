package dev.epikernel.internal.engine;

import dev.epikernel.SimulationException;
import dev.epikernel.internal.diagnosis.Fault;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.Parked;
import dev.epikernel.internal.jit.Tuner;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.schedule.Timeline;
import dev.epikernel.internal.state.Frame;

/**
 * Runs replicates through the lanes of one block. All lanes step together, without branches; the
 * few that have passed a row or met a fault are then attended to one by one. A lane whose replicate
 * has ended takes the next, and every replicate that starts is finished. Owned by one thread.
 */
public final class Engine {

  private static final int INSTRUCTIONS_BETWEEN_POLLS = 1 << 18;
  private static final int STEPS_BETWEEN_CLOCK_CHECKS = 1 << 16;

  /** A clock whose steps average fewer units in the last place than this has stopped. */
  private static final int FEWEST_ULPS = 256;

  private final Frame frame;

  private final Lanes lanes;
  private final Block block;
  private final Timeline timeline;
  private final Tuner tuner;
  private final Parked moving;
  private final int stepsBetweenPolls;
  private final Slot checked;
  private final int timeSlot;
  private final int nextSlot;
  private final int wakeSlot;
  private final int[] tickets;
  private final int[] nextRows;
  private Work work;
  private double[] times;
  private int active;
  private int begun;
  private int count;
  private int attended;
  private int untilPoll;
  private int sinceClockCheck;
  private long steps;

  public Engine(Program program, Lanes lanes, int width) {
    this.lanes = lanes;
    frame = program.frame;
    block = lanes.block();
    timeline = lanes.timeline;
    tuner = new Tuner(block, program.warmUp, width);
    moving = new Parked(block, 1, false);

    checked = program.checked;
    stepsBetweenPolls =
        (int) Math.max(1, INSTRUCTIONS_BETWEEN_POLLS / Math.max(64, program.scheme.stepCost()));
    timeSlot = frame.time().index();
    nextSlot = frame.next().index();
    wakeSlot = frame.wake().index();
    tickets = new int[block.lanes()];
    nextRows = new int[block.lanes()];
  }

  /** Runs {@code replicates} replicates until each has given a row at each of the times. */
  public void run(Work source, int replicates, double[] rowTimes) {
    work = source;
    times = rowTimes;
    count = replicates;
    begun = 0;
    active = 0;

    try {
      while (active < tickets.length && refill(active)) {
        active++;
      }
      while (active > 0) {
        stepUntilPoll();
        if (untilPoll <= 0) {
          poll();
        }
      }
    } catch (Fault fault) {
      throw new SimulationException(fault.getMessage() + work.describe(tickets[attended]));
    }
  }

  /** Steps lanes that the caller has filled and attends to, and returns those that are flagged. */
  long stepTogether(Work source, int count) {
    if (--untilPoll <= 0) {
      work = source;
      poll();
    }
    steps += count;
    return lanes.stepper.step(count, tuner.width());
  }

  /** The number of events or steps so far. */
  public long steps() {
    return steps + lanes.stepper.furtherSteps();
  }

  public boolean usesVectors() {
    return tuner.usesVectors();
  }

  private void stepUntilPoll() {
    for (; untilPoll > 0 && active > 0; untilPoll -= lanes.stepper.lastCost()) {
      long flagged = lanes.stepper.step(active, tuner.width());
      steps += active;
      // From the top down, so that a lane moved into a gap has been attended to already.
      while (flagged != 0) {
        int lane = 63 - Long.numberOfLeadingZeros(flagged);
        flagged ^= 1L << lane;
        if (!attend(lane) && !refill(lane)) {
          closeGap(lane);
        }
      }
    }
  }

  /** Gives the lane a replicate that has steps to take; false if there is none left. */
  private boolean refill(int lane) {
    while (begun < count) {
      attended = lane;
      tickets[lane] = begun++;
      nextRows[lane] = 0;
      if (work.begin(tickets[lane], lane) ? attend(lane) : setOff(lane)) {
        return true;
      }
    }
    return false;
  }

  /** Readies a lane that has no pending step; false if its replicate has ended. */
  private boolean setOff(int lane) {
    if (timeline != null && !lanes.openWindow(lane)) {
      return rowsBefore(Double.POSITIVE_INFINITY, lane);
    }
    // The first step only works out a pending one.
    steps--;
    setWake(lane);
    return true;
  }

  private void setWake(int lane) {
    double row = times[nextRows[lane]];
    block.set(wakeSlot, lane, timeline == null ? row : Math.min(row, timeline.last(lane)));
  }

  private void closeGap(int lane) {
    if (lane != --active) {
      moving.save(0, active);
      moving.restore(0, lane);
      tickets[lane] = tickets[active];
      nextRows[lane] = nextRows[active];
    }
  }

  /** Hands over the rows that the lane's state covers; false if its replicate has ended. */
  private boolean attend(int lane) {
    attended = lane;
    if (!(block.get(nextSlot, lane) > block.get(timeSlot, lane))) {
      if (timeline != null && timeline.needsWindow(lane)) {
        return setOff(lane);
      }
      // A fault in a step that starts at the horizon is none of this run's business.
      if (!frame.method().isExact() && !rowsBefore(Math.nextUp(block.get(timeSlot, lane)), lane)) {
        return false;
      }
      lanes.stepper.explain(lane);
    }
    boolean leavesWindow = timeline != null && timeline.limit(lane) <= block.get(nextSlot, lane);
    if (!rowsBefore(leavesWindow ? timeline.limit(lane) : block.get(nextSlot, lane), lane)) {
      return false;
    }
    if (leavesWindow) {
      timeline.reachLimit(lane);
      return setOff(lane);
    }
    setWake(lane);
    return true;
  }

  private boolean rowsBefore(double end, int lane) {
    int from = nextRows[lane];
    int to = times[times.length - 1] < end ? times.length : from;
    while (to < times.length && times[to] < end) {
      to++;
    }
    if (to > from) {
      work.rows(tickets[lane], lane, from, to);
      nextRows[lane] = to;
    }
    if (to < times.length) {
      return true;
    }
    if (frame.method().stochastic()) {
      lanes.diagnosis.checkCounts(lane);
    }
    work.end(tickets[lane], lane);
    return false;
  }

  private void poll() {
    untilPoll = stepsBetweenPolls;
    work.poll();
    tuner.tune(work.ahead());
    sinceClockCheck += stepsBetweenPolls;
    if (sinceClockCheck >= STEPS_BETWEEN_CLOCK_CHECKS) {
      for (attended = 0; attended < active && frame.method().isExact(); attended++) {
        checkClock(attended);
      }
      sinceClockCheck = 0;
    }
  }

  /** Allows a short burst of instant events, but not one that would never end. */
  private void checkClock(int lane) {
    double time = block.get(timeSlot, lane);
    double precision = Math.ulp(Math.max(time, Math.min(1, times[times.length - 1])));
    if (time - block.get(checked, lane) < precision * FEWEST_ULPS * sinceClockCheck) {
      throw lanes.diagnosis.stoppedClock(lane);
    }
    block.set(checked, lane, time);
  }
}
