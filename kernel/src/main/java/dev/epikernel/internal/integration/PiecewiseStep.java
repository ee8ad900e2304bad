package dev.epikernel.internal.integration;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Slots;

/**
 * A step across {@link Switches}, in one lane. It is halved until each part is smooth, and so taken
 * by RK4, or too short to matter. Where the rates on both sides push towards a switch, as when
 * doses outrun births, the state slides along it (Filippov, Differential Equations with
 * Discontinuous Righthand Sides, 1988): each rate that jumps takes the mixture of its two values
 * that stays there.
 *
 * <p>Owned by one thread.
 */
public final class PiecewiseStep {
  private static final double NEGLIGIBLE_SHARE = 0x1p-30;
  private static final double LONGEST_SLIDE = 0.25;

  /** After this many crossings in one step, the rest are located only to the rough share. */
  private static final int MOST_CROSSINGS = 32;

  private static final double ROUGH_SHARE = 0x1p-8;
  private static final double NEAR = 0x1p-10;
  private static final double ONSET = 0x1p-34;
  private static final int HALVINGS = 50;
  private static final int MOST_TRIES = 1024;

  private final PointRates equations;
  private final Block block;
  private final double[] state;
  private final double[] trial;
  private final double[] beyond;
  private final double[] before;
  private final double[] after;
  private final double[] mixed;
  private final double[] probed;

  /**
   * For each rate that jumps, a share of the time at its value before that stops short of the
   * switch; else NaN.
   */
  private final double[] shares;

  private int lane;
  private boolean coupled;
  private double greatestJump;

  public PiecewiseStep(PointRates equations, Block block) {
    this.equations = equations;
    this.block = block;
    state = new double[equations.variables()];
    trial = new double[state.length];
    beyond = new double[state.length];
    before = new double[equations.transitions()];
    after = new double[before.length];
    mixed = new double[before.length];
    probed = new double[before.length];
    shares = new double[before.length];
  }

  /** Writes the state after a length of time. */
  public void take(int inLane, Slots from, double time, double length, Slots to) {
    take(inLane, from, time, length, to, false);
  }

  /**
   * With {@code finely}, each smooth part is taken in two halves. To halve the step as a whole
   * would show no error, since a switch has it halved anyway.
   */
  void take(int inLane, Slots from, double time, double length, Slots to, boolean finely) {
    lane = inLane;
    greatestJump = 0;
    coupled = false;
    block.read(from, lane, state);
    double negligible =
        Math.max(NEGLIGIBLE_SHARE * length, Math.min(ROUGH_SHARE * length, timeToChange(time)));

    int crossings = 0;
    int tries = 0;
    for (double done = 0, part = length; done < length; ) {
      part = Math.min(part, length - done);
      // A part can be too short to change a count, and so never reach the switch.
      negligible *= ++tries % MOST_TRIES == 0 ? 16 : 1;
      boolean taken =
          isSmooth(time + done, part) && (!finely || isSmoothInHalves(time + done, part));

      if (!taken && part <= LONGEST_SLIDE * length) {
        taken =
            (NEAR * part <= negligible || isAtSwitch(time + done, part))
                && slides(time + done, part);
        if (!taken && part <= negligible) {
          taken = true;
          for (int i = 0; i < state.length && crossings < MOST_CROSSINGS; i++) {
            trial[i] = state[i] > 0 && trial[i] < 0 ? 0 : trial[i];
          }
          coupled |= crossings >= MOST_CROSSINGS;
          negligible =
              ++crossings < MOST_CROSSINGS
                  ? negligible
                  : Math.max(negligible, ROUGH_SHARE * length);
        }
      }
      if (taken) {
        System.arraycopy(trial, 0, state, 0, state.length);
        done += part;
      }
      part *= taken ? 2 : 0.5;
    }
    block.write(to, lane, state);
  }

  /** How much of a flow the last step may have misplaced, since a share has only so many digits. */
  double flowNoise() {
    return 0x1p-46 * greatestJump;
  }

  /**
   * Whether the last step had several rates jump at once, or more crossings than it could locate.
   */
  boolean wasCoupled() {
    return coupled;
  }

  /**
   * The time in which the fastest count moves by a few thousand units in its last place. No switch
   * can be located much closer.
   */
  private double timeToChange(double time) {
    equations.evaluate(block, lane, state, time, probed);
    equations.slopes(probed, trial);
    double fastest = 0;
    for (int i = 0; i < state.length; i++) {
      fastest = state[i] == 0 ? fastest : Math.max(fastest, Math.abs(trial[i] / state[i]));
    }
    return fastest > 0 ? 0x1p-40 / fastest : 0;
  }

  /**
   * A slide that began further off would mix the way there with rates from far beyond the switch.
   */
  private boolean isAtSwitch(double time, double length) {
    double signature = equations.evaluate(block, lane, state, time, probed);
    equations.move(state, probed, NEAR * length, beyond);
    return equations.evaluate(block, lane, beyond, time + NEAR * length, probed) != signature;
  }

  private boolean isSmoothInHalves(double time, double length) {
    if (!isSmooth(time, length / 2)) {
      return false;
    }
    System.arraycopy(state, 0, beyond, 0, state.length);
    System.arraycopy(trial, 0, state, 0, state.length);
    boolean smooth = isSmooth(time + length / 2, length / 2);
    System.arraycopy(beyond, 0, state, 0, state.length);
    return smooth;
  }

  /** Tries a step of RK4. */
  private boolean isSmooth(double time, double length) {
    double signature = equations.evaluate(block, lane, state, time, probed);
    for (int j = 0; j < mixed.length; j++) {
      mixed[j] = probed[j] / 6;
    }
    for (int stage = 1; stage <= 3; stage++) {
      double part = stage < 3 ? length / 2 : length;
      equations.move(state, probed, part, trial);
      if (equations.evaluate(block, lane, trial, time + part, probed) != signature) {
        return false;
      }
      for (int j = 0; j < mixed.length; j++) {
        mixed[j] += probed[j] / (stage < 3 ? 3 : 6);
      }
    }
    equations.move(state, mixed, length, trial);
    return equations.evaluate(block, lane, trial, time + length, probed) == signature;
  }

  /**
   * Tries a step that ends on the switches; false if the rates would carry the state across one.
   */
  private boolean slides(double time, double length) {
    if (!findJumps(time, length)) {
      mix(0, length, trial);
      return false;
    }
    // Smooth rates must not be taken beyond the switch: first they keep their values, and then they
    // follow the state on it.
    for (int j = 0; j < shares.length; j++) {
      after[j] = Double.isNaN(shares[j]) ? before[j] : after[j];
    }
    if (!settle(time + length, length)) {
      return false;
    }
    equations.evaluate(block, lane, trial, time + length, probed);
    boolean moved = false;
    for (int j = 0; j < shares.length; j++) {
      moved |= Double.isNaN(shares[j]) && after[j] != probed[j];
      after[j] = Double.isNaN(shares[j]) ? probed[j] : after[j];
    }
    return (!moved || settle(time + length, length)) && !isCarriedAcross(time + length, length);
  }

  /**
   * Bisects for the shares, and leaves the trial on the switches; false if no share reaches back to
   * them.
   */
  private boolean settle(double end, double length) {
    for (int j = 0; j < shares.length; j++) {
      shares[j] = Double.isNaN(shares[j]) ? Double.NaN : 0;
    }
    mix(0, length, trial);
    if (endsAfter(trial, end)) {
      return false;
    }
    double width = 1;
    for (int round = 0; round < HALVINGS; round++) {
      width /= 2;
      mix(width, length, trial);
      equations.evaluate(block, lane, trial, end, probed);
      for (int j = 0; j < shares.length; j++) {
        shares[j] += isAsBefore(j) ? width : 0;
      }
    }
    mix(width, length, beyond);
    mix(0, length, trial);
    for (int i = 0; i < trial.length; i++) {
      trial[i] = Math.signum(trial[i]) == Math.signum(beyond[i]) ? trial[i] : 0;
    }
    return true;
  }

  /** A rate jumps if half way it is near one of its two values. */
  private boolean findJumps(double time, double length) {
    equations.evaluate(block, lane, state, time, before);
    equations.move(state, before, length, trial);
    equations.evaluate(block, lane, trial, time + length, after);
    equations.move(state, before, length / 2, trial);
    equations.evaluate(block, lane, trial, time + length / 2, probed);
    for (int j = 0; j < shares.length; j++) {
      double change = Math.abs(after[j] - before[j]);
      boolean jumps =
          change > 1e-9 * Math.abs(before[j])
              && Math.min(Math.abs(probed[j] - before[j]), Math.abs(probed[j] - after[j]))
                  < 0.1 * change;
      shares[j] = jumps ? 0 : Double.NaN;
    }
    // One that saturates or swings may look the same, but it sets off in proportion to the time.
    equations.move(state, before, ONSET * length, beyond);
    equations.evaluate(block, lane, beyond, time + ONSET * length, probed);
    equations.move(state, before, 2 * ONSET * length, beyond);
    equations.evaluate(block, lane, beyond, time + 2 * ONSET * length, mixed);
    int count = 0;
    for (int j = 0; j < shares.length; j++) {
      double onset = Math.abs(probed[j] - before[j]);
      boolean isGradual =
          onset > 0.1 * ONSET * Math.abs(after[j] - before[j])
              && onset > 1e-13 * Math.abs(before[j])
              && Math.abs(mixed[j] - 2 * probed[j] + before[j]) < 0.1 * onset;
      shares[j] = isGradual ? Double.NaN : shares[j];
      if (!Double.isNaN(shares[j])) {
        count++;
        greatestJump = Math.max(greatestJump, Math.abs(after[j] - before[j]));
      }
    }
    coupled |= count > 1;
    return count > 0;
  }

  /** Smooth rates follow the trapezoid rule. */
  private void mix(double more, double length, double[] to) {
    for (int j = 0; j < mixed.length; j++) {
      mixed[j] =
          after[j] + (Double.isNaN(shares[j]) ? 0.5 : shares[j] + more) * (before[j] - after[j]);
    }
    equations.move(state, mixed, length, to);
  }

  /** Whether, going on at their values after, some rates keep those and the state keeps moving. */
  private boolean isCarriedAcross(double time, double length) {
    for (int j = 0; j < mixed.length; j++) {
      mixed[j] = Double.isNaN(shares[j]) ? mixed[j] : after[j];
    }
    equations.move(trial, mixed, length, beyond);
    return endsAfter(beyond, time + length);
  }

  private boolean endsAfter(double[] point, double time) {
    equations.evaluate(block, lane, point, time, probed);
    for (int j = 0; j < shares.length; j++) {
      if (!Double.isNaN(shares[j]) && !isAsBefore(j)) {
        return true;
      }
    }
    return false;
  }

  private boolean isAsBefore(int transition) {
    return Math.abs(probed[transition] - before[transition])
        < Math.abs(probed[transition] - after[transition]);
  }
}
