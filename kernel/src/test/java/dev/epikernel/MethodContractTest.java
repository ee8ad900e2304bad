package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What every method promises. A new method is enrolled by being in the enum. */
@Timeout(60)
class MethodContractTest {
  private static Ensemble of(Method method, String statements) {
    return Runs.ensemble(method, statements);
  }

  @Test
  @Tag("optimised")
  void vectorsAreAvailableToTheseTests() {
    assertEquals(Optional.empty(), Backend.whyNoVectors());
  }

  @ParameterizedTest
  @EnumSource
  void catalogueIsTheSameAtEveryWidth(Method method) {
    for (String name : Catalogue.names()) {
      double horizon =
          name.equals("seiqr-vaccination") || name.equals("sleiqr-lockdown") ? 1e-4 : 1;
      assertSameAtEveryWidth(method, Catalogue.load(name), horizon, 11);
    }
  }

  @ParameterizedTest
  @EnumSource
  void randomModelsAreTheSameAtEveryWidth(Method method) {
    for (int seed = 0; seed < 6; seed++) {
      Model model = Runs.random(seed, 2 + 2 * seed, seed == 5 ? 150 : 1 + 5 * seed);
      assertSameAtEveryWidth(method, model, 0.06, seed == 0 ? 70 : 9);
    }
  }

  /** Few steps, since vector code is slow until it has been compiled. */
  private static void assertSameAtEveryWidth(
      Method method, Model model, double horizon, int replicates) {
    Ensemble ensemble =
        Runs.ensemble(method, model).until(horizon).every(horizon / 3).replicates(replicates);
    if (method.isStepped() && method != Method.DTMC) {
      ensemble.step(horizon / 4);
    }
    double[] scalar = Runs.all(ensemble.backend(Backend.SCALAR));
    for (int width : new int[] {2, 4, 8}) {
      assertArrayEquals(scalar, Runs.all(ensemble.width(width)), "width " + width);
    }
  }

  @ParameterizedTest
  @EnumSource
  void threadsChangeNothing(Method method) {
    Ensemble ensemble =
        of(
                method,
                "compartment S = 9000, I = 30; let share = I / 7; S -> I @ S * I / 9000; I -> @ I / 3")
            .until(3)
            .every(1)
            .replicates(500)
            .record("S", "share", "S_to_I");
    double[] paths = Runs.all(ensemble.threads(1));
    double[] summary = Runs.all(ensemble.summary());
    for (int threads : new int[] {2, 7}) {
      assertArrayEquals(paths, Runs.all(ensemble.threads(threads)));
      assertArrayEquals(summary, Runs.all(ensemble.summary()));
    }
  }

  @ParameterizedTest
  @EnumSource
  void rowsAndReplicateCountsChangeNothing(Method method) {
    for (Model model : List.of(Catalogue.load("sirs-influenza"), Runs.random(7, 4, 9))) {
      String variable = model.compartments().get(1).name();
      // A default step would be fitted to the rows.
      Ensemble run = Runs.ensemble(method, model).times(2);
      run.step().ifPresent(run::step);
      double[] sparse = Runs.last(run.replicates(300), variable);
      double[] dense = Runs.last(run.replicates(70).until(2).every(0.0137), variable);
      assertArrayEquals(Arrays.copyOf(sparse, 70), dense);
      DoubleStream.Builder midway = DoubleStream.builder();
      run.times(2, 5)
          .record(variable, model.transitions().get(0).name())
          .paths(path -> midway.add(path.value(0, 0)));
      assertArrayEquals(dense, midway.build().toArray());
    }
  }

  @ParameterizedTest
  @EnumSource
  void simulatorFollowsTheEnsembleAndResetsFully(Method method) {
    Model model = Catalogue.load("sirs-influenza");
    double[] expected =
        Runs.last(Runs.ensemble(method, model).replicates(150).seed(5).times(10), "I");
    Simulator simulator =
        Simulator.of(model).method(method).replicates(100).backend(Backend.SCALAR).build();
    simulator.advanceTo(0);
    simulator.setCount(3, 1, 50);
    simulator.advanceTo(3);
    simulator.reset(5, 50);
    for (double time : new double[] {0, 0.123, 0.123, 1, 7.7777, 10}) {
      simulator.advanceTo(time);
    }
    assertArrayEquals(
        Arrays.copyOfRange(expected, 50, 150),
        IntStream.range(0, 100).mapToDouble(i -> simulator.count(i, 1)).toArray());
  }

  static Stream<Arguments> sizesAndBackends() {
    return Runs.methodsAndBackends()
        .flatMap(
            pair ->
                Stream.of(2, 13, 200)
                    .limit(Boolean.getBoolean("epikernel.long") ? 3 : 1)
                    .map(size -> Arguments.of(pair.get()[0], size, pair.get()[1])));
  }

  /** Vector code boxes until C2 has compiled it, so this waits for the steady state to come. */
  @ParameterizedTest
  @MethodSource("sizesAndBackends")
  @Tag("optimised")
  void steadyStateAllocatesNothing(Method method, int transitions, Backend backend) {
    Model model =
        switch (transitions) {
          case 2 -> Catalogue.load("sir").with("I", 50);
          case 13 -> Catalogue.load("seiqr-covid");
          default -> Runs.random(1, 20, transitions);
        };
    assertReachesZeroAllocation(
        Simulator.of(model).method(method).backend(backend).replicates(70),
        transitions == 200 ? 0.02 : 2);
  }

  /** And the code that has then been optimised gives the bits of scalar code. */
  static void assertReachesZeroAllocation(Simulator.Builder settings, double horizon) {
    ThreadMXBean meter = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Simulator simulator = settings.build();
    for (int round = 0, clean = 0; clean < 20; round++) {
      assertFalse(Thread.interrupted(), "still allocating when the test's time ran out");
      long before = meter.getCurrentThreadAllocatedBytes();
      drive(simulator, round, horizon);
      clean = meter.getCurrentThreadAllocatedBytes() == before ? clean + 1 : 0;
    }
    Simulator scalar = settings.backend(Backend.SCALAR).build();
    drive(scalar, 1, horizon);
    drive(simulator, 1, horizon);
    for (int i = 0; i < scalar.replicates(); i++) {
      assertEquals(scalar.count(i, 1), simulator.count(i, 1));
    }
  }

  private static void drive(Simulator simulator, long seed, double horizon) {
    simulator.reset(seed);
    double first = simulator.count(0, 0);
    simulator.setParameter(1, 0, simulator.parameter(0, 0));
    simulator.advanceTo(horizon / 2);
    simulator.setCount(2, 0, first);
    simulator.copy(3, 4);
    simulator.advanceTo(horizon);
  }

  @ParameterizedTest
  @EnumSource
  @Tag("optimised")
  void ensembleAllocatesNothingPerReplicate(Method method) {
    ThreadMXBean meter = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Ensemble ensemble = of(method, "compartment X = 2; X -> @ X").until(0.5).every(0.25).threads(1);
    IntToDoubleFunction bytes =
        replicates -> {
          long before = meter.getCurrentThreadAllocatedBytes();
          ensemble.replicates(replicates).paths(path -> {});
          ensemble.summary();
          return Long.valueOf(meter.getCurrentThreadAllocatedBytes() - before).doubleValue();
        };
    assertTrue(bytes.applyAsDouble(10_000) > 0, "the meter sees the first run compile");
    // One object a replicate would be 16 bytes; a second tally and progress reports are far less.
    assertEquals(0, (bytes.applyAsDouble(110_000) - bytes.applyAsDouble(10_000)) / 100_000, 0.5);
  }

  @ParameterizedTest
  @EnumSource
  void competingExitsSplitEvenly(Method method) {
    Summary summary =
        of(method, "compartment I = 1, A = 0, B = 0; I -> A @ 10 * I; I -> B @ 10 * I")
            .replicates(20_000)
            .times(3)
            .summary();
    assertTrue(summary.last("I").quantile(0) >= 0);
    assertEquals(1, summary.last("A").mean() + summary.last("B").mean(), 1e-9);
    Chance.assertMean(0.5, 0.5, 20_000, summary.last("A").mean());
  }

  @ParameterizedTest
  @EnumSource
  void rowNeverShowsALaterEvent(Method method) {
    Summary summary =
        Runs.stepped(of(method, "compartment X = 1; X -> @ 0.001 * X"), method, 1)
            .replicates(method.isStochastic() ? 50_000 : 1)
            .times(1, 3e4)
            .summary();
    assertEquals(0.999, summary.at(0, "X").mean(), Chance.Z * Math.sqrt(0.001 / 50_000) + 1e-6);
    assertEquals(0, summary.at(1, "X").mean(), 1e-9);
  }

  @ParameterizedTest
  @EnumSource
  void everyRowIsThereAfterRatesReachZero(Method method) {
    Summary summary =
        of(method, "compartment I = 1; I -> @ I").replicates(10).until(1000).every(1).summary();
    assertEquals(1001, summary.rows());
    assertEquals(10, summary.replicates());
    assertEquals(0, summary.last("I").quantile(1), 1e-100);
  }

  @ParameterizedTest
  @EnumSource
  void rowsAtTheEdgesAreKept(Method method) {
    Summary summary = of(method, "compartment X = 7").until(3.5).every(1).summary();
    assertArrayEquals(
        new double[] {0, 1, 2, 3, 3.5},
        IntStream.range(0, summary.rows()).mapToDouble(summary::time).toArray());
    assertEquals(7, of(method, "compartment X = 7; X -> @ X").until(0).summary().last("X").mean());
    assertEquals(0.3, of(method, "compartment X = 7").until(1).every(0.1).summary().time(3));
  }

  @ParameterizedTest
  @EnumSource
  void rateOfZeroNeverFires(Method method) {
    String text =
        "compartment A = 9, Z = 0, B = 0; parameter k = -0; A -> B @ k * A; A -> @ A; A -> B @ -Z; Z -> B @ -1 * Z; A -> B @ A * Z / Z";
    assertEquals(0, of(method, text).times(50).summary().last("B").quantile(1));
  }

  @ParameterizedTest
  @EnumSource
  void emptyGroupIsHarmless(Method method) {
    String text =
        "compartment S = 0, I = 0, T = 5, J = 1; parameter N = 0, b = 2; S -> I @ b * S * I / N; S -> I @ S * I / (S + I); T -> J @ T * (b * I / N + J / 6)";
    Summary summary = of(method, text).times(40).summary();
    assertEquals(0, summary.last("I").mean());
    assertEquals(6, summary.last("J").mean(), 0.05);
  }

  @ParameterizedTest
  @EnumSource
  void countsAbove32BitsAreExact(Method method) {
    String text = "compartment A = 5e12, B = 4e9, C = 0; let sum = A + C; A -> C @ A * B / 1e21";
    Summary summary = of(method, text).replicates(2000).times(1).record("sum", "C").summary();
    assertEquals(5e12, summary.last("sum").mean(), method.isStochastic() ? 0 : 1);
    Chance.assertMean(20, Math.sqrt(20), 2000, summary.last("C").mean());
  }

  @ParameterizedTest
  @EnumSource
  void badRateNamesTransitionTimeAndState(Method method) {
    for (String rate :
        List.of("exp(1000)", "-1 * X", "k * X", "log(k)", "X / Y", "2 - X", "X * (X / N + 1)")) {
      String text =
          "compartment X = 3, Y = 0; parameter k = -2, N = 0; X -> @ 50 * X; culprit: X -> Y @ "
              + rate;
      Runs.assertFails(
          SimulationException.class,
          () -> of(method, text).until(1).summary(),
          "'culprit'",
          "t = 0",
          "X = 3");
    }
  }

  @ParameterizedTest
  @EnumSource
  void firingsAreCountedSinceThePreviousRow(Method method) {
    of(method, "compartment X = 40; death: X -> @ X")
        .replicates(20)
        .until(30)
        .every(0.5)
        .record("X", "death")
        .paths(
            path -> {
              assertEquals(0, path.value(0, "death"));
              for (int row = 1; row < path.rows(); row++) {
                assertEquals(
                    path.value(row - 1, "X") - path.value(row, "X"),
                    path.value(row, "death"),
                    1e-9);
              }
            });
  }

  @ParameterizedTest
  @EnumSource
  void longRunCanBeCancelled(Method method) {
    for (int threads = 1; threads <= 2; threads++) {
      AtomicBoolean cancel = new AtomicBoolean();
      // The season keeps an adaptive method from striding through a state of rest.
      Ensemble endless =
          Runs.ensemble(method, "compartment X = 500; -> X @ 500 + 50 * sin(t); X -> @ X")
              .replicates(200)
              .threads(threads)
              .times(1e8)
              .onProgress(progress -> cancel.set(true))
              .cancelWhen(cancel::get);
      assertThrows(CancellationException.class, endless::summary);
    }
    assertTrue(
        Thread.getAllStackTraces().keySet().stream()
            .noneMatch(thread -> thread.getName().startsWith("epikernel")));
  }

  static Stream<Method> stochastic() {
    return Stream.of(Method.values()).filter(Method::isStochastic);
  }

  @ParameterizedTest
  @MethodSource("stochastic")
  void emptySourceStopsATransition(Method method) {
    Summary summary =
        of(method, "compartment S = 3, V = 0, A = 5, B = 0; S -> V @ 5; 2 A -> B @ 5")
            .times(50)
            .summary();
    assertArrayEquals(
        new double[] {0, 3, 1, 2},
        Stream.of("S", "V", "A", "B").mapToDouble(name -> summary.last(name).mean()).toArray());
  }

  @ParameterizedTest
  @MethodSource("stochastic")
  void noReplicateRepeatsWithinOrAcrossSeeds(Method method) {
    Set<String> seen = new HashSet<>();
    for (long seed : new long[] {0, 1, 2}) {
      of(method, "compartment X = 0; -> X @ 20")
          .replicates(200)
          .until(20)
          .every(1)
          .seed(seed)
          .paths(
              path ->
                  assertTrue(
                      seen.add(
                          Arrays.toString(
                              IntStream.range(0, path.rows())
                                  .mapToDouble(row -> path.value(row, 0))
                                  .toArray()))));
    }
    assertEquals(600, seen.size());
  }

  @ParameterizedTest
  @MethodSource("stochastic")
  void countsMustBeWholeAndExact(Method method) {
    assertEquals(7, of(method, "compartment X = 0.07 * 100").times(0).summary().last("X").mean());
    Runs.assertFails(
        ModelException.class,
        () -> of(method, "compartment X = 2.5").times(1).summary(),
        "X",
        "2.5",
        "whole");
    Runs.assertFails(
        ModelException.class, () -> of(method, "compartment X = -1").times(1).summary(), "X", "-1");
    Runs.assertFails(
        SimulationException.class,
        () -> of(method, "compartment X = 2^53 - 1; -> X @ 30").times(1).summary(),
        "2^53");
  }
}
