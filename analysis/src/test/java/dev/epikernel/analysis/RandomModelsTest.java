package dev.epikernel.analysis;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Holds the analysis of seeded random models to itself and to simulation. The property {@code
 * models} sets their number.
 */
class RandomModelsTest {
  private static final int MODELS = Boolean.getBoolean("epikernel.long") ? 2000 : 40;
  private static final int RUNS = 1000;
  private static final List<String> EQUAL_FORMS =
      List.of("X/(K+X)", "(1-1/(1+X/K))", "if(X>0,X*(K+X)^(-1),0)", "X/max(X,1e-9)*X/(K+X)");

  private static String text(int seed, int form, boolean imports) {
    SplittableRandom random = new SplittableRandom(seed);
    int immune = random.nextBoolean() ? 0 : random.nextInt(600_000);
    StringBuilder text =
        new StringBuilder(
            "dimension g=a,b; parameter n[g]=[1,0]; compartment S[g]=n[g]*"
                + (999_999 - immune)
                + ",I[g]=n[g],R[g]=n[g]*"
                + immune
                + "; infected I; I[g]->R[g] @ 0.2*I[g];");
    List<String> people = new ArrayList<>(List.of("S", "I", "R"));
    String source = "I[g]";
    switch (random.nextInt(4)) {
      case 0 -> {
        source = "W[g]";
        text.append("compartment W[g]; ->W[g] @ 0.5*I[g]; W[g]-> @ 0.5*W[g];");
      }
      case 1 -> {
        source = "Y[g]";
        text.append(
            "compartment M[g]=n[g]*1e6,Y[g]; M[g]->Y[g] @ 0.3*M[g]*I[g]/(n[g]*1e6); Y[g]->M[g] @ 0.3*Y[g];");
      }
      default -> {}
    }
    String entry = "I";
    if (random.nextBoolean()) {
      entry = "E";
      people.add("E");
      text.append("compartment E[g]; E[g]->I[g] @ 0.5*E[g];");
    }
    text.append(
        "S[g]->"
            + entry
            + "[g] @ "
            + 0.2 * Math.exp(random.nextDouble(-1, 2))
            + "*S[g]*"
            + EQUAL_FORMS.get(form).replace("X", source).replace("K", "1e6")
            + ";");
    if (random.nextBoolean()) {
      text.append("R[g]->S[g] @ " + random.nextDouble(0.001, 0.02) + "*R[g];");
    }
    if (random.nextInt(3) == 0) {
      people.add("V");
      text.append("compartment V[g]; S[g]->V[g] @ " + random.nextDouble(0.0005, 0.003) + "*S[g];");
    }
    if (random.nextBoolean()) {
      text.append(
          seed % 3 == 1
              ? "->S[g] @ 0.002*(" + String.join("[g]+", people) + "[g]);"
              : "->S[g] @ 2000*n[g];");
      people.forEach(each -> text.append(each + "[g]-> @ 0.002*" + each + "[g];"));
    }
    if (random.nextInt(4) == 0) {
      text.append("stages I = 2;");
    }
    return (text + (imports ? "->I[g] @ 0.01*n[g]" : "")).replace(';', '\n');
  }

  private static Analysis analysis(int seed, int form, boolean imports) {
    return Analysis.of(Model.parse(text(seed, form, imports)));
  }

  /** NaN where an outbreak is cut short by vaccination, which is the one refusal allowed. */
  private static double extinction(Analysis analysis) {
    try {
      return analysis.extinctionFromInitialState();
    } catch (UndefinedException e) {
      assertTrue(e.getMessage().contains("clearly takes off"), e::getMessage);
      return Double.NaN;
    }
  }

  @Test
  void figuresAgreeWithEachOther() {
    assertAll(
        IntStream.range(0, MODELS)
            .mapToObj(
                seed -> () -> assertDoesNotThrow(() -> check(seed), () -> text(seed, 0, false))));
  }

  private static void check(int seed) {
    String text = text(seed, 0, false);
    Analysis analysis = analysis(seed, 0, false);
    assertEquals(analysis.growthRate() > 0, analysis.r0() > 1, text);
    // Lasting immunity is kept for extinction and stability, and a note must say if that matters.
    boolean grows = analysis.branching().nextGeneration().growthRate() > 0;
    assertTrue(
        grows == (analysis.r0() > 1) || analysis.notes().toString().contains("start immune"), text);
    assertEquals(
        grows, Collections.min(analysis.branching().extinctionPerIndividual().values()) < 1, text);
    Analysis rewritten = analysis(seed, 1 + seed / 3 % 3, seed % 3 == 0);
    assertEquals(analysis.r0(), rewritten.r0(), 1e-7, text);
    assertEquals(analysis.initialGrowthRate(), rewritten.initialGrowthRate(), 1e-9, text);
    assertEquals(
        analysis.effectiveReproductionNumber(),
        rewritten.effectiveReproductionNumber(),
        1e-4,
        text);
    // These cost a hundred times as much.
    if (seed % 20 == 0) {
      assertEquals(!grows, analysis.equilibria().get(0).stable(), text);
      assertEquals(extinction(analysis), extinction(rewritten), 1e-6, text);
    }
  }

  /** Five standard errors give false alarms in under 1e-5 of models; 0.01 allows for the leap. */
  @Test
  void extinctionIsTheShareOfMinorOutbreaks() {
    for (int i = 0, done = 0; done < Math.max(2, MODELS / 100); i++) {
      Analysis analysis = analysis(i, 0, false);
      if (analysis.initialGrowthRate() < 0.1) {
        continue;
      }
      done++;
      double expected = analysis.extinctionFromInitialState();
      int[] minor = {0};
      Ensemble.of(Model.parse(text(i, 0, false)))
          .method(Method.TAU_LEAP)
          .step(0.0625)
          .until(100)
          .replicates(RUNS)
          .seed(i)
          .threads(1)
          .outcomes(outcome -> minor[0] += outcome.peak() < 50 ? 1 : 0);
      assertEquals(
          expected,
          (double) minor[0] / RUNS,
          5 * Math.sqrt(expected * (1 - expected) / RUNS) + 0.01,
          text(i, 0, false));
    }
  }
}
