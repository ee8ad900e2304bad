package dev.epikernel.inference;

import dev.epikernel.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws from a posterior, in several chains. Immutable. */
public final class Posterior {
  private static final double MOST_RHAT = 1.01;
  private static final double LEAST_EFFECTIVE_SIZE = 400;
  private static final int MOST_KEPT_IN_CHAIN = 1000;

  /**
   * One parameter, over all iterations.
   *
   * @param lower the 2.5% quantile
   * @param upper the 97.5% quantile
   */
  public record Marginal(
      String name,
      double mean,
      double sd,
      double lower,
      double upper,
      double effectiveSize,
      double rhat) {
    /** Whether R-hat is at most 1.01, and the effective sample size at least 400. */
    public boolean hasConverged() {
      return rhat <= MOST_RHAT && effectiveSize >= LEAST_EFFECTIVE_SIZE;
    }
  }

  private final List<Marginal> marginals = new ArrayList<>();
  private final Sweep draws;
  private final int chains;
  private final int particles;
  private final List<String> notes;

  /** The values are by chain, iteration and parameter. */
  Posterior(List<String> names, double[][][] values, int particles, List<String> remarks) {
    this.particles = particles;
    chains = values.length;
    for (int i = 0; i < names.size(); i++) {
      int parameter = i;
      double[][] own =
          Stream.of(values)
              .map(chain -> Stream.of(chain).mapToDouble(draw -> draw[parameter]).toArray())
              .toArray(double[][]::new);
      double[] sorted = Stream.of(own).flatMapToDouble(DoubleStream::of).sorted().toArray();
      Chains mixing = new Chains(own);
      marginals.add(
          new Marginal(
              names.get(i),
              Chains.mean(sorted),
              Math.sqrt(Chains.variance(sorted)),
              sorted[(int) (0.025 * sorted.length)],
              sorted[(int) (0.975 * sorted.length)],
              mixing.effectiveSize(),
              mixing.rhat()));
    }
    int length = values[0].length;
    int kept = Math.min(length, MOST_KEPT_IN_CHAIN);
    draws =
        Sweep.table(
            names,
            IntStream.range(0, kept * chains)
                .mapToObj(
                    row -> values[row % chains][(int) ((long) (row / chains) * length / kept)])
                .toArray(double[][]::new));
    String stuck =
        marginals.stream()
            .filter(own -> !own.hasConverged())
            .map(Marginal::name)
            .collect(Collectors.joining(", "));
    notes =
        Stream.concat(
                Stream.of(
                        "the chains have not converged for "
                            + stuck
                            + " (R-hat above 1.01, or fewer than 400 effective draws), so do not rely on these figures;"
                            + " run more --iterations, or look for parameters that the data cannot tell apart")
                    .filter(note -> !stuck.isEmpty()),
                remarks.stream())
            .toList();
  }

  /** The parameters, in the order of the model's priors. */
  public List<Marginal> marginals() {
    return List.copyOf(marginals);
  }

  /**
   * Up to 1,000 evenly spaced draws of each chain, which take turns: row r is of chain r modulo
   * {@link #chains}.
   */
  public Sweep draws() {
    return draws;
  }

  /** The number of chains. */
  public int chains() {
    return chains;
  }

  /** The particles of each filter, whether given or tuned; 1 under a deterministic method. */
  public int particles() {
    return particles;
  }

  /** What the user should know before trusting it: first of all, that it has not converged. */
  public List<String> notes() {
    return notes;
  }
}
