package dev.epikernel.validation;

import java.util.Comparator;
import java.util.List;

/** What a check found, before it is known how many checks share the false-alarm rate. */
sealed interface Evidence {
  /**
   * A result of chance; {@code p} is the probability of one as extreme from a correct simulator.
   */
  record Sampled(double expected, double observed, double standardError, double p, String detail)
      implements Evidence {
    Sampled about(String subject) {
      return new Sampled(expected, observed, standardError, p, subject + "; " + detail);
    }
  }

  record Computed(double expected, double observed, boolean agrees, String detail)
      implements Evidence {}

  record Inapplicable(String reason) implements Evidence {}

  static Computed within(double expected, double observed, double tolerance, String detail) {
    return new Computed(
        expected,
        observed,
        Math.abs(observed - expected) <= tolerance,
        detail + "; tolerance " + Report.figure(tolerance, 2));
  }

  /** The most extreme of several results, with Bonferroni's allowance for having chosen it. */
  static Evidence worst(List<Sampled> results) {
    return results.stream()
        .min(Comparator.comparingDouble(result -> Double.isNaN(result.p()) ? -1 : result.p()))
        .<Evidence>map(
            worst ->
                new Sampled(
                    worst.expected(),
                    worst.observed(),
                    worst.standardError(),
                    Math.min(1, worst.p() * results.size()),
                    (results.size() > 1 ? "worst of " + results.size() + ": " : "")
                        + worst.detail()))
        .orElse(new Inapplicable("nothing varies enough to be compared"));
  }
}
