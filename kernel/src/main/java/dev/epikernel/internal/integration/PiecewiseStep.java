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
    lane = inLane;
    block.read(from, lane, state);
    double negligible =
        Math.max(NEGLIGIBLE_SHARE * length, Math.min(ROUGH_SHARE * length, timeToChange(time)));

    int crossings = 0;
    int tries = 0;
    for (double done = 0, part = length; done < length; ) {
      part = Math.min(part, length - done);
      // A part can be too short to change a count, and so never reach the switch.
      negligible *= ++tries % MOST_TRIES == 0 ? 16 : 1;
      boolean taken = isSmooth(time + done, part);

      if (!taken && part <= LONGEST_SLIDE * length) {
        taken = slides(time + done, part);
        if (!taken && part <= negligible) {
          taken = true;
          for (int i = 0; i < state.length && crossings < MOST_CROSSINGS; i++) {
            trial[i] = state[i] > 0 && trial[i] < 0 ? 0 : trial[i];
          }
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
    mix(0, length, trial);
    if (endsAfter(trial, time + length)) {
      return false;
    }
    double width = findShares(time + length, length);
    // The smooth rates were taken beyond the switch, which would leave an error of first order.
    mix(0, length, trial);
    equations.evaluate(block, lane, trial, time + length, probed);
    boolean moved = false;
    for (int j = 0; j < shares.length; j++) {
      moved |= Double.isNaN(shares[j]) && after[j] != probed[j];
      after[j] = Double.isNaN(shares[j]) ? probed[j] : after[j];
    }
    if (moved) {
      findShares(time + length, length);
    }
    mix(width, length, beyond);
    mix(0, length, trial);
    for (int i = 0; i < trial.length; i++) {
      trial[i] = Math.signum(trial[i]) == Math.signum(beyond[i]) ? trial[i] : 0;
    }
    return !isCarriedAcross(time + length, length);
  }

  /** Bisects for the shares, and returns how far they may fall short. */
  private double findShares(double end, double length) {
    for (int j = 0; j < shares.length; j++) {
      shares[j] = Double.isNaN(shares[j]) ? Double.NaN : 0;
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
    return width;
  }

  /** A rate jumps if half way it is near one of its two values. */
  private boolean findJumps(double time, double length) {
    equations.evaluate(block, lane, state, time, before);
    equations.move(state, before, length, trial);
    equations.evaluate(block, lane, trial, time + length, after);
    equations.move(state, before, length / 2, trial);
    equations.evaluate(block, lane, trial, time + length / 2, probed);
    boolean any = false;
    for (int j = 0; j < shares.length; j++) {
      double change = Math.abs(after[j] - before[j]);
      boolean jumps =
          change > 1e-9 * Math.abs(before[j])
              && Math.min(Math.abs(probed[j] - before[j]), Math.abs(probed[j] - after[j]))
                  < 0.1 * change;
      shares[j] = jumps ? 0 : Double.NaN;
      any |= jumps;
    }
    return any;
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
