package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class OutcomeTest {
  @ParameterizedTest
  @EnumSource
  void outcomesAgreeWithThePaths(Method method) {
    Ensemble ensemble =
        Runs.ensemble(method, Catalogue.load("sir").with("N", 40).with("I", 2))
            .until(60)
            .every(0.05)
            .replicates(40);
    List<double[]> outcomes = new ArrayList<>();
    ensemble.outcomes(
        outcome ->
            outcomes.add(
                new double[] {
                  outcome.extinctionTime(),
                  outcome.peak(),
                  outcome.peakTime(),
                  outcome.infections(),
                  outcome.last("R")
                }));
    ensemble.paths(
        path -> {
          double[] outcome = outcomes.get(path.replicate());
          assertEquals(39 - path.last("S"), outcome[3], 1e-9);
          assertEquals(path.last("R"), outcome[4]);
          for (int row = 0; row < path.rows(); row++) {
            assertEquals(path.time(row) >= outcome[0], path.value(row, "I") == 0);
            assertTrue(path.value(row, "I") <= outcome[1] + (method == Method.RK4 ? 1e-3 : 0));
            assertTrue(
                path.time(row) >= outcome[2]
                    || path.value(row, "I") < outcome[1]
                    || method == Method.RK4);
          }
        });
  }

  /**
   * Before it dies out, a subcritical branching process reaches 3 with the gambler's-ruin chance.
   */
  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "NEXT_REACTION", "REJECTION", "DTMC"})
  void peaksComeFromEventsBetweenRows(Method method) {
    DoubleStream.Builder peaks = DoubleStream.builder();
    Runs.finely(method, "compartment I = 1; infected I; I -> 2 I @ I; I -> @ 2 * I")
        .times(100)
        .replicates(50_000)
        .outcomes(outcome -> peaks.add(outcome.peak()));
    Chance.assertShare(1.0 / 7, peaks.build().toArray(), peak -> peak >= 3);
  }

  /** The final size solves log(9999 / S) = 2 (10000 - S) / 10000. */
  @Test
  void reservoirIsCountedOnlyIfListedAndThenWithAWarning() {
    Model model =
        Runs.model(
            "compartment S = 9999, I = 1, R, W; infected I; until 2000; S -> I @ 0.00001 * S * W; I -> R @ 0.25 * I; -> W @ 0.5 * I; W -> @ 0.1 * W");
    List<String> warnings = new ArrayList<>();
    Runs.ensemble(Method.RK4, model)
        .onWarning(warnings::add)
        .outcomes(outcome -> assertEquals(7967.5, outcome.infections(), 0.5));
    Runs.ensemble(Method.RK4, model.withInfected(List.of("I", "R")))
        .onWarning(warnings::add)
        .outcomes(outcome -> {});
    assertEquals(List.of(), warnings);
    Runs.ensemble(Method.RK4, model.withInfected(List.of("I", "W")))
        .onWarning(warnings::add)
        .outcomes(outcome -> {});
    assertTrue(warnings.get(0).contains("count W together with I"), warnings.get(0));
  }
}
