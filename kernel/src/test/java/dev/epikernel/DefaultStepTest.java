package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.internal.ensemble.RowTimes;
import dev.epikernel.internal.ensemble.StepAlignment;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The step that is chosen, and the warnings about one that is given. */
class DefaultStepTest {
  private static final String STEADY =
      "compartment S = 500000, I = 500000; until 10; new: S -> I @ 0.2 * S * I / 1e6; I -> S @ 0.1 * I";
  private static final String VECTORS =
      "compartment V = 20000; until 3650; -> V @ 0.1 * V; V -> @ 0.1 * V";

  private final List<String> warnings = new ArrayList<>();

  private Ensemble watched(Method method, String model) {
    return Runs.ensemble(method, model).onWarning(warnings::add);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.0 / 52, 7 / 365.25, 0.13, Math.PI / 10, 0.003})
  void incidenceIsEvenAtAnySpacing(double spacing) {
    Summary summary = watched(Method.MEAN_FIELD, STEADY).every(spacing).record("new").summary();
    for (int row = 1; row < summary.rows() - 1; row++) {
      assertEquals(50_000 * spacing, summary.at(row, 0).mean(), 500 * spacing);
    }
  }

  @Test
  void weeklyIncidenceOfLeapsHasItsMean() {
    Summary summary =
        watched(Method.TAU_LEAP, STEADY).every(1.0 / 52).replicates(16).record("new").summary();
    for (int row = 1; row < summary.rows(); row += 13) {
      Chance.assertMean(50_000.0 / 52, 31.1, 16, summary.at(row, 0).mean());
    }
    assertEquals(List.of(), warnings);
  }

  @Property(tries = 200, seed = "1")
  void stepDividesTheRowsAndIsNotNeedlesslyShort(
      @ForAll @IntRange(min = 1, max = 400) int top,
      @ForAll @IntRange(min = 1, max = 400) int bottom) {
    double spacing = (double) top / bottom;
    double step = StepAlignment.dividing(0.05, RowTimes.spaced(30 * spacing, spacing));
    assertEquals(Math.rint(spacing / step), spacing / step, 1e-9);
    assertTrue(step <= 0.05 && step > 0.499 * Math.min(0.05, spacing), "step " + step);
  }

  @Test
  void givenStepThatMissesTheRowsIsWarnedOf() {
    watched(Method.MEAN_FIELD, STEADY).step(0.3).every(1).record("new").summary();
    assertTrue(
        warnings.stream().anyMatch(text -> text.contains("does not divide")), warnings::toString);
  }

  @Test
  void guardThatChangesNothingLeavesTheStepAlone() {
    String doses = "compartment S = 1000000, V; until 600; S -> V @ ";
    assertEquals(
        Runs.ensemble(Method.TAU_LEAP, doses + "10000").step(),
        Runs.ensemble(Method.TAU_LEAP, doses + "if(S > 0, 10000, 0)").step());
  }

  @Test
  void defaultStepKeepsACompoundingBiasWithinTwoPercent() {
    assertEquals(
        20_000,
        watched(Method.MEAN_FIELD, VECTORS.replace("3650", "365")).summary().last("V").mean(),
        400);
    String subcritical =
        "compartment S = 99999900, I = 100, R; until 4000; S -> I @ 0.097 * S * I / 1e8; I -> R @ 0.1 * I";
    assertEquals(
        100 / 0.03, watched(Method.MEAN_FIELD, subcritical).summary().last("R").mean(), 2 / 0.03);
    assertEquals(List.of(), warnings);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        VECTORS,
        "compartment S = 99999900, I = 100, R; until 20000; S -> I @ 0.099 * S * I / 1e8; I -> R @ 0.1 * I",
        "compartment Q; until 200; -> Q @ 80; Q -> @ 100"
      })
  void biasThatWouldTakeTooLongToRemoveIsWarnedOf(String model) {
    watched(Method.TAU_LEAP, model).range(0, 0).paths(path -> {});
    assertEquals(1, warnings.size());
    assertTrue(warnings.get(0).contains("exact method"), warnings.get(0));
  }

  /** Each step multiplies the mean by 0.1 h + exp(-0.1 h), which over 100 steps of 0.4 adds 8%. */
  @Test
  void warningGivesTheSizeOfTheBias() {
    watched(Method.TAU_LEAP, VECTORS).step(0.4).until(40).every(4).replicates(1).summary();
    assertTrue(warnings.get(0).contains("biases V by about 8% near t = 40"), warnings.get(0));
  }
}
