package dev.epikernel.analysis;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import dev.epikernel.Model;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class TextbookTest {
  private static Model model(String statements) {
    return Model.parse(statements.replace(';', '\n'));
  }

  @Test
  void closedPopulationKeepsItsSizeAndItsImmunity() {
    Analysis analysis = Analysis.of(Catalogue.load("sir").with("S", 499).with("R", 500));
    assertEquals(3, analysis.r0(), 1e-14);
    assertArrayEquals(new double[] {500, 0, 500}, analysis.diseaseFreeState());
    assertEquals(1 / 1.5, analysis.branching().extinction(), 1e-14);
    assertEquals(List.of(false), analysis.equilibria().stream().map(Equilibrium::stable).toList());
    assertTrue(Analysis.of(Catalogue.load("sir").with("beta", 0.05)).equilibria().get(0).stable());
  }

  @Property(tries = 40, seed = "1")
  void extinctionIsAccurateNearTheThreshold(
      @ForAll @DoubleRange(min = -11, max = 1) double exponent) {
    double r0 = 1 + Math.pow(10, exponent);
    assertEquals(
        1 / r0,
        Analysis.of(Catalogue.load("seir").with("beta", 0.2 * r0)).branching().extinction(),
        1e-14);
  }

  @Test
  void extinctionByATimeIsKendalls() {
    double growth = Math.exp(0.2 * 7);
    assertEquals(
        0.1 * (growth - 1) / (0.3 * growth - 0.1),
        Analysis.of(Catalogue.load("sir")).branching().extinctionBy(7),
        1e-10);
  }

  @Test
  void hostAndVector() {
    Analysis analysis =
        Analysis.of(
            model(
                "compartment H = 99, X = 1, V = 1000, Y; infected X, Y; H -> X @ 0.15 * H * Y / (H + X); X -> H @ 0.1 * X; V -> Y @ 0.06 * V * X / (H + X); Y -> V @ 0.2 * Y"));
    assertEquals(Math.sqrt(0.75 * 6), analysis.r0(), 1e-13);
    assertEquals(1.75 / (0.75 * 7), analysis.branching().extinction(), 1e-13);
    assertEquals(100 * 3.5 / (4.5 + 0.3), analysis.equilibria().get(1).state().get("X"), 1e-9);
  }

  @Test
  void groupsAndStages() {
    String groups =
        "compartment A = 9, X = 1, B = 20, Y; infected X, Y; A -> X @ A * (0.2 * X + 0.1 * Y); B -> Y @ B * (0.15 * X + 0.2 * Y); X -> @ X; Y -> @ Y";
    assertEquals(5, Analysis.of(model(groups)).r0(), 1e-13);
    String stages =
        "compartment A = 1, B; infected A, B; -> A @ 2 * (A + B); A -> B @ 2 * A; B -> @ 2 * B";
    assertEquals(
        new CrumpModeJagers(2, InfectiousPeriod.gamma(2, 1)).extinction(),
        Analysis.of(model(stages)).branching().extinction(),
        1e-13);
    assertEquals(
        -0.5, new CrumpModeJagers(0.5, InfectiousPeriod.exponential(1)).growthRate(), 1e-13);
    assertEquals(
        0.5,
        new CrumpModeJagers(2, InfectiousPeriod.ofSurvival(x -> Math.exp(-x), 40)).extinction(),
        1e-9);
  }

  /** With reinfection, the prevalence solves 0.8 (1 - i)(1 + 4 i) = 1, although R0 is 0.8. */
  @Test
  void backwardBifurcation() {
    List<Equilibrium> equilibria =
        Analysis.of(
                model(
                    "compartment S = 0.99, I = 0.01; infected I; S -> I @ 0.8 * S * I * (1 + 4 * I); I -> S @ I"))
            .equilibria();
    assertEquals(List.of(true, false, true), equilibria.stream().map(Equilibrium::stable).toList());
    assertArrayEquals(
        new double[] {0, (3 - Math.sqrt(5)) / 8, (3 + Math.sqrt(5)) / 8},
        equilibria.stream().mapToDouble(each -> each.state().get("I")).toArray(),
        1e-10);
  }

  @Test
  void birthsThatMatchDeathsConserveThePopulation() {
    Analysis analysis =
        Analysis.of(
            model(
                "compartment S = 900, I = 100, R, C; infected I; let N = S + I + R; -> S @ 0.01 * N; S -> I + C @ 0.5 * S * I / N; I -> R @ 0.09 * I; S -> @ 0.01 * S; I -> @ 0.01 * I; R -> @ 0.01 * R"));
    Equilibrium endemic = analysis.equilibria().get(1);
    assertEquals(200, endemic.state().get("S"), 1e-7);
    assertArrayEquals(new double[] {1, 0.05, 0.004}, endemic.characteristicPolynomial(), 1e-10);
  }

  @Test
  void whatDoesNotExistSaysWhy() {
    Analysis imported =
        Analysis.of(model("compartment I; infected I; arrival: -> I @ 3; I -> @ I"));
    assertEquals(0, imported.r0());
    assertTrue(imported.notes().get(0).contains("arrival"));
    assertEquals(3, imported.equilibria().get(0).state().get("I"), 1e-10);
    assertTrue(
        assertThrows(
                UndefinedException.class,
                Analysis.of(
                        model(
                            "compartment S = 1, I = 1; infected I; -> S @ 1; S -> I @ S * I; I -> @ I"))
                    ::r0)
            .getMessage()
            .contains("rest"));
    assertTrue(
        assertThrows(UndefinedException.class, Analysis.of(model("compartment I = 1"))::r0)
            .getMessage()
            .contains("infected"));
    assertTrue(
        assertThrows(
                UndefinedException.class, () -> MasterEquation.of(Catalogue.load("seiqr-covid")))
            .getMessage()
            .contains("limit"));
  }

  @Test
  void masterEquationOfSirAndSis() {
    double[] sizes = MasterEquation.of(Catalogue.load("sir")).finalSize();
    assertEquals(
        626.434, 1 + IntStream.range(0, sizes.length).mapToDouble(k -> k * sizes[k]).sum(), 5e-4);
    // From one case, the birth-death formula: the sum over k of (births below k) / (deaths up to
    // k).
    double expected = 0;
    double term = 1;
    for (int k = 1; k <= 200; k++) {
      term *= (k == 1 ? 1 : 0.3 * (k - 1) * (201 - k) / 200) / (0.1 * k);
      expected += term;
    }
    assertEquals(
        1,
        MasterEquation.of(Catalogue.load("sis").with("N", 200)).meanExtinctionTime() / expected,
        1e-12);
    assertEquals(
        Math.pow(-Math.expm1(-2), 5),
        MasterEquation.of(model("compartment I = 5; infected I; I -> @ I")).at(2).extinct(),
        1e-13);
  }
}
