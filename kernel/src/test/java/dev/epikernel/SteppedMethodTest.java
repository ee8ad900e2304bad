package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The stepped methods against reference values computed apart from this project, with SciPy. */
class SteppedMethodTest {
  private static final Model SIRS = Catalogue.load("sirs-influenza");
  private static final double[] SIRS_AT_5 = {55.4788996269, 24.8540341611, 19.6670662121};

  private static double[] sirsAt5(Method method, double step) {
    return Runs.all(Runs.ensemble(method, SIRS).step(step).times(5));
  }

  @Test
  void rungeKuttaIsOfFourthOrder() {
    assertArrayEquals(SIRS_AT_5, sirsAt5(Method.RK4, 0.001), 1e-9);
    assertEquals(
        16,
        (sirsAt5(Method.RK4, 0.05)[0] - SIRS_AT_5[0])
            / (sirsAt5(Method.RK4, 0.025)[0] - SIRS_AT_5[0]),
        1);
  }

  @Test
  void meanFieldIsThePapersEmbeddedModel() {
    assertArrayEquals(
        new double[] {53.80323004, 25.98066543, 20.21610453},
        sirsAt5(Method.MEAN_FIELD, 0.1),
        1e-8);
  }

  @Test
  void tauLeapIsOfFirstOrder() {
    Model large = SIRS.with("S", 99e10).with("I", 1e10);
    DoubleUnaryOperator error =
        step ->
            Runs.ensemble(Method.TAU_LEAP, large)
                        .replicates(64)
                        .step(step)
                        .times(5)
                        .summary()
                        .last("S")
                        .mean()
                    / 1e10
                - SIRS_AT_5[0];
    assertEquals(2, error.applyAsDouble(0.02) / error.applyAsDouble(0.01), 0.05);
  }

  @Test
  void tauLeapIsThePapersChainBinomial() {
    Ensemble one =
        Runs.ensemble(Method.TAU_LEAP, SIRS.with("S", 60).with("I", 30).with("R", 10))
            .step(0.4)
            .times(0.4)
            .replicates(50_000)
            .record("infection", "recovery");
    Chance.assertDistribution(
        BinomialDistribution.of(60, -Math.expm1(-0.4 * 2 * 0.3)), Runs.last(one, "infection"));
    Chance.assertDistribution(
        BinomialDistribution.of(30, -Math.expm1(-0.4)), Runs.last(one, "recovery"));
    // By t = 20 all but 1e-8 of the minor outbreaks have ended.
    Ensemble invasion =
        Runs.ensemble(Method.TAU_LEAP, SIRS.with("S", 1e15)).step(0.1).times(20).replicates(50_000);
    Chance.assertShare(0.4501287842, Runs.last(invasion, "I"), infected -> infected == 0);
  }

  @Test
  void leaversSplitMultinomiallyAndSourcelessTransitionsArePoisson() {
    Ensemble one =
        Runs.ensemble(
                Method.TAU_LEAP,
                "compartment X = 90, A, B, C, D; X -> A @ X; X -> B @ 2 * X; X -> C @ 270; -> D @ 50")
            .step(0.25)
            .times(0.25)
            .replicates(50_000);
    for (int exit = 1; exit <= 3; exit++) {
      Chance.assertDistribution(
          BinomialDistribution.of(90, -Math.expm1(-1.5) * exit / 6),
          Runs.last(one, "XABC".substring(exit, exit + 1)));
    }
    Chance.assertDistribution(PoissonDistribution.of(12.5), Runs.last(one, "D"));
  }

  @Property(tries = 25, seed = "1")
  void coarseLeapsConserveAndNeverOverdraw(@ForAll long seed) {
    Model model = Runs.random(seed, 4, 12);
    for (Method method : List.of(Method.TAU_LEAP, Method.MEAN_FIELD)) {
      Runs.ensemble(method, model)
          .step(3)
          .times(3, 30)
          .replicates(20)
          .paths(
              path -> {
                for (int row = 0; row < 2; row++) {
                  double[] state = {
                    path.value(row, 0), path.value(row, 1), path.value(row, 2), path.value(row, 3)
                  };
                  assertTrue(DoubleStream.of(state).allMatch(count -> count >= 0));
                  assertEquals(
                      DoubleStream.of(model.initialState()).sum(),
                      DoubleStream.of(state).sum(),
                      1e-9);
                }
              });
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0.8, 0.1, 0.04, 73.62582888, 3.718982908, 0.02223752362",
    "0.8, 0.6, 0.04, 72.19811736, 2.241780602, 0.1031536975",
    "0.3, 0.1, 0.09, 77.61939433, 0.8908185575, 0.3861686731",
    "0.05, 0.1, 0.075, 79.59655853, 0.8377968097, 0.4799862835"
  })
  void measlesChainHasItsExactMeans(
      double beta,
      double sigma,
      double gamma,
      double susceptibleAt1,
      double infectiousAt100,
      double over) {
    Model model =
        Catalogue.load("seir-measles").with("beta", beta).with("sigma", sigma).with("gamma", gamma);
    Ensemble chain = Runs.ensemble(Method.DTMC, model).step(0.01).times(1, 100).replicates(40_000);
    Summary summary = chain.summary();
    Chance.assertMean(susceptibleAt1, summary, 0, "S");
    Chance.assertMean(infectiousAt100, summary, 1, "I");
    DoubleStream.Builder ends = DoubleStream.builder();
    chain.outcomes(outcome -> ends.add(outcome.extinctionTime()));
    Chance.assertShare(over, ends.build().toArray(), time -> time <= 100);
  }

  @Test
  void chainFiresAtMostOnceAStep() {
    Chance.assertDistribution(
        BinomialDistribution.of(20, 0.7),
        Runs.last(
            Runs.ensemble(Method.DTMC, "compartment X; -> X @ 7")
                .step(0.1)
                .times(2)
                .replicates(50_000),
            "X"));
    assertEquals(
        20,
        Runs.ensemble(Method.DTMC, "compartment X; -> X @ 10")
            .step(0.1)
            .times(2)
            .summary()
            .last("X")
            .quantile(0));
  }

  @Test
  void impossibleChainStepNamesOneThatWorks() {
    Ensemble chain = Runs.ensemble(Method.DTMC, Catalogue.load("seir-measles")).step(1);
    String message = assertThrows(SimulationException.class, chain::summary).getMessage();
    Matcher advice = Pattern.compile("add up to 7.8.*use a step of ([0-9.]+)").matcher(message);
    assertTrue(advice.find(), message);
    assertTrue(
        Double.parseDouble(advice.group(1)) * 22.048 <= 1, "the highest total rate is 22.048");
  }

  @Test
  void rowsBetweenStepsShowTheLastStepOrASideStep() {
    String decay = "compartment X = 1; X -> @ X";
    assertArrayEquals(
        new double[] {1, Math.exp(-0.3), Math.exp(-0.9)},
        Runs.all(Runs.ensemble(Method.MEAN_FIELD, decay).step(0.3).times(0.2, 0.3, 1)),
        1e-15);
    assertArrayEquals(
        new double[] {Math.exp(-0.02), Math.exp(-1)},
        Runs.all(Runs.ensemble(Method.RK4, decay).step(0.03).times(0.02, 1)),
        1e-8);
  }

  @Test
  void rungeKuttaWarnsAndFailsClearly() {
    List<String> warnings = new ArrayList<>();
    Runs.ensemble(Method.RK4, "compartment S = 3, V; S -> V @ 5")
        .step(0.1)
        .times(2)
        .onWarning(warnings::add)
        .summary();
    assertEquals(1, warnings.size());
    assertTrue(warnings.get(0).startsWith("S is negative at t = 0.7"), warnings.get(0));
    Runs.assertFails(
        SimulationException.class,
        () ->
            Runs.ensemble(Method.RK4, "compartment X = 1; X -> @ 1000 * X")
                .step(1)
                .times(500)
                .summary(),
        "smaller step");
    Runs.assertFails(
        SimulationException.class,
        () -> Runs.ensemble(Method.RK4, "compartment X = 1; X -> 2 X @ X * X").times(5).summary(),
        "smaller step");
  }

  @Test
  void defaultStepIsAccurateAndACoarseOneIsWarnedOf() {
    List<String> warnings = new ArrayList<>();
    assertArrayEquals(
        SIRS_AT_5,
        Runs.all(Runs.ensemble(Method.RK4, SIRS).times(5).onWarning(warnings::add)),
        1e-4);
    assertArrayEquals(
        SIRS_AT_5,
        Runs.all(Runs.ensemble(Method.MEAN_FIELD, SIRS).times(5).onWarning(warnings::add)),
        0.25);
    assertEquals(List.of(), warnings);
    Runs.ensemble(Method.TAU_LEAP, SIRS).step(1).onWarning(warnings::add).summary();
    assertTrue(warnings.get(0).contains("coarse"));
    Runs.assertFails(ModelException.class, () -> Ensemble.of(SIRS).step(1).summary(), "no step");
  }
}
