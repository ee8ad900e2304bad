package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;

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
