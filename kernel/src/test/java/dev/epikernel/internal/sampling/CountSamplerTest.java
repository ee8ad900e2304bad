package dev.epikernel.internal.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Chance;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.lanes.Slot;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.DiscreteDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CountSamplerTest {
  private static final double POISSON = Double.POSITIVE_INFINITY;

  /** The sampler alone. Infinitely many trials ask for a Poisson draw, whose mean is then given. */
  private static final class Bench {
    final Graph graph = new Graph();
    final LaneCompiler compiler = new LaneCompiler(graph);
    final int words = graph.bitsSlots(ReplicateStream.WORDS);
    final CountSampler sampler = new CountSampler(graph, words, compiler);
    final List<Slot> slots = Stream.generate(() -> graph.slot(Pace.STEP)).limit(3).toList();
    final Routine routine;
    final Block block;

    Bench() {
      Procedure binomial = new Procedure(graph, true);
      binomial.set(
          slots.get(2),
          sampler.binomial(binomial, graph.load(slots.get(0)), graph.load(slots.get(1))));
      Procedure poisson = new Procedure(graph, true);
      poisson.set(slots.get(2), sampler.poisson(poisson, graph.load(slots.get(1))));
      routine = compiler.plain(binomial, poisson);
      block = new Block(compiler.finish(false));
      new ReplicateStream(block.bits(), words, block.lanes()).seed(1, 0);
    }

    /** A draw from the given uniform, or from the stream's if that is NaN. */
    double draw(double n, double p, double u) {
      block.set(slots.get(0), 0, n);
      block.set(slots.get(1), 0, p);
      int asking = n == POISSON ? 2 : 0;
      long large = routine.run(asking, block, 1, 1);
      if (!Double.isNaN(u)) {
        block.set(sampler.uniform, 0, u);
      }
      sampler.draw(block, 1, 1, large);
      routine.run(asking + 1, block, 1, 1);
      return block.get(slots.get(2), 0);
    }

    double[] draws(double n, double p) {
      return DoubleStream.generate(() -> draw(n, p, Double.NaN)).limit(100_000).toArray();
    }
  }

  private static final Bench BENCH = new Bench();

  /** Stronger than any test of frequencies: the draw steps up exactly where the true CDF does. */
  @Test
  void drawIsTheExactQuantile() {
    for (double mean : new double[] {0.3, 4, 9.99, 10, 10.6, 14, 21, 33, 60, 250, 4000, 1e5}) {
      for (double p : new double[] {0, 1e-4, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5}) {
        int n = p == 0 ? 0 : (int) Math.ceil(mean / p);
        DiscreteDistribution truth =
            p == 0 ? PoissonDistribution.of(mean) : BinomialDistribution.of(n, p);
        int stride = 1 + (int) Math.sqrt(mean) / 8;
        for (int k = truth.inverseCumulativeProbability(1e-15);
            k < truth.inverseSurvivalProbability(1e-11);
            k += stride) {
          double edge = truth.cumulativeProbability(k);
          double hair =
              Math.max(
                  1e-7 * Math.min(truth.probability(k), truth.probability(k + 1)), 1e-14 * edge);
          String where = "mean " + mean + ", p " + p;
          assertEquals(k, BENCH.draw(p == 0 ? POISSON : n, p == 0 ? mean : p, edge - hair), where);
          assertEquals(
              k + 1, BENCH.draw(p == 0 ? POISSON : n, p == 0 ? mean : p, edge + hair), where);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0.5",
    "7, 0.93",
    "19, 0.5",
    "20, 0.5",
    "20, 0.5000001",
    "21, 0.49",
    "1000, 0.00999",
    "1000, 0.01",
    "1000, 0.99",
    "1000, 0.9901",
    "1000000, 0.3",
    "2000000000, 1e-9",
    "2000000000, 0.5"
  })
  void binomialFrequencies(int n, double p) {
    Chance.assertDistribution(BinomialDistribution.of(n, p), BENCH.draws(n, p));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 1, 9.999, 10, 47.5, 1e4, 8.9e8, 9.1e8})
  void poissonFrequencies(double mean) {
    Chance.assertDistribution(PoissonDistribution.of(mean), BENCH.draws(POISSON, mean));
  }

  /** At these sizes the limits differ from the binomial by less than 1e-7. */
  @Test
  void largestCountsFollowTheirLimits() {
    Chance.assertDistribution(PoissonDistribution.of(3), BENCH.draws(0x1p53, 3 / 0x1p53));
    Chance.assertDistribution(
        PoissonDistribution.of(64),
        DoubleStream.of(BENCH.draws(0x1p53, 1 - 0x1p-47)).map(k -> 0x1p53 - k).toArray());
    double[] halves = BENCH.draws(0x1p53, 0.5);
    Chance.assertCdf(
        NormalDistribution.of(0x1p52, Math.sqrt(0x1p51))::cumulativeProbability, halves);
    Chance.assertShare(0.5, halves, k -> k % 2 == 0);
    Chance.assertCdf(
        NormalDistribution.of(6e15, Math.sqrt(6e15))::cumulativeProbability,
        BENCH.draws(POISSON, 6e15));
  }

  @Property(seed = "1")
  void drawsStayInRangeAtTheExtremes(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double n = Math.floor(Math.pow(2, 53 * Math.pow(random.nextDouble(), 3))) - 1;
    for (double u : new double[] {0x1p-53, random.nextDouble(), 1 - 0x1p-53}) {
      assertEquals(0, BENCH.draw(n, 0, u));
      assertEquals(n, BENCH.draw(n, 1, u));
      double k = BENCH.draw(n, random.nextDouble(), u);
      assertTrue(k >= 0 && k <= n && k == Math.rint(k), k + " of " + n);
    }
  }
}
