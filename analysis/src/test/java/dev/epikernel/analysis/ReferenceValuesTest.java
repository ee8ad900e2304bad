package dev.epikernel.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import dev.epikernel.Model;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The published models against values computed apart from this project, with SciPy. */
class ReferenceValuesTest {
  private static final Model SIRS = Catalogue.load("sirs-influenza");
  private static final Model VACCINATION = Catalogue.load("seiqr-vaccination");

  /** To the last digit given. */
  static void assertDigits(String expected, double actual) {
    BigDecimal reference = new BigDecimal(expected);
    assertEquals(
        reference.doubleValue(),
        actual,
        reference.scale() <= 2 && reference.precision() < 4
            ? 1e-9
            : 0.51 * reference.ulp().doubleValue());
  }

  private static void assertState(Equilibrium equilibrium, boolean stable, String... counts) {
    List<Double> state = List.copyOf(equilibrium.state().values());
    IntStream.range(0, counts.length).forEach(i -> assertDigits(counts[i], state.get(i)));
    assertEquals(
        List.of(stable, stable),
        List.of(equilibrium.stable(), equilibrium.satisfiesRouthHurwitz()));
  }

  @Test
  void influenza() {
    Analysis analysis = Analysis.of(SIRS);
    assertDigits("2", analysis.r0());
    assertDigits("1.98", analysis.effectiveReproductionNumber());
    assertDigits("0.05", Analysis.of(SIRS.with("p", 0.01)).r0());
    assertDigits("0.2", analysis.threshold("p"));
    assertEquals(2, analysis.equilibria().size());
    assertState(analysis.equilibria().get(1), true, "50", "25", "25");
    assertDigits("2.101666389", analysis.chainBinomial(0.1).nextGeneration().reproductionNumber());
    assertDigits("0.4501287842", analysis.chainBinomial(0.1).extinction());
    assertEquals(1, Analysis.of(SIRS.with("p", 0.2)).branching().extinction());
  }

  @ParameterizedTest
  @CsvSource({"1, 0.5, 1", "4, 0.3019310869, 1.396137826", "0, 0.20318787, 1.59362426"})
  void influenzaPeriods(double shape, String extinction, String growth) {
    CrumpModeJagers process =
        Analysis.of(SIRS)
            .withInfectiousPeriod(
                shape == 0 ? InfectiousPeriod.fixed(1) : InfectiousPeriod.gamma(shape, 1));
    assertDigits("2", process.r0());
    assertDigits(extinction, process.extinction());
    assertDigits(growth, process.growthRate());
  }

  @ParameterizedTest
  @CsvSource({
    "0.8, 0.1, 0.04, 22.048, 73.62582888, 15.11649637, 10.84258421, 3.718982908, 0.02223752362",
    "0.8, 0.6, 0.04, 54.4, 72.19811736, 11.45997005, 15.82868966, 2.241780602, 0.1031536975",
    "0.3, 0.1, 0.09, 12.675, 77.61939433, 11.31416764, 10.16017964, 0.8908185575, 0.3861686731",
    "0.05, 0.1, 0.075, 9.75, 79.59655853, 9.432080515, 10.21299846, 0.8377968097, 0.4799862835"
  })
  void measles(
      double beta,
      double sigma,
      double gamma,
      String highest,
      String s,
      String e,
      String i,
      String lateI,
      String over) {
    Model model =
        Catalogue.load("seir-measles").with("beta", beta).with("sigma", sigma).with("gamma", gamma);
    assertEquals(beta / gamma, Analysis.of(model).r0(), 1e-12);
    MasterEquation equation = MasterEquation.of(model);
    // Ten start in I, so at most 90 can be in E: in rows 2 and 4 the highest is 90 sigma + 10
    // gamma.
    assertDigits(highest, equation.highestTotalRate());
    StateDistribution early = equation.chainAt(1, 0.01);
    assertDigits(s, early.mean("S"));
    assertDigits(e, early.mean("E"));
    assertDigits(i, early.mean("I"));
    StateDistribution late = equation.chainAt(100, 0.01);
    assertDigits(lateI, late.mean("I"));
    assertDigits(over, late.extinct());
  }

  @ParameterizedTest
  @CsvSource({
    "6.7e-5, 0.004328916077, 0.07037317177, 1, 1, -0.006994168822",
    "0.0067, 0.4328916077, 0.7742511574, 1, 1, -0.003707170509",
    "0.0201, 1.298674823, 1.058728722, 0.8955329084, 0.7700156978, 0.001750652059",
    "0.0335, 2.164458038, 1.152349071, 0.7556254457, 0.4620094187, 0.006285599783"
  })
  void covid(double alpha, String r0, String m, String fromE, String fromI, String growth) {
    Analysis analysis = Analysis.of(Catalogue.load("seiqr-covid").with("alpha", alpha));
    assertDigits(r0, analysis.r0());
    assertDigits(m, analysis.branching().offspringRadius());
    assertDigits(fromE, analysis.branching().extinctionPerIndividual().get("E"));
    assertDigits(fromI, analysis.branching().extinctionPerIndividual().get("I"));
    assertDigits(growth, analysis.growthRate());
  }

  @Test
  void covidExtinctionTimes() {
    BranchingProcess process = Analysis.of(Catalogue.load("seiqr-covid")).branching();
    Map.of(0.05, 508, 0.5, 716, 0.95, 1088)
        .forEach(
            (share, day) ->
                assertTrue(
                    process.extinctionBy(day - 1) < share
                        && process.extinctionBy(day + 1) > share));
    assertEquals(0.01, process.extinctionBy(445), 0.002);
  }

  @Test
  void lockdown() {
    Model model = Catalogue.load("sleiqr-lockdown").with("N", 1);
    assertDigits("0.002801824382", Analysis.of(model).r0());
    assertState(Analysis.of(model).equilibria().get(0), true, "0.8024691358", "0.1975308642");
    Model stated = model.with("beta1", 1).with("delta", 0.2).with("eta", 0.8).with("epsilon", 0.5);
    assertDigits("0.7572973711", Analysis.of(stated).r0());
    assertEquals(1, Analysis.of(stated).equilibria().size());
    Analysis inferred =
        Analysis.of(stated.with("epsilon", 0.45).with("xi", 0).with("theta2", 0.013266));
    assertDigits("1.014946215", inferred.r0());
    assertState(
        inferred.equilibria().get(1),
        true,
        "0.2067858770",
        "0.7784880075",
        "3.869054208e-4",
        "8.901789964e-4",
        "6.206907178e-4");
  }

  @Test
  void vaccination() {
    Analysis analysis = Analysis.of(VACCINATION);
    assertDigits("1.841363065", analysis.nextGeneration().parts().get(0).reproductionNumber());
    assertDigits("1.669583503", analysis.nextGeneration().parts().get(1).reproductionNumber());
    List<NextGeneration.Part> parts =
        Analysis.of(VACCINATION.with("xi", 0.965)).nextGeneration().parts();
    assertDigits("0.4025069512", parts.get(0).reproductionNumber());
    assertDigits("0.3649573396", parts.get(1).reproductionNumber());
    List<Equilibrium> equilibria = analysis.equilibria();
    assertEquals(3, equilibria.size());
    assertState(equilibria.get(1), false, "10227215.26", "0", "1376153.668");
    assertDigits("4078247.594", equilibria.get(1).state().get("R"));
    assertState(
        equilibria.get(2),
        true,
        "9273125",
        "471979.024",
        "1252380.050",
        "314224.301",
        "4177046.713");
    assertDigits("0.2271259594", analysis.threshold("xi"));
    assertDigits("0.1807540666", Analysis.of(VACCINATION.with("beta1", 0)).threshold("xi"));
    assertDigits("0.4385021357", analysis.branching().extinctionPerIndividual().get("E"));
    assertDigits("0.5989517735", analysis.branching().extinctionPerIndividual().get("I"));
    Map<String, Double> indices = Analysis.of(VACCINATION.with("xi", 0.1)).sensitivity();
    Map.of(
            "Lambda",
            "1",
            "beta1",
            "1",
            "mu",
            "-1.00136931",
            "rho",
            "0.26635158",
            "gamma",
            "-0.26959628",
            "eta",
            "-0.72507919",
            "xi",
            "-0.2703068")
        .forEach((name, index) -> assertDigits(index, indices.get(name)));
    assertEquals("mu", indices.keySet().iterator().next());
  }
}
