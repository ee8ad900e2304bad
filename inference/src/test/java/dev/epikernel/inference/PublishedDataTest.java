package dev.epikernel.inference;

import static dev.epikernel.inference.Cases.*;
import static org.junit.jupiter.api.Assertions.*;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Observations;
import dev.epikernel.Summary;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Influenza in a boarding school and measles in Consett, against SciPy, quadrature and pomp 6.4.
 * The data are not ours to include.
 */
@EnabledIfSystemProperty(named = "epikernel.outside", matches = ".+")
class PublishedDataTest {
  private static final Model FLU =
      Model.parse(
          """
      compartment S = 762, I = 1, R
      parameter beta = 1.8, gamma = 0.5, k = 10
      prior beta ~ uniform(1, 3)
      prior gamma ~ uniform(0.2, 1)
      prior k ~ uniform(1, 50)
      start 1978-01-21
      S -> I @ beta * S * I / 763
      I -> R @ gamma * I
      observe B ~ negbin(I, k)
      """);

  private static final Model MEASLES =
      Model.parse(
          """
      compartment S = 2000, I = 1, R
      parameter beta = 20, gamma = 0.7, rho = 0.4, k = 3
      S -> I @ beta * S * I / 38000
      recovery: I -> R @ gamma * I
      observe cases ~ negbin(rho * recovery, k)
      """);

  private static Inference on(Model model, String file) {
    return Inference.of(
            model,
            Observations.read(
                Path.of(System.getProperty("epikernel.outside"), "cases", file), model, note -> {}))
        .seed(1);
  }

  @Test
  void influenzaFitAndProfiles() {
    assertEquals(-64.2790027, on(FLU, "flu.csv").likelihood().value(), 1e-6);
    Fit fit = on(FLU, "flu.csv").maximise();
    assertEquals(-61.8106704, fit.logLikelihood(), 1e-6);
    double[] expected = {
      1.731191, 1.632190, 1.836046, 0.560829, 0.476467, 0.665383, 8.53840, 2.91814, 24.4532
    };
    double[] found =
        fit.estimates().stream()
            .flatMapToDouble(own -> DoubleStream.of(own.value(), own.lower(), own.upper()))
            .toArray();
    for (int i = 0; i < expected.length; i++) {
      assertEquals(expected[i], found[i], 1e-4 * expected[i]);
    }
  }

  @Test
  void influenzaPosteriorAndForecast() {
    Summary pooled =
        IntStream.rangeClosed(1, 5)
            .mapToObj(PublishedDataTest::influenzaOnDay17)
            .reduce(Summary::merge)
            .orElseThrow();
    // The 20,000 draws are worth at least half as many independent ones. By quadrature the forecast
    // has a kurtosis of 20.5, so its sd is known far less well than a normal one's.
    double error = 1.077719 / Math.sqrt(10_000);
    assertEquals(3.711877, pooled.last("I").mean(), Z * error);
    assertEquals(1.077719, pooled.last("I").sd(), Z * error * Math.sqrt((20.5 - 1) / 4));
  }

  private static Summary influenzaOnDay17(int seed) {
    Posterior posterior = on(FLU, "flu.csv").seed(seed).posterior();
    assertMarginal(1.734357, 0.050816, posterior.marginals().get(0));
    assertMarginal(0.557049, 0.046044, posterior.marginals().get(1));
    assertMarginal(10.26904, 6.02406, posterior.marginals().get(2));
    return Ensemble.of(FLU)
        .method(Method.ODE)
        .from(on(FLU, "flu.csv").filteredStates(4000, posterior.draws()))
        .replicates(4000)
        .times(17)
        .summary();
  }

  @Test
  void filtersAgreeWithPomp() {
    Likelihood flu =
        on(FLU, "flu.csv").method(Method.TAU_LEAP).step(1 / 12.0).repeats(40).likelihood();
    assertEquals(-61.827, flu.value(), Z * Math.hypot(0.005, flu.standardError()));
    Likelihood measles =
        on(MEASLES, "consett.csv").method(Method.TAU_LEAP).step(1 / 7.0).repeats(40).likelihood();
    assertEquals(-105.93, measles.value(), Z * Math.hypot(0.010, measles.standardError()));
  }
}
