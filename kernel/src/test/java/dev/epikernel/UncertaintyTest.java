package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.ExponentialDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.PascalDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.apache.commons.statistics.distribution.UniformContinuousDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Draws of parameters, and differences between scenarios. */
class UncertaintyTest {
  private static final String ARRIVALS =
      "compartment X; parameter k = 1, m = 1; prior k ~ gamma(3, 0.5); -> X @ k * m; until 2";

  /** A Poisson count whose mean is gamma distributed is negative binomial. */
  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "REJECTION", "TAU_LEAP"})
  void pooledRunsAreThePoissonGammaMixture(Method method) {
    Ensemble run =
        Runs.stepped(Runs.ensemble(method, ARRIVALS), method, 1)
            .drawPriors()
            .times(2)
            .replicates(30_000);
    Chance.assertDistribution(PascalDistribution.of(3, 0.2), Runs.last(run, "X"));
    Chance.assertMean(12, run.summary(), 0, "X");
  }

  private static double[] drawn(String prior) {
    return Runs.last(
        Runs.ensemble(
                Method.RK4,
                "compartment X; parameter p = 1, q = 1; prior q ~ gamma(4, 2); prior p ~ " + prior)
            .step(1)
            .drawPriors()
            .times(0)
            .record("p")
            .replicates(20_000),
        "p");
  }

  private static void assertFollows(ContinuousDistribution expected, String prior) {
    Chance.assertCdf(
        bin -> (bin + 1) / 50,
        DoubleStream.of(drawn(prior))
            .map(value -> Math.floor(50 * expected.cumulativeProbability(value)))
            .toArray());
  }

  @Test
  void priorsTakeTheArgumentsOfR() {
    assertFollows(UniformContinuousDistribution.of(-1, 4), "uniform(-1, 4)");
    assertFollows(NormalDistribution.of(2, 3), "normal(2, 3)");
    assertFollows(LogNormalDistribution.of(-1, 0.4), "lognormal(-1, 0.4)");
    assertFollows(GammaDistribution.of(0.3, 0.5), "gamma(0.3, 2)");
    assertFollows(BetaDistribution.of(2, 5), "beta(2, 5)");
    assertFollows(ExponentialDistribution.of(0.25), "exponential(4)");
    Chance.assertDistribution(PoissonDistribution.of(3), drawn("poisson(3)"));
    Chance.assertDistribution(PoissonDistribution.of(5000), drawn("poisson(5000)"));
    Chance.assertDistribution(BinomialDistribution.of(9, 0.8), drawn("binomial(9, 0.8)"));
    Chance.assertDistribution(BinomialDistribution.of(40_000, 0.3), drawn("binomial(40000, 0.3)"));
    Chance.assertDistribution(PascalDistribution.of(2, 0.2), drawn("negbin(8, 2)"));
    Chance.assertDistribution(PascalDistribution.of(4, 2.0 / 3), drawn("poisson(q)"));
  }

  @Test
  void drawsDependOnTheSeedAndReplicateAloneAndAllocateNothing() {
    Ensemble run = Runs.ensemble(Method.ODE, ARRIVALS).drawPriors().times(2);
    double[] all = Runs.last(run.threads(3), "X");
    assertEquals(1000, all.length);
    assertArrayEquals(
        Arrays.copyOfRange(all, 500, 1000), Runs.last(run.copy().threads(1).shard(2, 2), "X"));
    ThreadMXBean meter = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long[] bytes =
        IntStream.of(10_000, 10_000, 110_000)
            .mapToLong(
                replicates -> {
                  long before = meter.getCurrentThreadAllocatedBytes();
                  run.threads(1).replicates(replicates).paths(path -> {});
                  return meter.getCurrentThreadAllocatedBytes() - before;
                })
            .toArray();
    assertEquals(0, (bytes[2] - bytes[1]) / 1e5, 0.5);
  }

  @Test
  void tableOfDrawsGoesRoundAndSweptValuesHold(@TempDir Path folder) throws IOException {
    Model model = Runs.model(ARRIVALS);
    List<String> notes = new ArrayList<>();
    Sweep rows =
        Sweep.readDraws(
            Files.writeString(folder.resolve("d.csv"), ".chain,k,lp__,m\n1,2,-3,9\n1,5,-4,9\n"),
            model,
            notes::add);
    assertArrayEquals(
        new double[] {4, 10, 4},
        Runs.last(
            Runs.ensemble(Method.ODE, model).draws(rows).sweep(Sweep.of("m", 1)).replicates(3),
            "X"),
        1e-9);
    assertTrue(notes.get(0).endsWith(".chain, lp__"), notes.get(0));
  }

  @ParameterizedTest
  @EnumSource
  void differencesHaveTheDifferenceOfTheMeansAndAreZeroForEqualScenarios(Method method) {
    Ensemble run =
        Runs.stepped(Runs.ensemble(method, ARRIVALS), method, 0.002)
            .drawPriors()
            .every(1)
            .replicates(301)
            .sweep(Sweep.of("m", 1, 3, 1))
            .threads(2);
    List<Summary> whole = new ArrayList<>();
    List<Summary> differences = new ArrayList<>();
    run.summaries(whole::add);
    run.differences(differences::add);
    assertEquals(
        whole.get(1).last("X").mean() - whole.get(0).last("X").mean(),
        differences.get(1).last("X").mean(),
        1e-9);
    assertEquals(301, differences.get(1).replicates());
    for (int same : new int[] {0, 2}) {
      assertArrayEquals(new double[15], Runs.all(differences.get(same)));
    }
  }

  @Test
  void differencesShareTheirDrawsUnderIndependentStreams() {
    Runs.ensemble(Method.ODE, ARRIVALS)
        .drawPriors()
        .every(1)
        .replicates(20)
        .sweep(Sweep.of("m", 1, 1))
        .streams(Streams.INDEPENDENT)
        .differences(summary -> assertArrayEquals(new double[15], Runs.all(summary)));
  }

  @Test
  void scenariosMayBeNumbered(@TempDir Path folder) throws IOException {
    Sweep sets =
        Sweep.read(
            Files.writeString(folder.resolve("s.csv"), "scenario,m\n1,5\n2,8\n"),
            Runs.model(ARRIVALS));
    assertEquals(List.of("m"), sets.names());
    assertEquals("2", sets.label(1, 0));
  }

  @Test
  void columnOfTextNamesTheScenariosInAGrid(@TempDir Path folder) throws IOException {
    Sweep grid =
        Sweep.read(
                Files.writeString(folder.resolve("s.csv"), "plan,m\nnone,1\n\"half, late\",0.5\n"))
            .by(Sweep.of("k", 1, 2, 3));
    assertEquals(List.of("none", "half, late"), List.of(grid.label(2, 0), grid.label(3, 0)));
    assertEquals(
        List.of("plan", "m", "k", "replicate", "time", "X"),
        ResultColumns.PATHS.of(Runs.ensemble(Method.ODE, ARRIVALS).sweep(grid)));
  }

  @Test
  void badPriorsAreNamed() {
    Runs.assertFails(ModelException.class, () -> drawn("normal(1, -1)"), "'p'", "normal(mean, sd)");
    Runs.assertFails(ModelException.class, () -> drawn("normal(p, 1)"), "circle");
    Runs.assertFails(ModelException.class, () -> drawn("cauchy(0, 1)"), "negbin(mean, size)");
    Runs.assertFails(
        ModelException.class,
        () ->
            Runs.ensemble(
                    Method.EXACT, "compartment I = n; parameter n = 1; prior n ~ uniform(1, 5)")
                .drawPriors()
                .times(1)
                .summary(),
        "whole number",
        "replicate 0");
  }
}
