package dev.epikernel.analysis;

import java.util.Arrays;

/**
 * Whether more infected each infect more than a few do, as when treatment is saturated. Chance can
 * then carry an outbreak over a threshold that the branching process does not know of.
 */
final class Crowding {
  private static final int MOST_INFECTED = 1024;
  private static final double MOST_GAP = 0.01;

  private Crowding() {}

  /** Refuses the chance of extinction from a disease-free state if crowding would lower it. */
  static void check(Dynamics dynamics, double[] state) {
    int top =
        (int) Math.min(MOST_INFECTED, Arrays.stream(state).sum() / 10 / dynamics.infected.size());
    double[] initial = dynamics.model.initialState();
    int first =
        (int) Math.ceil(dynamics.infected.stream().mapToDouble(i -> initial[i]).max().orElse(0));
    if (dynamics.individual() < 1 || first == 0 || first >= top) {
      return;
    }
    Linearisation few = Linearisation.whenRare(dynamics, state);
    double rare = few.nextGeneration().reproductionNumber();
    double[] alone = new double[top];
    Arrays.fill(alone, rare);
    double[] crowded = alone.clone();
    for (int level = 1, last = 0;
        last < top - 1;
        last = level, level = Math.min(top - 1, 3 * level)) {
      double[] seeded = state.clone();
      for (int i : dynamics.infected) {
        seeded[i] = dynamics.isEmpty[i] ? 0 : level;
      }
      Linearisation many = Linearisation.perHead(dynamics, seeded);
      double own =
          few.resembles(many, MOST_GAP / 10)
              ? rare
              : Math.max(rare, many.nextGeneration().reproductionNumber());
      for (int k = last + 1; k <= level; k++) {
        crowded[k] = crowded[last] + (own - crowded[last]) * (k - last) / (level - last);
      }
    }
    if (takeOff(crowded, first) - takeOff(alone, first) > MOST_GAP) {
      throw new UndefinedException(
          "the infected each infect more as they get more numerous, so they do not act independently; count the outbreaks in runs");
    }
  }

  /**
   * The gambler's ruin: the chance of passing the last level, with these odds of going up at each.
   */
  private static double takeOff(double[] odds, int first) {
    double[] logs = new double[odds.length];
    for (int k = 1; k < logs.length; k++) {
      logs[k] = logs[k - 1] - Math.log(Math.max(1e-300, odds[k]));
    }
    double most = Arrays.stream(logs).max().orElseThrow();
    double[] weights = Arrays.stream(logs).map(log -> Math.exp(log - most)).toArray();
    return Arrays.stream(weights, 0, first).sum() / Arrays.stream(weights).sum();
  }
}
