package dev.epikernel.validation;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Model;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReportTest {
  @Test
  void checkThatDoesNotApplySaysWhyAndIsNotPassed() {
    Report report =
        Validation.of("a|<b>", Model.parse("compartment X = 5\n-> X @ 3\nX -> @ X / 2\nuntil 10"))
            .run(1);
    assertTrue(report.passed(), report::markdown);
    assertTrue(
        report.checks().stream()
            .filter(check -> check.name().equals("R0"))
            .allMatch(
                check ->
                    check.verdict() == Check.Verdict.NOT_APPLICABLE
                        && check.detail().contains("who is infected")));
    assertTrue(report.markdown().contains("## a\\|\\<b\\>: as given"));
    assertFalse(new Report(1, report.checks(Check.Verdict.NOT_APPLICABLE), List.of()).passed());
  }
}
