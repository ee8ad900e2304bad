package example;

import dev.epikernel.Backend;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Observations;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.inference.Inference;
import dev.epikernel.inference.Likelihood;
import java.nio.file.Path;
import java.util.Locale;

/** The likelihood of the reports from a small outbreak, by a particle filter. */
public final class ParticleFilter {
  /** By the forward algorithm on the master equation. */
  private static final double EXACT = -9.89871113;

  private ParticleFilter() {}

  public static void main(String[] arguments) {
    Model model = Model.read(Path.of("outbreak.epi"));
    Observations data = Observations.read(Path.of("cases.csv"), model, System.err::println);
    Likelihood likelihood = Inference.of(model, data).method(Method.EXACT).seed(1).likelihood();
    System.out.printf(
        Locale.ROOT,
        "log-likelihood = %s, R0 = %.2f; %s%n",
        likelihood.value(),
        Analysis.of(model).r0(),
        Backend.whyNoVectors().isEmpty() ? "vector" : "scalar");
    // The estimate's standard error is about 0.01.
    if (Math.abs(likelihood.value() - EXACT) > 0.05) {
      throw new IllegalStateException("the filter missed the exact value, " + EXACT);
    }
  }
}
