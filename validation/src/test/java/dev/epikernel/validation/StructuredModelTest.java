package dev.epikernel.validation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import dev.epikernel.Model;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.analysis.UndefinedException;
import org.junit.jupiter.api.Test;

class StructuredModelTest {
  @Test
  void stagedModelHasTheExtinctionProbabilityOfAGammaPeriod() {
    Analysis analysis = Analysis.of(Model.parse(Catalogue.text("sirs-influenza") + "stages I = 4"));
    assertEquals(2, analysis.r0(), 1e-12);
    assertEquals(0.3019310869, analysis.branching().extinction(), 1e-10);
    assertEquals(1.396137826, analysis.growthRate(), 1e-9);
  }

  @Test
  void relapseFromOutsideTheInfectedHasNoR0() {
    Model model = Model.parse(Catalogue.text("sir") + "relapse: R -> I @ R / 50");
    assertTrue(
        assertThrows(UndefinedException.class, () -> Analysis.of(model).r0())
            .getMessage()
            .contains("'relapse'"));
  }

  @Test
  void strataStagesAndInterventionsValidate() {
    Model model =
        Model.builder()
            .dimension("age", "young, old")
            .data("C[age, age]", new double[] {2, 1}, new double[] {0.5, 1})
            .compartment("S[age]", 495)
            .compartment("I[age]", 5)
            .compartment("R[age]", 0)
            .stages("I", 2)
            .infected("I")
            .parameter("beta", 0.2)
            .until(60)
            .transition(
                "S[age] -> I[age]",
                "beta * (1 + sin(t / 9) / 2) * S[age] * sum(b in age, C[age, b] * I[b] / 500)")
            .transition("I[age] -> R[age]", "I[age] / 5")
            .at(10, "beta = 0.1")
            .build();
    Report report = Validation.of("ages", model).run(1);
    assertTrue(report.passed(), report::markdown);
    assertTrue(report.checks(Check.Verdict.PASSED).size() > 60, report::markdown);
    assertTrue(report.notes().get(0).contains("beta = 0.2"));
  }
}
