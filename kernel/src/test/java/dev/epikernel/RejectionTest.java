package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Rates that are hard to bound, against the stationary distributions of birth-death chains. */
class RejectionTest {
  /**
   * Births at a rate, and deaths at X: the chance of x + 1 is that of x times the rate over x + 1.
   */
  private static void assertStationary(String births, DoubleUnaryOperator rate) {
    double[] cumulative = new double[400];
    double weight = 1;
    for (int x = 0; x < cumulative.length; x++) {
      cumulative[x] = weight + (x > 0 ? cumulative[x - 1] : 0);
      weight *= weight > 0 ? rate.applyAsDouble(x) / (x + 1) : 0;
      weight = Double.isNaN(weight) ? 0 : weight;
    }
    Ensemble run =
        Runs.ensemble(Method.REJECTION, "compartment X, Y; -> X @ " + births + "; X -> Y @ X")
            .times(25)
            .replicates(6000);
    Chance.assertCdf(
        x -> cumulative[(int) x] / cumulative[cumulative.length - 1], Runs.last(run, "X"));
  }

  @Test
  void ratesThatAreNotMonotone() {
    assertStationary("12 + 8 * sin(X)", x -> 12 + 8 * Math.sin(x));
    assertStationary(
        "4 + 20 * exp(-(X - 9)^2 / 8)", x -> 4 + 20 * Math.exp(-(x - 9) * (x - 9) / 8));
    assertStationary(
        "if(X == 6, 30, 5 + abs(X - 4) / 4)", x -> x == 6 ? 30 : 5 + Math.abs(x - 4) / 4);
  }

  @Test
  void ratesThatAreNegativeInfiniteOrUndefinedElsewhereInTheirBox() {
    assertStationary("3 * (12 - X)", x -> 3 * (12 - x));
    assertStationary("6 * sqrt(10 - X)", x -> 6 * Math.sqrt(10 - x));
    assertStationary("5 + 2 / abs(X - 5.5)", x -> 5 + 2 / Math.abs(x - 5.5));
    assertStationary("if(X > 3, 6 + log(X - 3), 8)", x -> x > 3 ? 6 + Math.log(x - 3) : 8);
  }

  @Test
  @Timeout(20)
  void stateWithNoRateEndsTheRunThoughItsBoxHasOne() {
    Ensemble run =
        Runs.ensemble(Method.REJECTION, "compartment X = 900; X -> @ if(X > 500, 1000 * X, 0)")
            .times(1e12)
            .replicates(10);
    assertEquals(500, run.summary().last("X").mean());
  }

  @Test
  void rateIsReportedAtTheFirstStateInWhichItIsBad() {
    Runs.assertFails(
        SimulationException.class,
        () ->
            Runs.ensemble(
                    Method.REJECTION,
                    "compartment X = 900, Y; X -> @ X; bad: -> Y @ 1e-9 * (X - 500.5)")
                .times(5)
                .summary(),
        "'bad'",
        "X = 500,");
  }

  /**
   * Each of 40 independent queues is Poisson, so the arrivals that they drive have a known mean.
   */
  @Test
  void longSumsOfBothSignsKeepTheirBounds() {
    String model =
        "dimension g = 1..40; compartment X[g], Y; -> X[g] @ g; X[g] -> @ X[g]; -> Y @ 30 + sum(k in g, (k - 10.5) * X[k]) / 100";
    double drive = IntStream.rangeClosed(1, 40).mapToDouble(k -> (k - 10.5) * k / 100).sum();
    Chance.assertMean(
        60 + drive * (1 + Math.exp(-2)),
        Runs.ensemble(Method.REJECTION, model).times(2).record("Y").replicates(2000).summary(),
        0,
        "Y");
  }

  @Property(tries = 12, seed = "1")
  void randomModelsHaveTheMeansOfTheDirectMethod(@ForAll long seed) {
    Model model = Runs.random(seed, 5, 14);
    Summary direct = Runs.ensemble(Method.DIRECT, model).times(0.5).replicates(4000).summary();
    Summary rejection =
        Runs.ensemble(Method.REJECTION, model).times(0.5).seed(1).replicates(4000).summary();
    for (String name : direct.variables()) {
      Chance.assertMean(
          direct.last(name).mean(),
          Math.hypot(direct.last(name).sd(), rejection.last(name).sd()),
          4000,
          rejection.last(name).mean());
    }
  }

  @Test
  void defaultMethodFollowsFromTheModelAlone() {
    Model patches =
        Runs.model("dimension k = 1..100; compartment I[k] = 3; I[k] -> @ I[k]; until 1");
    assertEquals(Method.DIRECT, Ensemble.of(Catalogue.load("seiqr-covid")).replicates(1).method());
    assertEquals(Method.REJECTION, Ensemble.of(patches).replicates(1_000_000).method());
    assertArrayEquals(
        Runs.all(Runs.ensemble(Method.REJECTION, patches).replicates(3)),
        Runs.all(Runs.ensemble(Method.EXACT, patches).replicates(3)));
  }
}
