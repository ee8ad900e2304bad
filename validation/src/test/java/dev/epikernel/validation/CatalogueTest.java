package dev.epikernel.validation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.epikernel.Catalogue;
import dev.epikernel.Method;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * One test a check: of one model, or in the profile "long" of the whole catalogue. Another seed can
 * be given as -Depikernel.seed.
 */
class CatalogueTest {
  @TestFactory
  Stream<DynamicTest> everyModelAndMethodAgreesWithTheory() {
    boolean whole = Boolean.getBoolean("epikernel.long");
    List<String> names = whole ? Catalogue.names() : List.of("sir");
    Report report =
        (whole ? Validation.catalogue() : Validation.of("sir", Catalogue.load("sir")))
            .run(Long.getLong("epikernel.seed", 20261221));
    Stream<DynamicTest> checks =
        report.checks().stream()
            .map(
                check ->
                    DynamicTest.dynamicTest(
                        String.join(
                            ", ", check.model(), check.setting(), check.name(), check.method()),
                        () -> {
                          Assumptions.assumeFalse(
                              check.verdict() == Check.Verdict.NOT_APPLICABLE, check.detail());
                          assertEquals(Check.Verdict.PASSED, check.verdict(), check.toString());
                        }));
    Stream<DynamicTest> enrolment =
        names.stream()
            .map(
                name ->
                    DynamicTest.dynamicTest(
                        name + " is checked on both sides of R0 = 1 under every method",
                        () -> {
                          for (Method method : CheckRunner.methods()) {
                            assertEquals(
                                2,
                                report.checks(Check.Verdict.PASSED).stream()
                                    .filter(
                                        check ->
                                            check.model().equals(name)
                                                && check.name().equals("R0")
                                                && check.method().equals(method.label()))
                                    .count());
                          }
                        }));
    return Stream.concat(checks, enrolment);
  }
}
