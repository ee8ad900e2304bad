package dev.epikernel.inference;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.random.RandomGenerator;
import org.hipparchus.random.Well19937c;

/**
 * Warms chains up, tuning their proposal and their particles, and then runs them until they have
 * converged.
 */
final class PosteriorSampler {
  private static final int CHAINS = 4;
  private static final int WINDOWS = 5;
  private static final int MOST_ROUNDS = 20;

  /**
   * Of a filter's log-likelihood. Near 1 the most is learnt in a given time (Doucet et al.,
   * Biometrika 102, 2015).
   */
  private static final double MOST_VARIANCE = 0.8;

  private final Search search;
  private final int size;
  private final boolean noisy;
  private final OptionalInt givenParticles;
  private final long seed;
  private final List<String> notes = new ArrayList<>();
  private int particles = 1;

  PosteriorSampler(Search search, OptionalInt particles, long seed) {
    this.search = search;
    this.seed = seed;
    givenParticles = particles;
    size = search.unknowns.size();
    noisy = search.problem.method().isStochastic();
  }

  /** With a number of iterations, each chain takes just so many after its warm-up. */
  Posterior sample(OptionalInt iterations) {
    List<Metropolis> chains = start();
    RealMatrix shape = warmUp(chains);
    int steps = iterations.orElse((noisy ? 1000 : 4000) * Math.max(1, (size + 1) / 2));
    try {
      for (int round = 0;
          round < (iterations.isPresent() ? 1 : MOST_ROUNDS)
              && (round == 0 || !isEnough(summarise(chains)));
          round++) {
        search.workers.expect((long) CHAINS * steps);
        search.workers.map(CHAINS, i -> chains.get(i).run(shape, steps, false));
      }
    } catch (CancellationException e) {
      if (chains.stream().mapToInt(chain -> chain.draws.size()).sum() < 8) {
        throw e;
      }
      notes.add("the fit was stopped early; these are the draws so far");
    }
    notes.addAll(search.notes());
    return summarise(chains);
  }

  private boolean isEnough(Posterior posterior) {
    return posterior.marginals().stream()
        .noneMatch(own -> own.rhat() > 1.005 || own.effectiveSize() < (noisy ? 1500 : 4000));
  }

  /** Chains that were stopped are cut to one length; one that has hardly begun is left out. */
  private Posterior summarise(List<Metropolis> chains) {
    int longest = chains.stream().mapToInt(chain -> chain.draws.size()).max().orElseThrow();
    List<Metropolis> kept =
        chains.stream().filter(chain -> 2 * chain.draws.size() >= longest).toList();
    int length = kept.stream().mapToInt(chain -> chain.draws.size()).min().orElseThrow();
    return new Posterior(
        search.unknowns.names,
        kept.stream()
            .map(
                chain ->
                    chain.draws.stream()
                        .limit(length)
                        .map(search.unknowns::values)
                        .toArray(double[][]::new))
            .toArray(double[][][]::new),
        particles,
        notes);
  }

  /** Each chain climbs from a start of its own, so that R-hat shows several modes. */
  private List<Metropolis> start() {
    List<Optimum> tops =
        search.workers.map(
            CHAINS,
            number -> {
              RandomGenerator random = new Well19937c(Workers.seed(seed, -1 - number));
              Filter filter = new Filter(search.problem, 2000);
              ToDoubleFunction<double[]> height =
                  point ->
                      search.unknowns.logPrior(point)
                          + search.logLikelihood(filter, point, random.nextLong());
              double[] start = search.start(number, random);
              if (!noisy) {
                return Simplex.maximise(height, start, Optimum.NONE_FIXED);
              }
              double[] climbed =
                  new IteratedFilter(search, 500, random).climb(start, Optimum.NONE_FIXED, 15, 0.5);
              return Optimum.best(
                  List.of(
                      new Optimum(start, height.applyAsDouble(start)),
                      new Optimum(climbed, height.applyAsDouble(climbed))));
            });
    Optimum best = Optimum.best(tops);
    if (best.value == Double.NEGATIVE_INFINITY) {
      throw search.nowhere();
    }
    // A mode this far below the best holds no share of the posterior.
    return IntStream.range(0, CHAINS)
        .mapToObj(
            i ->
                new Metropolis(
                    search,
                    new Well19937c(Workers.seed(seed, i)),
                    (tops.get(i).value > best.value - 30 ? tops.get(i) : best).point))
        .toList();
  }

  private RealMatrix warmUp(List<Metropolis> chains) {
    RealMatrix covariance = MatrixUtils.createRealIdentityMatrix(size).scalarMultiply(0.01);
    int first = (noisy ? 20 : 40) * (size + 1);
    search.workers.expect((long) CHAINS * first * ((1 << WINDOWS) - 1));
    for (int window = 0; window < WINDOWS; window++) {
      if (window % 3 == 0) {
        particles = noisy ? givenParticles.orElseGet(() -> tuneParticles(chains)) : 1;
        chains.forEach(chain -> chain.useParticles(particles));
      }
      RealMatrix shape = factor(covariance);
      int steps = first << window;
      // A noisy chain sticks whatever its scale, which would shrink without end.
      boolean adapts = !noisy || window < 2;
      search.workers.map(CHAINS, i -> chains.get(i).run(shape, steps, adapts));
      covariance = covariance(chains).scalarMultiply(0.99).add(covariance.scalarMultiply(0.01));
      chains.forEach(chain -> chain.draws.clear());
    }
    return factor(covariance);
  }

  private static RealMatrix factor(RealMatrix covariance) {
    return new CholeskyDecomposition(covariance, 1e-6, 0).getL();
  }

  /** Within the chains, pooled. */
  private RealMatrix covariance(List<Metropolis> chains) {
    double[][] sums = new double[size][size];
    for (Metropolis chain : chains) {
      double[] means =
          IntStream.range(0, size)
              .mapToDouble(
                  i -> chain.draws.stream().mapToDouble(draw -> draw[i]).average().orElseThrow())
              .toArray();
      for (double[] draw : chain.draws) {
        for (int i = 0; i < size * size; i++) {
          sums[i / size][i % size] +=
              (draw[i / size] - means[i / size])
                  * (draw[i % size] - means[i % size])
                  / (CHAINS * chain.draws.size());
        }
      }
    }
    return MatrixUtils.createRealMatrix(sums);
  }

  private int tuneParticles(List<Metropolis> chains) {
    return Particles.fewest(
        MOST_VARIANCE,
        count -> {
          List<Double> variances =
              search.workers.map(
                  CHAINS,
                  number -> {
                    Filter filter = new Filter(search.problem, count);
                    return Particles.variance(
                        Workers.seed(seed, (long) CHAINS * count + number),
                        own -> search.logLikelihood(filter, chains.get(number).point(), own));
                  });
          return variances.stream().sorted().toList().get(CHAINS / 2);
        });
  }
}
