package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Rates that depend on the time, against the closed forms of inhomogeneous processes. */
@Timeout(60)
class TimeDependenceTest {
  static Stream<Arguments> integrals() {
    return Stream.of(Method.DIRECT, Method.NEXT_REACTION, Method.REJECTION, Method.DTMC)
        .flatMap(
            method ->
                Stream.of(
                    Arguments.of(method, "twice", 100),
                    Arguments.of(method, "3 * (1 + cos(pi * t))", 30),
                    Arguments.of(method, "if(t > 4 and t < 4.001, 5000, 0)", 5),
                    Arguments.of(
                        method, "4000 * exp(-((t - 7) / 0.001)^2)", 4 * Math.sqrt(Math.PI)),
                    Arguments.of(method, "10 - t", 50),
                    Arguments.of(method, "t / t + if(t > 2, (t - 2) / (t - 2), 0)", 18),
                    Arguments.of(
                        method,
                        "6 / (1 + t) + sqrt(t) * (floor(t) == 0)",
                        6 * Math.log(11) + 2.0 / 3),
                    Arguments.of(method, "ramp", 2 + 8 + 30)));
  }

  @ParameterizedTest
  @MethodSource("integrals")
  void arrivalsArePoisson(Method method, String rate, double integral) {
    Ensemble ensemble =
        Runs.finely(
                method,
                "compartment X = 0; let twice = 2 * t; series ramp = [2, 1, 4, 7, 10, 3] interpolated; -> X @ "
                    + rate)
            .replicates(4000)
            .times(10);
    Chance.assertDistribution(PoissonDistribution.of(integral), Runs.last(ensemble, "X"));
  }

  /**
   * Kendall, Ann. Math. Stat. 19, 1948: with births at t and deaths at 1, X is a zero-inflated
   * geometric.
   */
  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "NEXT_REACTION", "REJECTION", "DTMC"})
  void birthAndDeath(Method method) {
    double w =
        1
            + IntStream.range(0, 100_000)
                .mapToDouble(i -> (i + 0.5) * 2e-5)
                .map(t -> 2e-5 * t * Math.exp(t - t * t / 2))
                .sum();
    Chance.assertCdf(
        k -> 1 - Math.pow(1 - 1 / w, k) / w,
        Runs.last(
            Runs.finely(method, "compartment X = 1; X -> 2 X @ t * X; X -> @ X")
                .replicates(50_000)
                .times(2),
            "X"));
  }

  @ParameterizedTest
  @EnumSource(names = {"RK4", "MEAN_FIELD", "TAU_LEAP"})
  void stepIsCutWhereARateJumps(Method method) {
    Summary summary =
        Runs.ensemble(
                method,
                "compartment X = 0; series level = [0, 0, 2.2, 1, 2.3, 0] held; -> X @ 1e12 * (if(t > 0.3 and t <= 0.41, 1, 0) + level + floor(t / 2.9) + 2 * t)")
            .step(1)
            .times(3)
            .summary();
    assertEquals(
        1e12 * (0.11 + 0.1 + 0.1 + 9),
        summary.last("X").mean(),
        method.isStochastic() ? Chance.Z * 1e5 : 1);
  }

  @Test
  void rungeKuttaStaysOfFourthOrder() {
    DoubleUnaryOperator error =
        step ->
            Runs.last(
                    Runs.ensemble(
                            Method.RK4, "compartment X = 1; allow negative; -> X @ cos(t) * X")
                        .step(step)
                        .times(4),
                    "X")[0]
                - Math.exp(Math.sin(4));
    assertEquals(16, error.applyAsDouble(0.02) / error.applyAsDouble(0.01), 1);
  }

  @ParameterizedTest
  @EnumSource
  void badRateIsAnErrorOnlyBeforeTheHorizon(Method method) {
    Ensemble ensemble =
        Runs.ensemble(method, "compartment X = 0; let now = t; late: -> X @ 5 - t")
            .record("now")
            .replicates(100);
    assertEquals(4.5, ensemble.times(4, 4.5).summary().last("now").mean());
    Runs.assertFails(
        SimulationException.class, () -> ensemble.times(20).summary(), "'late'", "negative");
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "NEXT_REACTION", "REJECTION"})
  void rateThatRunsAwayIsAnError(Method method) {
    Runs.assertFails(
        SimulationException.class,
        () ->
            Runs.ensemble(method, "compartment X = 0; -> X @ if(t < 3, 0, 1e30)")
                .replicates(1)
                .times(5)
                .summary(),
        "clock");
  }

  /** Thinning is exact only if the bounds hold, so random rates are held to their own integrals. */
  @Test
  void randomRatesGiveTheirIntegrals() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 25; trial++) {
      String text = "compartment X = 0, Y = 2; -> X @ min(50, abs(" + formula(random, 4) + "))";
      double integral = Runs.last(Runs.ensemble(Method.RK4, text).step(2e-4).times(6), "X")[0];
      assertEquals(
          integral,
          Runs.ensemble(Method.DIRECT, text).replicates(1500).times(6).summary().last("X").mean(),
          Chance.Z * Math.sqrt(integral / 1500) + 0.01,
          text);
    }
  }

  private static String formula(SplittableRandom random, int depth) {
    if (depth == 0) {
      return List.of("t", "t", "(t - 3)", "Y", "1.5").get(random.nextInt(5));
    }
    List<String> forms =
        List.of(
            "(A + B)",
            "(A - B)",
            "(A * B)",
            "(A / (1 + B^2))",
            "sin(A)",
            "cos(A)",
            "max(A, B)",
            "if(A < 1, B, 2)",
            "(A)^3",
            "log(1 + abs(A))",
            "exp(-abs(A))",
            "sqrt(abs(A))");
    return forms
        .get(random.nextInt(forms.size()))
        .replace("B", formula(random, depth - 1))
        .replace("A", formula(random, depth - 1));
  }
}
