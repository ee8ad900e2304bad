package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The exact methods against distributions known in closed form. */
class ExactMethodTest {
  static List<Method> methods() {
    return List.of(Method.DIRECT, Method.NEXT_REACTION, Method.REJECTION);
  }

  @ParameterizedTest
  @MethodSource("methods")
  void sirFinalSize(Method method) {
    Summary summary =
        Runs.ensemble(method, Catalogue.load("sir")).replicates(40_000).times(400).summary();
    Chance.assertMean(626.434, 442.7, 40_000, summary.last("R").mean());
  }

  @ParameterizedTest
  @MethodSource("methods")
  void pureDeathIsBinomial(Method method) {
    Ensemble ensemble =
        Runs.ensemble(method, "compartment X = 60; X -> @ 0.3 * X").replicates(100_000).times(2);
    Chance.assertDistribution(
        BinomialDistribution.of(60, Math.exp(-0.6)), Runs.last(ensemble, "X"));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void immigrationDeathIsPoisson(Method method) {
    Ensemble ensemble =
        Runs.ensemble(method, "compartment X = 0; -> X @ 8; X -> @ 0.5 * X")
            .replicates(100_000)
            .times(3);
    Chance.assertDistribution(
        PoissonDistribution.of(16 * -Math.expm1(-1.5)), Runs.last(ensemble, "X"));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void linearBirthDeathIsZeroModifiedGeometric(Method method) {
    Ensemble ensemble =
        Runs.ensemble(method, "compartment X = 1; X -> 2 X @ 1.2 * X; X -> @ 0.7 * X")
            .replicates(200_000)
            .times(3);
    double growth = Math.exp(0.5 * 3);
    double extinct = 0.7 * (growth - 1) / (1.2 * growth - 0.7);
    double ratio = extinct * 1.2 / 0.7;
    Chance.assertCdf(k -> 1 - (1 - extinct) * Math.pow(ratio, k), Runs.last(ensemble, "X"));
  }

  /** Enough transitions for table-driven code: everyone makes Poisson(3) moves along a line. */
  @ParameterizedTest
  @MethodSource("methods")
  void longChainMovesByPoisson(Method method) {
    ModelBuilder builder = Model.builder().compartment("X0", 50);
    for (int i = 1; i <= 300; i++) {
      builder.compartment("X" + i, 0).transition("X" + (i - 1) + " -> X" + i, "X" + (i - 1));
    }
    Ensemble ensemble =
        Runs.ensemble(method, builder.build()).replicates(3000).times(3).record("X3");
    Chance.assertDistribution(
        BinomialDistribution.of(50, PoissonDistribution.of(3).probability(3)),
        Runs.last(ensemble, "X3"));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void clockThatStopsIsAnError(Method method) {
    for (String text :
        List.of(
            "compartment X = 1; boom: X -> 2 X @ X * X", "compartment X = 0; boom: -> X @ 1e30")) {
      Runs.assertFails(
          SimulationException.class,
          () -> Runs.ensemble(method, text).replicates(1).until(50).summary(),
          "clock",
          "boom");
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void briefBurstOfInstantEventsIsAllowed(Method method) {
    Ensemble ensemble =
        Runs.ensemble(method, "compartment A = 5, B = 0, C = 0; A -> B @ A; B -> C @ 1e30 * B")
            .times(100);
    assertEquals(5, ensemble.summary().last("C").mean());
  }

  /** The next-reaction method keeps a long let in a slot of its own, which must never go stale. */
  @ParameterizedTest
  @MethodSource("methods")
  void longLetFollowsItsCounts(Method method) {
    String text =
        "compartment X = 40; let all = X"
            + " + X".repeat(19)
            + "; let half = all / 2"
            + " + 0 * X".repeat(9)
            + "; X -> @ half / 10";
    Chance.assertDistribution(
        BinomialDistribution.of(40, Math.exp(-1)),
        Runs.last(Runs.ensemble(method, text).replicates(20_000).times(1), "X"));
  }
}
