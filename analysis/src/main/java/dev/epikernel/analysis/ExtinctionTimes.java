package dev.epikernel.analysis;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The mean time to extinction from each state. States that lead to each other are solved together,
 * by banded elimination without subtraction (Grassmann, Taksar and Heyman), which stays accurate
 * when the times are astronomical.
 */
final class ExtinctionTimes {
  private static final double MOST_OPERATIONS = 1e10;
  private static final double MOST_ENTRIES = 1.6e7;

  private final StateSpace space;
  private final double[] time;

  /** A state's position in the group being solved, or -1. */
  private final int[] position;

  private ExtinctionTimes(StateSpace space) {
    this.space = space;
    time = new double[space.size];
    position = new int[space.size];
    Arrays.fill(position, -1);
  }

  static double fromStart(StateSpace space) {
    ExtinctionTimes times = new ExtinctionTimes(space);
    for (int[] group :
        StrongComponents.of(
            space.first, jump -> space.isExtinct(space.target[jump]) ? -1 : space.target[jump])) {
      if (!space.isExtinct(group[0])) {
        times.solve(group.length == 1 ? group : times.inBandOrder(group));
      }
    }
    if (!Double.isFinite(times.time[0])) {
      throw new UndefinedException(
          "the infection may never die out, or the time is too long for a double");
    }
    return times.time[0];
  }

  private int[] inBandOrder(int[] group) {
    Comparator<Integer> order = Comparator.comparingInt(state -> space.count(state, 0));
    for (int i = 1; i < space.width; i++) {
      int compartment = i;
      order = order.thenComparingInt(state -> space.count(state, compartment));
    }
    return IntStream.of(group).boxed().sorted(order).mapToInt(Integer::intValue).toArray();
  }

  private void solve(int[] group) {
    int n = group.length;
    for (int i = 0; i < n; i++) {
      position[group[i]] = i;
    }
    int band = bandwidth(group);
    if ((double) n * band * band > MOST_OPERATIONS || (double) n * (2 * band + 1) > MOST_ENTRIES) {
      throw new UndefinedException(n + " states lead back to each other, too many to solve for");
    }
    space.checkRoom(n * (16.0 * band + 48));
    // rows[i][band + j - i] is the rate from i to j.
    double[][] rows = new double[n][2 * band + 1];
    double[] out = new double[n];
    double[] cost = new double[n];
    for (int i = 0; i < n; i++) {
      cost[i] = 1;
      for (int jump = space.first[group[i]]; jump < space.first[group[i] + 1]; jump++) {
        int j = position[space.target[jump]];
        if (j >= 0) {
          rows[i][band + j - i] += space.rate[jump];
        } else {
          out[i] += space.rate[jump];
          cost[i] += space.rate[jump] * time[space.target[jump]];
        }
      }
    }
    double[] leaving = eliminate(rows, out, cost, band);
    for (int i = n - 1; i >= 0; i--) {
      for (int j = i + 1; j < Math.min(n, i + band + 1); j++) {
        cost[i] += rows[i][band + j - i] * time[group[j]];
      }
      time[group[i]] = cost[i] / leaving[i];
      position[group[i]] = -1;
    }
  }

  private static double[] eliminate(double[][] rows, double[] out, double[] cost, int band) {
    double[] leaving = out.clone();
    for (int k = 0; k < rows.length; k++) {
      leaving[k] = out[k];
      for (int d = 1; d <= band; d++) {
        leaving[k] += rows[k][band + d];
      }
      for (int i = k + 1; i < Math.min(rows.length, k + band + 1); i++) {
        double share = rows[i][band + k - i] / leaving[k];
        for (int d = 1; d <= band && share > 0; d++) {
          rows[i][band + k - i + d] += share * rows[k][band + d];
        }
        out[i] += share * out[k];
        cost[i] += share * cost[k];
      }
    }
    return leaving;
  }

  private int bandwidth(int[] group) {
    int band = 0;
    for (int state : group) {
      for (int jump = space.first[state]; jump < space.first[state + 1]; jump++) {
        band =
            position[space.target[jump]] < 0
                ? band
                : Math.max(band, Math.abs(position[space.target[jump]] - position[state]));
      }
    }
    return band;
  }
}
