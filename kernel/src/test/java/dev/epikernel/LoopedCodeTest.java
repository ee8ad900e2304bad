package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.model.Transition;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Models with strata, whose generated code keeps its loops. */
@Timeout(60)
class LoopedCodeTest {
  /** An SEIR model by age and patch, with every feature that the loops must serve. */
  private static Model structured(int ages, int patches) {
    SplittableRandom random = new SplittableRandom(ages);
    double[][] contacts = new double[ages][ages];
    double[][] commuting = new double[patches][patches];
    Stream.of(contacts).forEach(row -> Arrays.setAll(row, i -> random.nextDouble(0.5, 2) / ages));
    for (int from = 0; from < patches; from++) {
      commuting[from][(from + 1) % patches] = 0.05;
      commuting[from][random.nextInt(patches)] = 0.02;
    }
    return Model.builder()
        .dimension("age", "1.." + ages)
        .dimension("patch", "1.." + patches)
        .data("C[age, age]", contacts)
        .data("M[patch, patch]", commuting)
        .parameter("beta", 0.8)
        .series("doses", new double[] {0, 0.2, 3}, new double[] {0, 0.3, 0.1}, true)
        .compartment("S[age, patch]", 200)
        .compartment("E[age, patch]", 4)
        .compartment("I[age, patch]", 3)
        .compartment("R[age, patch]", 0)
        .stages("E", 2)
        .let("N[age, patch]", "S[age, patch] + E[age, patch] + I[age, patch] + R[age, patch]")
        .let(
            "force[age, patch]",
            "beta * (1 + 0.3 * cos(t)) * sum(b in age, C[age, b] * I[b, patch] / N[b, patch])")
        .transition(
            "infection",
            "S[age, patch] -> E[age, patch]",
            "S[age, patch] * (force[age, patch] + sum(q in patch, M[patch, q] * I[age, q]) / 200)")
        .transition("E[age, patch] -> I[age, patch]", "0.5 * E[age, patch]")
        .transition("I[age, patch] -> R[age, patch]", "0.25 * I[age, patch]")
        .transition("S[age, patch] -> R[age, patch]", "doses * S[age, patch]")
        .transition("S[age, patch] -> S[age + 1, patch]", "0.01 * S[age, patch]")
        .at(0.1, "move 0.1 of S[age, patch] to R[age, patch]")
        .when("I > " + (3 * ages * patches + 4), "beta = 0.4")
        .infected("E", "I")
        .until(4)
        .build();
  }

  private static Ensemble briefly(Method method, Model model) {
    return Runs.stepped(Runs.ensemble(method, model), method, method == Method.DTMC ? 1e-5 : 0.1);
  }

  @Test
  void strataAreLoopedAndSmallModelsAreNot() {
    assertFalse(EquationSystem.suiting(structured(4, 3).definition).isUnrolled());
    assertTrue(EquationSystem.suiting(Catalogue.load("seiqr-covid").definition).isUnrolled());
  }

  @ParameterizedTest
  @EnumSource
  void codeDoesNotGrowWithTheStrata(Method method) {
    ToIntFunction<Model> size =
        model ->
            model.programs.get(method.algorithm(model), List.of(), false, false, false).codeSize();
    // Which loops happen to share their code varies a little.
    assertEquals(
        1,
        (double) size.applyAsInt(structured(36, 20)) / size.applyAsInt(structured(12, 12)),
        0.05);
  }

  @ParameterizedTest
  @EnumSource
  void everyWidthGivesTheSameBits(Method method) {
    Ensemble ensemble =
        briefly(method, structured(4, 3))
            .until(0.3)
            .every(0.15)
            .replicates(5)
            .record("I[*]", "S", "infection");
    double[] scalar = Runs.all(ensemble);
    for (int width : new int[] {2, 4, 8}) {
      assertArrayEquals(scalar, Runs.all(ensemble.width(width)), "width " + width);
    }
  }

  @ParameterizedTest
  @MethodSource("dev.epikernel.Runs#methodsAndBackends")
  @Tag("optimised")
  void steadyStateAllocatesNothing(Method method, Backend backend) {
    MethodContractTest.assertReachesZeroAllocation(
        Simulator.of(structured(4, 3)).method(method).backend(backend).replicates(20), 0.25);
  }

  /** The reference is the tree-walking evaluator, integrated here by the midpoint rule. */
  @Test
  void loopedEquationsAreThoseThatWereWritten() {
    Model model = structured(5, 4).frozen();
    double[] state = model.initialState();
    double step = 1e-3;
    for (int taken = 0; taken < 500; taken++) {
      double[] midway = advanced(model, state, model.rates(state), step / 2);
      state = advanced(model, state, model.rates(midway), step);
    }
    Simulator simulator = Simulator.of(model).method(Method.RK4).step(0.01).build();
    simulator.advanceTo(0.5);
    double[] reached = new double[state.length];
    simulator.readState(0, reached);
    assertArrayEquals(state, reached, 1e-5);
  }

  private static double[] advanced(Model model, double[] state, double[] rates, double step) {
    double[] next = state.clone();
    for (int j = 0; j < rates.length; j++) {
      for (Transition.Part change : model.transitions().get(j).changes()) {
        next[change.compartment()] += change.count() * rates[j] * step;
      }
    }
    return next;
  }

  /** Each of 30 individuals a group leaves by one of two exits, at rates that differ by group. */
  @ParameterizedTest
  @MethodSource("dev.epikernel.MethodContractTest#stochastic")
  void eachStratumFollowsItsOwnBinomial(Method method) {
    Model model =
        Runs.model(
            "dimension g = 1..40; compartment X[g] = 30, A[g], B[g]; X[g] -> A[g] @ g / 40 * X[g]; X[g] -> B[g] @ 0.5 * X[g]");
    assertFalse(EquationSystem.suiting(model.definition).isUnrolled());
    Summary summary = briefly(method, model).replicates(400).times(1).record("A[*]").summary();
    for (int group = 1; group <= 40; group += 13) {
      double rate = group / 40.0 + 0.5;
      double share = -Math.expm1(-rate) * group / 40.0 / rate;
      Chance.assertMean(
          30 * share,
          Math.sqrt(30 * share * (1 - share)),
          400,
          summary.last("A[" + group + "]").mean());
    }
  }
}
