package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** at, when, move and stop, under every method. */
@Timeout(60)
class InterventionTest {
  static Stream<Method> stochastic() {
    return MethodContractTest.stochastic();
  }

  private static double[] row(Summary summary, int row) {
    return summary.variables().stream().mapToDouble(name -> summary.at(row, name).mean()).toArray();
  }

  @ParameterizedTest
  @EnumSource
  void rateSetToZeroNeverFiresAgain(Method method) {
    Ensemble ensemble =
        Runs.stepped(
            Runs.ensemble(method, "compartment X = 0; parameter k = 20; -> X @ k; at 1.03: k = 0"),
            method,
            method == Method.DTMC ? 0.01 : 0.25);
    Summary summary = ensemble.replicates(20_000).times(1.03, 50).summary();
    assertEquals(summary.at(0, "X").mean(), summary.last("X").mean());
    assertEquals(
        20.6,
        summary.last("X").mean(),
        method.isStochastic() ? Chance.Z * Math.sqrt(20.6 / 20_000) : 1e-12);
  }

  @ParameterizedTest
  @EnumSource
  void importStartsAnOutbreakWhileNothingCanHappen(Method method) {
    Summary summary =
        Runs.finely(method, "compartment I = 0; parameter day = 10; I -> @ I; at day: I = I + 5")
            .replicates(method.isStepped() ? 1000 : 20_000)
            .times(9.999, 10, 11)
            .summary();
    assertEquals(0, summary.at(0, "I").quantile(1));
    assertEquals(5, summary.at(1, "I").mean());
    Chance.assertMean(5 / Math.E, 1.08, summary.replicates(), summary.last("I").mean());
  }

  @ParameterizedTest
  @EnumSource
  void edgesAreKeptAndOrderIsTheFiles(Method method) {
    Summary summary =
        Runs.stepped(
                Runs.ensemble(
                    method,
                    "compartment A = 1, B = 2; at 3.5: A = 10 * A; at 0: A = B, B = A; at 7 / 2: A = A + 1; at 3.5: B = A; at 3.6: A = 0"),
                method,
                0.3)
            .until(3.5)
            .every(1)
            .summary();
    assertArrayEquals(new double[] {2, 1}, row(summary, 0));
    assertArrayEquals(new double[] {21, 21}, row(summary, 4));
  }

  @ParameterizedTest
  @EnumSource
  void moveIsBinomial(Method method) {
    Ensemble ensemble =
        Runs.ensemble(
                method,
                "compartment S = 4, V = 0, A = 1e6, B = 0; at 1: move 0.1 of S to V, move 0.7 of A to B")
            .replicates(10_000)
            .times(1);
    if (method.isStochastic()) {
      Chance.assertDistribution(BinomialDistribution.of(4, 0.1), Runs.last(ensemble, "V"));
      Chance.assertDistribution(BinomialDistribution.of(1_000_000, 0.7), Runs.last(ensemble, "B"));
    } else {
      assertArrayEquals(new double[] {3.6, 0.4, 3e5, 7e5}, row(ensemble.summary(), 0), 1e-9);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "NEXT_REACTION", "REJECTION", "DTMC"})
  void whenFiresEachTimeItTurnsTrue(Method method) {
    double[] counted =
        Runs.last(
            Runs.finely(
                    method,
                    "compartment X = 0, N = 0; let all = X + 3 * N; -> X @ 10; when X >= 3: X = 0, N = N + 1")
                .record("all")
                .replicates(20_000)
                .times(2),
            "all");
    Chance.assertDistribution(PoissonDistribution.of(20), counted);
  }

  @Test
  void rungeKuttaLocatesAConditionWithinItsStep() {
    Summary summary =
        Runs.ensemble(
                Method.RK4,
                "compartment X = 1, T = 0; parameter k = 1; -> X @ k * X; when X >= 2: k = 0, T = t")
            .step(0.01)
            .times(5)
            .summary();
    assertArrayEquals(new double[] {2, Math.log(2)}, row(summary, 0), 1e-9);
  }

  @ParameterizedTest
  @EnumSource
  void conditionOnTheTimeFiresAtItsTime(Method method) {
    Summary summary =
        Runs.stepped(
                Runs.ensemble(
                    method,
                    "compartment X = 4, A = 0, B = 0, N = 0; let a = A / 8; when t == 1.375: A = floor(8 * t); when t * X >= 9: B = floor(4 * t); when sin(t) > 0.5: N = N + 1"),
                method,
                0.4)
            .times(1.374, 1.375, 20)
            .summary();
    assertArrayEquals(new double[] {4, 0, 0, 1}, row(summary, 0));
    assertArrayEquals(new double[] {4, 11, 0, 1}, row(summary, 1));
    assertArrayEquals(new double[] {4, 11, 9, 4}, row(summary, 2));
  }

  @ParameterizedTest
  @EnumSource
  void stoppedReplicateKeepsItsState(Method method) {
    Summary summary =
        Runs.finely(method, "compartment X = 0; -> X @ 10; stop when X >= 5; at 8: X = 0")
            .replicates(100)
            .times(7, 9)
            .summary();
    assertEquals(summary.at(0, "X").mean(), summary.last("X").mean());
    assertEquals(5, summary.last("X").quantile(0.5), 0.011);
  }

  @ParameterizedTest
  @EnumSource
  void oneStatementMovesNobodyTwice(Method method) {
    Summary summary =
        Runs.ensemble(
                method,
                "dimension a = 1..3; compartment S[a] = 100, X = 10, Y, Z; at 1: move 1 of S[a] to S[a + 1], move 0.3 of X to Y, move 0.7 of X to Z")
            .times(1)
            .summary();
    assertArrayEquals(new double[] {0, 100, 200, 0}, Arrays.copyOf(row(summary, 0), 4));
    Chance.assertMean(7, Math.sqrt(2.1), 1000, summary.last("Z").mean());
  }

  @Test
  void optionsOfWhen() {
    String text =
        "compartment X = 1, A = 0, B = 0, C = 0, D = 0; when X > 0: A = 1; when X > 0, not initially: B = 1; at 1: X = 5; when X > 4: X = 2; when X > 4, early values: C = X; when X > 4, while true: D = 1";
    assertArrayEquals(
        new double[] {2, 1, 0, 5, 0},
        row(Runs.ensemble(Method.DIRECT, text).times(2).summary(), 0));
  }

  @ParameterizedTest
  @EnumSource
  void faultsAreNamed(Method method) {
    Map.of(
            "when X == 1: X = 2; when X == 2: X = 1",
            "for ever",
            "at 1: X = -3",
            "-3",
            "at 1: move 1.5 of X to X",
            "1.5",
            "parameter k = 1; at 1: k = 1 / 0",
            "Infinity",
            "at 1 - 3: X = 0",
            "-2")
        .forEach(
            (rule, phrase) ->
                Runs.assertFails(
                    SimulationException.class,
                    () -> Runs.ensemble(method, "compartment X = 1; " + rule).times(2).summary(),
                    phrase));
  }

  @Test
  void parameterThatDoesNotFollowIsWarnedOf() {
    List<String> warnings = new ArrayList<>();
    Runs.ensemble(
            Method.DIRECT,
            "compartment X = 1; parameter a = 1, b = 2 * a; X -> @ b * X; at 1: a = 0")
        .onWarning(warnings::add)
        .times(1)
        .summary();
    assertTrue(warnings.get(0).contains("make it a let"));
  }

  private static Model eventful() {
    return Model.builder()
        .compartment("S", 190)
        .compartment("I", 10)
        .compartment("R", 0)
        .parameter("beta", 2)
        .infected("I")
        .until(4)
        .series("gamma", new double[] {0, 1.3, 3}, new double[] {1, 0.5, 1.2}, true)
        .transition("S -> I", "beta * (1 + 0.8 * sin(5 * t)) * if(t > 3.1, 0.5, 1) * S * I / 200")
        .transition("I -> R", "gamma * I")
        .at(1.01, "move 0.2 of S to R")
        .when("I >= 25", "beta = beta / 2")
        .when("R > 80 - 10 * t", "I = I + 3")
        .stopWhen("R >= 150")
        .build();
  }

  @ParameterizedTest
  @EnumSource
  void pathsDependOnNothingButTheSeed(Method method) {
    Model model = eventful();
    double step = method == Method.DTMC ? 0.001 : 0.25;
    Supplier<Ensemble> ensemble =
        () -> Runs.stepped(Runs.ensemble(method, model), method, step).replicates(70).seed(3);
    double[] expected = Runs.last(ensemble.get().times(4), "I");
    assertArrayEquals(expected, Runs.last(ensemble.get().every(0.037).threads(2), "I"));
    assertArrayEquals(
        Arrays.copyOf(expected, 9), Runs.last(ensemble.get().times(4).replicates(9).width(4), "I"));
    Simulator.Builder builder =
        Simulator.of(model).method(method).replicates(70).seed(3).backend(Backend.SCALAR);
    Simulator simulator = (method.isStepped() ? builder.step(step) : builder).build();
    DoubleStream.of(0, 0.4, 1.01, 1.3, 2.2222, 4).forEach(simulator::advanceTo);
    assertArrayEquals(
        expected, IntStream.range(0, 70).mapToDouble(i -> simulator.count(i, 1)).toArray());
  }

  @ParameterizedTest
  @EnumSource
  @Tag("optimised")
  void steadyStateAllocatesNothing(Method method) {
    MethodContractTest.assertReachesZeroAllocation(
        Simulator.of(eventful()).method(method).replicates(70).backend(Backend.VECTOR), 4);
  }

  @ParameterizedTest
  @MethodSource("stochastic")
  void whatCannotBeSimulatedIsRefusedByName(Method method) {
    Runs.assertFails(
        ModelException.class,
        () ->
            Runs.ensemble(method, "compartment A = 1, B; swap: A <-> B @ A - B").times(1).summary(),
        "'swap'",
        "rk4");
    Runs.assertFails(
        ModelException.class,
        () ->
            Runs.ensemble(method, "compartment A = 1, B; half: A -> 0.5 B @ A").times(1).summary(),
        "'half'",
        "rk4");
    Runs.assertFails(
        SimulationException.class,
        () -> Runs.ensemble(method, "compartment A = 1; at 0: A = A / 2").times(1).summary(),
        "0.5",
        "move");
  }

  /** The condition turns true at 0, 2, 4, ..., so several executions wait at once. */
  @ParameterizedTest
  @EnumSource
  void delayedRuleAppliesOnceForEachTimeThatItWasSetOff(Method method) {
    String clock =
        "compartment X, Y; parameter n = 0, last = 0; X -> Y @ X; when t - 2 * floor(t / 2) < 1, after ";
    assertArrayEquals(
        new double[] {0, 0, 1, 5, 3, 9},
        Runs.all(
            Runs.ensemble(method, clock + "5: n = n + 1, last = t")
                .replicates(1)
                .times(4.9, 5, 10)
                .record("n", "last")),
        1e-12);
    assertArrayEquals(
        new double[] {4},
        Runs.all(
            Runs.ensemble(method, clock + "5, early values: last = t")
                .replicates(1)
                .times(10)
                .record("last")),
        1e-12);
    assertArrayEquals(
        new double[] {0},
        Runs.all(
            Runs.ensemble(method, clock + "1.5, while true: n = 1")
                .replicates(1)
                .times(10)
                .record("n")));
  }

  /** The one death comes at an exponential time, and the flag is raised 1 after it. */
  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "NEXT_REACTION", "REJECTION", "TAU_LEAP", "DTMC"})
  void delayRunsFromTheEventThatSetItOff(Method method) {
    Chance.assertShare(
        -Math.expm1(-0.5),
        Runs.last(
            Runs.finely(method, "compartment X = 1, F; X -> @ X; when X < 1, after 1: F = 1")
                .replicates(10_000)
                .times(1.5),
            "F"),
        flag -> flag == 1);
  }
}
