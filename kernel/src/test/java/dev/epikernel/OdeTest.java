package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The adaptive method against closed forms, and published values. */
@Timeout(30)
class OdeTest {
  private static double[] solve(String model, double... times) {
    return Runs.all(Runs.ensemble(Method.ODE, model).times(times));
  }

  private static void assertRelative(double expected, double actual, double share) {
    assertEquals(expected, actual, share * Math.abs(expected));
  }

  private static DoubleSummaryStatistics errors(double tolerance) {
    double[] path =
        Runs.all(
            Runs.ensemble(Method.ODE, "compartment I = 1e-4; -> I @ I; I -> @ I * I")
                .tolerance(tolerance)
                .until(20)
                .every(0.01));
    return IntStream.range(0, path.length)
        .mapToDouble(row -> Math.abs(path[row] * (1 + 9999 * Math.exp(-row / 100.0)) - 1))
        .summaryStatistics();
  }

  @Test
  void errorFallsInProportionToTheTolerance() {
    for (double tolerance = 1e-5; tolerance > 5e-13; tolerance /= 10) {
      DoubleSummaryStatistics errors = errors(tolerance);
      // The worst row is where the error estimate passes through 0, and falls a little more slowly.
      assertTrue(
          errors.getAverage() < 3 * tolerance
              && errors.getAverage() > tolerance / 10
              && errors.getMax() < 100 * tolerance,
          tolerance + " gives " + errors);
    }
  }

  /** Once these are at rest, an implicit step has no error at all. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      X -> @ 100 * X; -> X @ 1 | 0.01
      X -> @ 1e6 * X; -> X @ 1 | 1e-6
      X -> @ 1e6 * X | 0
      X -> @ min(10, 1e6 * X) | 0
      X -> @ 10 * X / (1e-6 + X) | 0
      X -> @ sqrt(X) | 0
      X -> @ 1e3 * X | 0
      X -> @ 1e7 * X * (1 + 0.5 * sin(t)) | 0
      X -> @ 0.1 * X * if(X > 10, 3, 1); X -> @ min(10, 1e4 * X) | 0
      X -> @ if(X > 0, 17, 0); -> X @ 8; X -> @ 1e4 * X | 0
      X -> @ X * (1 + 0.5 * sin(t)); -> X @ 2; X -> @ X * abs(X - 50) / 5000; X -> @ if(X > 0, 5, 0) | 0
      """)
  void stiffModelComesToRest(String transitions, double rest) {
    assertEquals(rest, solve("compartment X = 100; " + transitions, 1000)[0], 1e-8 * rest + 1e-250);
  }

  @Test
  void implicitStepDoesNotPassASwitch() {
    double[] end =
        solve("compartment X = 1, Y = 1000, Z; X -> @ 1e6 * X; Y -> Z @ if(Y > 0, 17, 0)", 100);
    assertArrayEquals(new double[] {0, 0, 1000}, end, 1e-6);
  }

  /** The switch changes nothing, and lies in the fastest part of the decay. */
  @Test
  void stepAcrossASwitchHasItsErrorControlled() {
    String model = "compartment X = 1e5, Y = 1; X -> Y @ 1e6 * X * if(Y > 10, 1, 1 + 1e-12)";
    assertRelative(1e5 * Math.exp(-10), solve(model, 1e-5)[0], 1e-6);
  }

  /** C is a clock, so nothing but the turns would shorten a step. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      when abs(C - 37) < 0.01: X = X + 1 | 1
      when (C - 37)^2 < 0.01: X = X + 1 | 1
      when mod(C, 30) >= 20: X = X + 1 | 3
      when sin(C) > 0.9999: X = X + 1 | 16
      -> X @ if(mod(C, 7) < 5, 1, 0) | 72
      -> X @ max(0, 1 - abs(C - 37)) | 1
      -> X @ exp(-((C - 37) / 0.5)^2) | 0.886226925453
      -> X @ exp(-(C - 37) * (C - 37) * 4) | 0.886226925453
      """)
  void turnsOfTheStateAreNotSteppedOver(String statement, double expected) {
    assertRelative(expected, solve("compartment X, C; -> C @ 1; " + statement, 100)[0], 1e-6);
  }

  @Test
  void deepTroughKeepsItsRelativeAccuracy() {
    double[] path = solve("compartment I = 1e-3, R = 1; -> I @ t / 10 * I; I -> @ 5 * I", 50, 100);
    assertRelative(1e-3 * Math.exp(-125), path[0], 1e-6);
    assertRelative(1e-3, path[2], 1e-6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "exp(-((t - 500) / 0.01)^2) | 0.017724538509055",
        "max(0, 1 - abs(t - 500) / 0.01) | 0.01",
        "if(t > 500 and t < 500.01, 1, 0) | 0.01",
        "1 / (1 + ((t - 500) / 0.001)^2) | 0.003141588653590",
        "0.001 + exp(-(t - 500) * (t - 500) * 1e4) | 1.017724538509055"
      })
  void narrowPulseIsNotSteppedOver(String rate, double integral) {
    assertRelative(1 + integral, solve("compartment X = 1; -> X @ " + rate, 1000)[0], 1e-6);
  }

  /** B is t exp(-t), whose peak is 1 / e. */
  @Test
  void conditionThatHoldsWithinAStepIsFound() {
    String model = "compartment A = 1, B, seen; A -> B @ A; B -> @ B; when ";
    assertEquals(1, solve(model + "B > exp(-1) - 1e-7: seen = t", 9)[2], 1e-3);
    assertEquals(0, solve(model + "B > exp(-1) + 1e-7: seen = t", 9)[2]);
    assertEquals(Math.log(2), solve(model + "A < 0.5 and A > 0.49999: seen = t", 9)[2], 1e-7);
  }

  @Test
  void peakIsLocated() {
    Runs.ensemble(Method.ODE, "compartment A = 1, B; infected B; until 9; A -> B @ A; B -> @ B")
        .outcomes(
            outcome -> {
              assertRelative(Math.exp(-1), outcome.peak(), 1e-7);
              assertEquals(1, outcome.peakTime(), 1e-3);
            });
  }

  /** The values are those of Hairer and Wanner's test set. */
  @Test
  void robertsonsProblemIsSolvedInFewSteps() {
    Ensemble run =
        Runs.ensemble(
                Method.ODE,
                "compartment A = 1, B, C; A -> B @ 0.04 * A; B -> A @ 1e4 * B * C; B -> C @ 3e7 * B^2")
            .times(1e11);
    assertTrue(
        run.paths(
                    path -> {
                      assertRelative(2.083340149701255e-8, path.last("A"), 1e-6);
                      assertRelative(8.333360770334713e-14, path.last("B"), 1e-6);
                    })
                .events()
            < 20_000);
  }

  @Test
  void fastReservoirFollowsItsLimit() {
    String start =
        "compartment S = 999, I = 1, W = 1; I -> @ 0.1 * I; when S < 500: S = S / 2; S -> I @ (1 + 0.2 * sin(t / 9)) * 3e-4 * S * ";
    Ensemble stiff =
        Runs.ensemble(Method.ODE, start + "W; -> W @ 1e7 * I; W -> @ 1e7 * W")
            .until(200)
            .every(10)
            .record("S", "I");
    assertArrayEquals(
        Runs.all(Runs.ensemble(Method.ODE, start + "I").until(200).every(10).record("S", "I")),
        Runs.all(stiff),
        1e-3);
    assertTrue(stiff.paths(path -> {}).events() < 50_000);
  }

  @Test
  void guardsEndAndSlide() {
    assertArrayEquals(
        new double[] {0, 1e6},
        solve("compartment S = 1e6, V; S -> V @ if(S > 0, 7000, 0)", 600),
        1e-3);
    double[] sliding =
        solve(
            "compartment S = 1000, V, X = 1; -> S @ 10; S -> V @ if(S > 0, 110, 0); X -> @ X / 10",
            50);
    assertArrayEquals(new double[] {0, 1500, Math.exp(-5)}, sliding, 1e-6);
  }

  @Test
  void countThatIsOnlyRoundingDoesNotStallTheRun() {
    assertEquals(
        0,
        solve(
            "compartment X, Y = 1; allow negative; Y -> @ Y / 10; -> X @ sqrt(Y)^2; X -> @ Y", 30)[
            0],
        1e-12);
  }

  @Test
  void faultsAreLocatedAndThoseBeyondTheHorizonIgnored() {
    assertRelative(
        2 * Math.sqrt(1000) / 3, solve("compartment X; -> X @ sqrt(10 - t)", 10)[0], 1e-7);
    assertRelative(12, solve("compartment X; -> X @ 5 - t", 4)[0], 1e-9);
    Runs.assertFails(
        SimulationException.class,
        () -> solve("compartment X; in: -> X @ 5 - t", 6),
        "'in'",
        "negative",
        "t = 5,");
    Runs.assertFails(
        SimulationException.class, () -> solve("compartment X = 1; -> X @ X * X", 5), "t = 1,");
    List<String> warnings = new ArrayList<>();
    Runs.ensemble(Method.ODE, "compartment S = 3, V; S -> V @ 5")
        .times(2)
        .onWarning(warnings::add)
        .summary();
    assertTrue(warnings.get(0).startsWith("S is negative at t = 0.6:"), warnings.get(0));
  }

  @Test
  void stepAndToleranceBelongToTheirMethods() {
    Runs.assertFails(
        ModelException.class,
        () -> Runs.ensemble(Method.ODE, "compartment X").step(1).times(1).summary(),
        "tolerance");
    Runs.assertFails(
        ModelException.class,
        () -> Runs.ensemble(Method.RK4, "compartment X").tolerance(1e-6).times(1).summary(),
        "ode");
  }

  @Test
  @Tag("optimised")
  void slidingAlongASwitchAllocatesNothing() {
    MethodContractTest.assertReachesZeroAllocation(
        Simulator.of(
                Runs.model(
                    "compartment S = 1, V; parameter doses = 5; -> S @ 1; S -> V @ if(S > 0, doses, 0)"))
            .method(Method.ODE)
            .replicates(5)
            .backend(Backend.SCALAR),
        1);
  }
}
