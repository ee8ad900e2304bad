package dev.epikernel.validation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Backend;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Simulator;
import dev.epikernel.analysis.Analysis;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Published contact matrices, from the folder that -Depikernel.outside names. */
@EnabledIfSystemProperty(named = "epikernel.outside", matches = ".+")
@Timeout(120)
class ContactMatrixTest {
  private static Model model(String matrix, int groups) {
    Path folder = Path.of(System.getProperty("epikernel.outside"), "contacts");
    return Model.builder()
        .dimension("age", "1.." + groups)
        .statement("data C[age, age] = \"" + folder.resolve(matrix + ".csv") + "\"")
        .statement(
            "parameter N[age] = "
                + (matrix.startsWith("India")
                    ? "\""
                        + folder.resolve("India_country_level_age_distribution_" + groups + ".csv")
                        + "\""
                    : "1000 * age"))
        .compartment("S[age]", "N[age] - 1")
        .compartment("I[age]", 1)
        .compartment("R[age]", 0)
        .infected("I")
        .until(200)
        .transition("S[age] -> I[age]", "0.03 * S[age] * sum(b in age, C[age, b] * I[b] / N[b])")
        .transition("I[age] -> R[age]", "0.2 * I[age]")
        .build();
  }

  @ParameterizedTest
  @CsvSource({
    "India_country_level_M_overall_contact_matrix_18, 18, 2.059627850",
    "India_country_level_M_overall_contact_matrix_85, 85, 2.086540530",
    "POLYMOD_matrix, 8, 1.851267914"
  })
  void reproductionNumber(String matrix, int groups, double expected) {
    assertEquals(expected, Analysis.of(model(matrix, groups)).r0(), 1e-9);
  }

  @ParameterizedTest
  @EnumSource(names = {"TAU_LEAP", "RK4"})
  void eightyFiveGroupsRunWithoutAllocating(Method method) {
    Simulator simulator =
        Simulator.of(model("India_country_level_M_overall_contact_matrix_85", 85))
            .method(method)
            .step(0.5)
            .replicates(64)
            .backend(Backend.VECTOR)
            .build();
    com.sun.management.ThreadMXBean meter =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (int clean = 0; clean < 3; ) {
      long before = meter.getCurrentThreadAllocatedBytes();
      simulator.reset(1);
      simulator.advanceTo(60);
      clean = meter.getCurrentThreadAllocatedBytes() == before ? clean + 1 : 0;
    }
    assertTrue(simulator.count(0, 0) < 40_962);
  }
}
