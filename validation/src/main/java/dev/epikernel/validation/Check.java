package dev.epikernel.validation;

/**
 * One comparison of a simulation with theory. Figures that do not exist are NaN.
 *
 * @param model the model's name
 * @param setting the parameter values, as far as they are not the model's own
 * @param name what is compared
 * @param method the method's spelling on the command line, or "analysis"
 * @param expected the value that theory gives; for a chi-square test, the degrees of freedom
 * @param observed the value found
 * @param standardError of the observed value; 0 if nothing is left to chance
 * @param verdict the result
 * @param detail how it was measured, or why it does not apply
 */
public record Check(
    String model,
    String setting,
    String name,
    String method,
    double expected,
    double observed,
    double standardError,
    Verdict verdict,
    String detail) {
  /** The result of a check. */
  public enum Verdict {
    PASSED,
    FAILED,
    /** Not counted as passed. */
    NOT_APPLICABLE
  }
}
