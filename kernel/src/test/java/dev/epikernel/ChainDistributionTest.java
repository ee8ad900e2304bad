package dev.epikernel;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;

/** The stepped chains against their exact distributions, for an SIRS model of twelve people. */
class ChainDistributionTest {
  private static final int PEOPLE = 12;
  private static final String SIRS =
      "compartment S = 10, I = 2, R; S -> I @ 2 * S * I / 12; I -> R @ 0.7 * I; I -> S @ 0.2 * I; R -> S @ 0.4 * R; let state = 13 * S + I";

  private interface Step {
    /** Adds the chances of the states that follow one, times its own chance. */
    void spread(int s, int i, double chance, double[] next);
  }

  private static void assertFollows(Method method, double length, int steps, Step step) {
    double[] chances = new double[13 * 13];
    chances[13 * 10 + 2] = 1;
    for (int taken = 0; taken < steps; taken++) {
      double[] next = new double[chances.length];
      for (int state = 0; state < chances.length; state++) {
        if (chances[state] > 0) {
          step.spread(state / 13, state % 13, chances[state], next);
        }
      }
      chances = next;
    }
    double[] last = chances;
    Chance.assertCdf(
        state -> Arrays.stream(last, 0, (int) state + 1).sum(),
        Runs.last(
            Runs.ensemble(method, SIRS)
                .step(length)
                .times(length * steps)
                .record("state")
                .replicates(100_000),
            "state"));
  }

  private static double binomial(int trials, double chance, int successes) {
    return BinomialDistribution.of(trials, chance).probability(successes);
  }

  @Test
  void tauLeapIsTheChainBinomial() {
    assertFollows(
        Method.TAU_LEAP,
        0.5,
        6,
        (s, i, chance, next) -> {
          for (int infected = 0; infected <= s; infected++) {
            for (int leavers = 0; leavers <= i; leavers++) {
              double both =
                  chance
                      * binomial(s, -Math.expm1(-i / 12.0), infected)
                      * binomial(i, -Math.expm1(-0.45), leavers);
              for (int back = 0; back <= leavers; back++) {
                for (int waned = 0; waned <= PEOPLE - s - i; waned++) {
                  next[13 * (s - infected + back + waned) + i + infected - leavers] +=
                      both
                          * binomial(leavers, 2.0 / 9, back)
                          * binomial(PEOPLE - s - i, -Math.expm1(-0.2), waned);
                }
              }
            }
          }
        });
  }

  @Test
  void dtmcIsTheChainOfSingleEvents() {
    assertFollows(
        Method.DTMC,
        0.0625,
        24,
        (s, i, chance, next) -> {
          double[] rates = {s * i / 6.0, 0.7 * i, 0.2 * i, 0.4 * (PEOPLE - s - i)};
          int[] moves = {-12, -1, 12, 13};
          next[13 * s + i] += chance * (1 - 0.0625 * DoubleStream.of(rates).sum());
          for (int j = 0; j < rates.length; j++) {
            if (rates[j] > 0) {
              next[13 * s + i + moves[j]] += chance * 0.0625 * rates[j];
            }
          }
        });
  }
}
