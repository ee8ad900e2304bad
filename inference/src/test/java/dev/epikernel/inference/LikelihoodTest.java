package dev.epikernel.inference;

import static dev.epikernel.inference.Cases.*;
import static org.junit.jupiter.api.Assertions.*;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.State;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.model.Distribution;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.ExponentialDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.PascalDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LikelihoodTest {
  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "REJECTION", "NEXT_REACTION"})
  void filterGivesTheExactLikelihood(Method method) {
    Likelihood found =
        of(SMALL_CHAIN, SMALL_DATA).method(method).particles(2000).repeats(40).likelihood();
    assertTrue(found.standardError() < 0.02);
    assertEquals(-9.89871113, found.value(), Z * found.standardError());
    assertArrayEquals(
        new double[] {
          -1.439719, -1.974588, -1.894573, 0, -1.393776, -1.054975, -0.533523, -1.607558
        },
        found.byRow().stream().mapToDouble(Double::doubleValue).toArray(),
        Z * found.standardError());
  }

  @Test
  void leapsGiveTheLikelihoodOfTheirOwnChain() {
    Likelihood found =
        of(SMALL_CHAIN, SMALL_DATA)
            .method(Method.TAU_LEAP)
            .step(0.25)
            .particles(2000)
            .repeats(40)
            .likelihood();
    assertEquals(-9.57829237, found.value(), Z * found.standardError());
  }

  /** The mean of the logarithms would be far lower. */
  @Test
  void smallFiltersAverageWithoutBias() {
    Likelihood found =
        of(SMALL_CHAIN, SMALL_DATA).method(Method.DIRECT).particles(10).repeats(8000).likelihood();
    assertTrue(found.standardError() < 0.03);
    assertEquals(-9.89871113, found.value(), Z * found.standardError());
  }

  /**
   * Thinned Poisson arrivals are Poisson, whatever cuts the steps and whichever rate an
   * intervention sets.
   */
  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "REJECTION", "TAU_LEAP"})
  void unevenRowsAndInterventionsAreFollowed(Method method) {
    Inference inference =
        of(
                "compartment X; parameter rate = 4; arrival: -> X @ rate; at 1.5: rate = 8; observe cases ~ binomial(arrival, 0.5)",
                "time,cases 2.35,7 0.3,1 1,NA 2.5,0")
            .method(method)
            .particles(1000)
            .repeats(40);
    Likelihood found = (method.isStepped() ? inference.step(1) : inference).likelihood();
    assertEquals(
        poisson(1, 0.6) + poisson(7, 1 + 3.4) + poisson(0, 0.6),
        found.value(),
        Z * found.standardError());
  }

  private static double poisson(int count, double mean) {
    return PoissonDistribution.of(mean).logProbability(count);
  }

  @ParameterizedTest
  @EnumSource(names = {"ODE", "RK4", "MEAN_FIELD"})
  void deterministicLikelihoodIsExact(Method method) {
    Inference inference = of(ARRIVALS, "time,CASES,other 0.7,1,x 2,,y 3.1,4,z").method(method);
    Likelihood found = (method.isStepped() ? inference.step(0.5) : inference).likelihood();
    assertEquals(poisson(1, 1.4) + poisson(4, 2.2), found.value(), 1e-10);
    assertEquals(0, found.standardError());
  }

  @Test
  void strataAndDatesAreMatched() {
    String model =
        "start 2020-02-27; dimension age = young, old; compartment X[age]; arrival: -> X[age] @ age; observe cases[age] ~ poisson(arrival[age])";
    assertEquals(
        poisson(1, 3) + poisson(9, 6) + poisson(15, 14),
        of(model, "date,cases[old],cases[young] 2020-03-01,9,1 2020-03-08,15,NA")
            .likelihood()
            .value(),
        1e-10);
  }

  @Property(seed = "1", tries = 300)
  void densitiesAreThoseOfCommonsStatistics(
      @ForAll @IntRange(min = 1, max = 300) int x,
      @ForAll @DoubleRange(min = 0.01, max = 0.99) double p,
      @ForAll @IntRange(min = 1, max = 50) int size) {
    double mean = size * (1 - p) / p;
    assertClose(poisson(x, mean), Densities.log(Distribution.POISSON, x, mean, mean));
    assertClose(
        PascalDistribution.of(size, p).logProbability(x),
        Densities.log(Distribution.NEGBIN, x, mean, size));
    assertClose(
        BinomialDistribution.of(x + size, p).logProbability(x),
        Densities.log(Distribution.BINOMIAL, x, x + size, p));
    assertClose(
        NormalDistribution.of(mean, size).logDensity(x),
        Densities.log(Distribution.NORMAL, x, mean, size));
    assertClose(
        LogNormalDistribution.of(p, size).logDensity(x),
        Densities.log(Distribution.LOGNORMAL, x, p, size));
    assertClose(
        GammaDistribution.of(size, 1 / p).logDensity(x),
        Densities.log(Distribution.GAMMA, x, size, p));
    assertClose(
        BetaDistribution.of(size, x).logDensity(p), Densities.log(Distribution.BETA, p, size, x));
    assertClose(
        ExponentialDistribution.of(1 / p).logDensity(x),
        Densities.log(Distribution.EXPONENTIAL, x, p, p));
  }

  private static void assertClose(double expected, double found) {
    assertEquals(expected, found, 1e-10 * (1 + Math.abs(expected)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"poisson(X)", "negbin(X, 3)", "binomial(X, 0.5)", "binomial(4, X)"})
  void noReportIsCertainWhenNoneIsExpected(String distribution) {
    assertEquals(
        0,
        of("compartment X; observe y ~ " + distribution, "time,y 1,0")
            .method(Method.DIRECT)
            .particles(3)
            .likelihood()
            .value(),
        0);
  }

  @Test
  void tinyWeightsDoNotUnderflow() {
    assertEquals(
        -5000,
        of("compartment X = 5000; observe y ~ poisson(X)", "time,y 1,0")
            .method(Method.DIRECT)
            .particles(9)
            .likelihood()
            .value(),
        1e-9);
  }

  @Test
  void impossibleRowIsNamed() {
    Likelihood found =
        of(SMALL_CHAIN, "time,cases 1,1 2,24 3,0")
            .method(Method.DIRECT)
            .particles(100)
            .likelihood();
    assertEquals(Double.NEGATIVE_INFINITY, found.value());
    assertTrue(
        found.notes().get(0).matches(".*csv.* 3\\b.*none of 100 particles.*"),
        found.notes().get(0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      time,cases 1,1 2,-1 | 3 | whole number
      time,cases 1,1.5 | 2 | whole number
      time,cases 1,1 2,1 1,3 | 4 | already given
      time,cases -1,1 | 2 | before the model's start
      time,cases 0,1 1,1 | 2 | interval is empty
      time,deaths 1,1 | 'cases' | time, deaths
      """)
  void badDataNameThePlaceAndTheCause(String data, String place, String cause) {
    String message =
        assertThrows(ModelException.class, () -> of(ARRIVALS, data))
            .getMessage()
            .replaceFirst("^\\S*\\.csv", "");
    assertTrue(message.contains(place) && message.contains(cause), message);
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "TAU_LEAP"})
  void threadsChangeNothing(Method method) {
    Inference inference = of(SMALL_CHAIN, SMALL_DATA).method(method).particles(200);
    assertEquals(inference.threads(1).likelihood(), inference.threads(3).likelihood());
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "TAU_LEAP"})
  void runAllocatesNothing(Method method) {
    Model model = Model.parse(SMALL_CHAIN);
    Filter filter =
        new Filter(
            new Problem(
                model,
                read(model, SMALL_DATA),
                method,
                OptionalDouble.empty(),
                OptionalDouble.empty(),
                Backend.SCALAR),
            500);
    ThreadMXBean meter = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int seed = 0; seed < 20; seed++) {
      long before = meter.getCurrentThreadAllocatedBytes();
      assertTrue(Double.isFinite(filter.run(seed, Filter.Passenger.NONE)));
      least = Math.min(least, meter.getCurrentThreadAllocatedBytes() - before);
    }
    assertEquals(0, least);
  }

  @Test
  void forecastGoesOnFromTheFilteredState() {
    int count = 100_000;
    Model model = Model.parse(SMALL_CHAIN);
    Summary summary =
        Ensemble.of(model)
            .from(
                of(SMALL_CHAIN, SMALL_DATA)
                    .method(Method.DIRECT)
                    .particles(4 * count)
                    .filteredStates(count))
            .replicates(count)
            .seed(2)
            .times(8, 10)
            .record("S", "I", "cases")
            .summary();
    // Particles that share an ancestor count as one, which allows for a quarter as many.
    double root = Math.sqrt(count / 4.0);
    assertEquals(2.357104, summary.at(0, "S").mean(), Z * summary.at(0, "S").sd() / root);
    assertEquals(4.268726, summary.at(0, "I").mean(), Z * summary.at(0, "I").sd() / root);
    assertEquals(0.386500, summary.last("cases").mean(), Z * summary.last("cases").sd() / root);
  }

  @Test
  void forecastKeepsEachDrawAndWhatHasBeenApplied() {
    String text = ARRIVALS + "when X > 1: rate = 2 * rate; at 1: X = X + 100; at 6: X = X + 1000";
    List<State> states =
        of(text, "time,cases 5,9")
            .filteredStates(2, Sweep.table(List.of("rate"), new double[][] {{2}, {4}}));
    List<Double> ends = new ArrayList<>();
    Ensemble.of(model(text))
        .method(Method.ODE)
        .from(states)
        .replicates(2)
        .times(7)
        .paths(path -> ends.add(path.last("X")));
    assertEquals(1101 + 4 * 6.5, ends.get(0), 1e-6);
    assertEquals(1101 + 8 * 6.75, ends.get(1), 1e-6);
  }
}
