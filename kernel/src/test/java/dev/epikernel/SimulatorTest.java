package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulatorTest {
  private static final int REPLICATES = 20_000;

  private static Simulator decay() {
    Model model =
        Runs.model(
            "compartment X = 10 * n; parameter n = 3, life = 2, rate = 1 / life; death: X -> @ rate * X");
    return Simulator.of(model).replicates(REPLICATES).seed(3).count("death").build();
  }

  private static double[] counts(Simulator simulator) {
    return IntStream.range(0, REPLICATES).mapToDouble(i -> simulator.count(i, 0)).toArray();
  }

  @Test
  void parameterChangeTakesEffectAtOnceAndItsDependentsFollow() {
    Simulator simulator = decay();
    simulator.advanceTo(1);
    IntStream.range(0, REPLICATES).forEach(i -> simulator.setParameter(i, 1, 0.5));
    assertEquals(2, simulator.parameter(0, 2));
    simulator.advanceTo(1.25);
    Chance.assertDistribution(BinomialDistribution.of(30, Math.exp(-1)), counts(simulator));
    assertEquals(30 - simulator.count(7, 0), simulator.firings(7, 0));
  }

  @Test
  void overwrittenStateRevivesAnEndedReplicate() {
    Simulator simulator = decay();
    simulator.advanceTo(100);
    IntStream.range(0, REPLICATES).forEach(i -> simulator.writeState(i, new double[] {12}));
    simulator.advanceTo(101);
    Chance.assertDistribution(BinomialDistribution.of(12, Math.exp(-0.5)), counts(simulator));
  }

  /** Pauses on the grid take whole pages in lockstep, and the others go through the engine. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-> I @ 0.2 + 0.2 * sin(t)",
        "at 2.6: move 0.5 of S to I",
        "at 3: I = I + 1",
        "at 4.1: stop",
        "when I > 5: b = 0",
        "S + I -> @ S * I / 50"
      })
  void leapsFollowTheEnsembleWhereverTheyPause(String more) {
    Model model =
        Runs.model(
            "compartment S = 40, I = 1; parameter b = 2; infection: S -> I @ b * S * I / 40; I -> @ I; "
                + more);
    double[] times = {0.5, 1, 1.1, 2, 3, 3.25, 5, 6, 9};
    for (Method method : List.of(Method.TAU_LEAP, Method.MEAN_FIELD)) {
      List<double[]> expected = new ArrayList<>();
      Runs.ensemble(method, model)
          .step(0.25)
          .replicates(150)
          .seed(5)
          .times(times)
          .record("I")
          .paths(
              path ->
                  expected.add(
                      IntStream.range(0, times.length)
                          .mapToDouble(row -> path.value(row, 0))
                          .toArray()));
      Simulator simulator =
          Simulator.of(model)
              .method(method)
              .step(0.25)
              .replicates(expected.size())
              .seed(5)
              .backend(Backend.SCALAR)
              .build();
      for (int row = 0; row < times.length; row++) {
        simulator.advanceTo(times[row]);
        for (int i = 0; i < expected.size(); i++) {
          assertEquals(expected.get(i)[row], simulator.count(i, 1), method + " at " + times[row]);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {100, 100.1})
  void leapsGoOnFromChangesToReplicatesAtRest(double pause) {
    Simulator simulator =
        Simulator.of(Runs.model("compartment X = 3; parameter k = 1; X -> @ k * X"))
            .method(Method.TAU_LEAP)
            .step(0.5)
            .replicates(REPLICATES)
            .seed(3)
            .build();
    simulator.advanceTo(pause);
    simulator.advanceTo(101);
    simulator.setCount(0, 0, 12);
    simulator.setParameter(0, 0, 0.5);
    IntStream.range(1, REPLICATES).forEach(i -> simulator.copy(0, i));
    simulator.advanceTo(102);
    simulator.advanceTo(103);
    Chance.assertDistribution(BinomialDistribution.of(12, Math.exp(-1)), counts(simulator));
  }

  @Test
  void faultInALeapNamesItsReplicate() {
    Simulator simulator =
        Simulator.of(Runs.model("compartment X = 3; parameter k = 1; X -> @ k * X"))
            .method(Method.TAU_LEAP)
            .step(0.5)
            .replicates(100)
            .build();
    simulator.setParameter(77, 0, -1);
    Runs.assertFails(SimulationException.class, () -> simulator.advanceTo(1), "replicate 77");
  }

  @Test
  void copiesDiverge() {
    Simulator simulator = decay();
    simulator.advanceTo(1);
    int start = (int) simulator.count(0, 0);
    IntStream.range(1, REPLICATES).forEach(i -> simulator.copy(0, i));
    simulator.advanceTo(2);
    Chance.assertDistribution(BinomialDistribution.of(start, Math.exp(-0.5)), counts(simulator));
  }

  @Test
  void initialValuesFollowParametersAtReset() {
    Simulator simulator = decay();
    simulator.setParameter(1, 0, 5);
    simulator.reset(1);
    assertArrayEquals(new double[] {30, 50, 30}, Arrays.copyOf(counts(simulator), 3));
  }

  @Test
  void misuseIsRefusedAndChangesNothing() {
    Simulator simulator = decay();
    Runs.assertFails(
        ModelException.class, () -> simulator.writeState(0, new double[] {1.5}), "X", "whole");
    Runs.assertFails(
        ModelException.class, () -> simulator.readState(0, new double[2]), "1 compartments");
    Runs.assertFails(ModelException.class, () -> simulator.advanceTo(-1), "cannot advance");
    assertEquals(30, simulator.count(0, 0));
    simulator.setParameter(9, 2, -1);
    Runs.assertFails(
        SimulationException.class, () -> simulator.advanceTo(1), "death", "replicate 9");
    Runs.assertFails(IllegalStateException.class, () -> simulator.advanceTo(1), "reset");
  }
}
