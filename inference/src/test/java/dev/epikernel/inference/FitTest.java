package dev.epikernel.inference;

import static dev.epikernel.inference.Cases.*;
import static org.junit.jupiter.api.Assertions.*;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Method;
import dev.epikernel.ModelException;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class FitTest {
  /** 18 arrivals in 6 days. */
  private static final String COUNTS = "time,cases 1,3 2,5 4,4 6,6";

  private static final String BETA = "prior beta ~ uniform(0.2, 3)\n";

  private static void assertNote(String part, List<String> notes) {
    assertTrue(notes.stream().anyMatch(note -> note.contains(part)), notes.toString());
  }

  @Test
  void profileIntervalIsWhereTheDevianceIsChiSquare() {
    Fit fit = of(ARRIVALS + "prior rate ~ gamma(50, 100)", COUNTS).maximise();
    Fit.Estimate rate = fit.estimates().get(0);
    assertEquals(3, rate.value(), 1e-3);
    assertTrue(rate.lower() < 3 && rate.upper() > 3);
    for (double end : new double[] {rate.lower(), rate.upper()}) {
      assertEquals(3.841459, 2 * (18 * Math.log(3 / end) + 6 * (end - 3)), 1e-4);
    }
    assertEquals(List.of(), fit.notes());
  }

  @Test
  void posteriorIsTheConjugateOne() {
    Posterior posterior = of(ARRIVALS + "prior rate ~ gamma(2, 4)", COUNTS).posterior();
    assertMarginal(2, Math.sqrt(20) / 10, posterior.marginals().get(0));
    assertEquals(List.of(), posterior.notes());
  }

  /**
   * Each person is there at time 1 with probability 1/2, and 7 are, so the others are Poisson(5).
   */
  @Test
  void wholeNumberInTheInitialStateIsSampled() {
    Posterior posterior =
        of(
                "compartment X = seeded; parameter seeded = 10; prior seeded ~ poisson(10); X -> @ log(2) * X; observe y ~ binomial(X, 1)",
                "time,y 1,7")
            .method(Method.DIRECT)
            .particles(40)
            .posterior();
    assertMarginal(12, Math.sqrt(5), posterior.marginals().get(0));
  }

  @Test
  void fractionInTheInitialStateIsExplained() {
    Inference inference =
        of(
            "compartment X = seeded; parameter seeded = 3; prior seeded ~ uniform(1, 9); observe y ~ poisson(X)",
            "time,y 1,4");
    assertEquals(4, inference.maximise().estimates().get(0).value(), 1e-3);
    assertNote(
        "round(",
        List.of(
            assertThrows(ModelException.class, inference.method(Method.DIRECT)::posterior)
                .getMessage()));
  }

  @Test
  void particleMcmcGivesTheExactPosterior() {
    Posterior posterior =
        of(SMALL_CHAIN + BETA + "prior rho ~ uniform(0.2, 1)", SMALL_DATA)
            .method(Method.DIRECT)
            .posterior();
    assertMarginal(1.304786, 0.429662, posterior.marginals().get(0));
    assertMarginal(0.724478, 0.141752, posterior.marginals().get(1));
    assertEquals(List.of(), posterior.notes());
  }

  /**
   * A filter's sd is 0.03. Over the slopes of the profile at its ends, 9 and 3, Z of those are 0.02
   * and 0.05.
   */
  @Test
  void iteratedFilteringFindsTheMaximumFromAfar() {
    Fit fit =
        of(SMALL_CHAIN.replace("beta = 1.2", "beta = 2.8") + BETA, SMALL_DATA)
            .method(Method.DIRECT)
            .maximise();
    Fit.Estimate beta = fit.estimates().get(0);
    assertEquals(-9.898643, fit.logLikelihood(), Z * 0.03);
    assertEquals(1.20454, beta.value(), 0.1);
    assertEquals(0.60156, beta.lower(), 0.02);
    assertEquals(2.16686, beta.upper(), 0.05);
  }

  @Test
  void whatTheDataCannotTellApartIsNoted() {
    Fit fit =
        of(
                "compartment X; parameter a = 2, b = 1; prior a ~ uniform(1, 5); prior b ~ uniform(0.01, 10); arrival: -> X @ a / b; observe cases ~ poisson(arrival)",
                COUNTS)
            .maximise();
    assertEquals(1, fit.estimates().get(0).lower());
    assertEquals(5, fit.estimates().get(0).upper());
    assertNote("'a'", fit.notes());
  }

  @Test
  void maximumOnAnEdgeIsNoted() {
    Fit fit = of(ARRIVALS + "prior rate ~ uniform(0, 2.5)", COUNTS).maximise();
    assertEquals(2.5, fit.estimates().get(0).value(), 1e-6);
    assertNote("edge", fit.notes());
  }

  /** The likelihood of no arrivals, exp(-rate), on a flat prior leaves an exponential. */
  @Test
  void pointsWhereTheModelFailsAreRejectedAndCounted() {
    Posterior posterior =
        of(ARRIVALS + "prior rate ~ uniform(-30, 30)", "time,cases 1,0").posterior();
    Posterior.Marginal rate = posterior.marginals().get(0);
    assertEquals(1, rate.mean(), Z / Math.sqrt(rate.effectiveSize()));
    assertNote("the model failed at", posterior.notes());
  }

  @Test
  void shortChainsSayThatTheyHaveNotConverged() {
    assertNote(
        "not converged",
        of(ARRIVALS + "prior rate ~ gamma(2, 4)", COUNTS).iterations(20).posterior().notes());
  }

  @Test
  void threadsChangeNothing() {
    Inference inference =
        of(SMALL_CHAIN + BETA, SMALL_DATA)
            .method(Method.TAU_LEAP)
            .step(1)
            .particles(20)
            .iterations(100);
    assertEquals(
        inference.threads(1).posterior().marginals(), inference.threads(3).posterior().marginals());
  }

  @Test
  void cancellingKeepsTheDrawsSoFar() {
    AtomicLong asked = new AtomicLong();
    Posterior posterior =
        of(ARRIVALS + "prior rate ~ gamma(2, 4)", COUNTS)
            .iterations(10_000_000)
            .cancelWhen(() -> asked.incrementAndGet() > 60_000)
            .posterior();
    assertMarginal(2, Math.sqrt(20) / 10, posterior.marginals().get(0));
    assertNote("stopped early", posterior.notes());
  }

  /**
   * An autoregression with coefficient a has (1 - a) / (1 + a) effective draws for each. The
   * estimate's sd is about 3%.
   */
  @Test
  void diagnosticsMatchAnAutoregression() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] chains = new double[4][];
    Arrays.setAll(
        chains,
        i ->
            DoubleStream.iterate(0, x -> 0.8 * x + 0.6 * random.nextGaussian())
                .limit(20_000)
                .toArray());
    assertEquals(1, new Chains(chains).effectiveSize() / (80_000 / 9.0), Z * 0.03);
    assertEquals(1, new Chains(chains).rhat(), 0.005);
    Arrays.setAll(chains[0], i -> chains[0][i] + 1);
    assertEquals(Math.sqrt(1 + 1.5 / 7), new Chains(chains).rhat(), 0.03);
  }
}
