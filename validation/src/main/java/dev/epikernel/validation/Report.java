package dev.epikernel.validation;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The checks of one validation. Immutable.
 *
 * @param seed the seed that repeats it
 * @param checks every check, in a fixed order
 * @param notes what a reader should know about how the models were treated
 */
public record Report(long seed, List<Check> checks, List<String> notes) {
  /** Copies the lists. */
  public Report {
    checks = List.copyOf(checks);
    notes = List.copyOf(notes);
  }

  /** The checks with a verdict. */
  public List<Check> checks(Check.Verdict verdict) {
    return checks.stream().filter(check -> check.verdict() == verdict).toList();
  }

  /** Whether some check passed and none failed. */
  public boolean passed() {
    return checks(Check.Verdict.FAILED).isEmpty() && !checks(Check.Verdict.PASSED).isEmpty();
  }

  /** The counts of the verdicts, in one line. */
  public String summary() {
    return checks(Check.Verdict.PASSED).size()
        + " passed, "
        + checks(Check.Verdict.FAILED).size()
        + " failed, "
        + checks(Check.Verdict.NOT_APPLICABLE).size()
        + " not applicable (seed "
        + seed
        + "; false-alarm rate at most "
        + figure(100 * Validation.FALSE_ALARM_RATE, 3)
        + "% over all checks)";
  }

  /** A Markdown document with a table for each model and setting. */
  public String markdown() {
    StringBuilder text = new StringBuilder("# Validation\n\n" + summary() + "\n");
    notes.forEach(note -> text.append("\n").append(escaped(note)).append("\n"));
    String section = "";
    for (Check check : checks) {
      if (!section.equals(check.model() + ": " + check.setting())) {
        section = check.model() + ": " + check.setting();
        text.append(
            "\n## "
                + escaped(section)
                + "\n\n| check | method | expected | observed | standard error | verdict | detail |\n|---|---|--:|--:|--:|---|---|\n");
      }
      text.append(
          Stream.of(
                  check.name(),
                  check.method(),
                  figure(check.expected(), 7),
                  figure(check.observed(), 7),
                  figure(check.standardError(), 2),
                  check.verdict() == Check.Verdict.FAILED
                      ? "FAILED"
                      : check.verdict().name().toLowerCase(Locale.ROOT).replace('_', ' '),
                  check.detail())
              .map(Report::escaped)
              .collect(Collectors.joining(" | ", "| ", " |\n")));
    }
    return text.toString();
  }

  private static String escaped(String text) {
    return text.replaceAll("[\\\\`*_\\[\\]<>|&]", "\\\\$0").replaceAll("\\R", " ");
  }

  /** A number to some significant digits; nothing for NaN. */
  static String figure(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "" : Double.toString(value);
    }
    BigDecimal decimal = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    return Math.abs(value) >= 1e-4 && Math.abs(value) < 1e9
        ? decimal.toPlainString()
        : decimal.toString().toLowerCase(Locale.ROOT);
  }
}
