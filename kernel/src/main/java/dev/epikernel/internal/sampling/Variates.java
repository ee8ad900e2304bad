package dev.epikernel.internal.sampling;

import dev.epikernel.internal.lanes.Elementary;
import dev.epikernel.model.Distribution;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Draws from any {@link Distribution}, with arguments that differ from draw to draw and without
 * allocating. Owned by one thread.
 */
public final class Variates {
  /** Up to this mean, inversion is quicker than splitting the draw. */
  private static final double LARGEST_INVERTED_MEAN = 400;

  private final UniformRandomProvider random;
  private final ContinuousSampler normal;
  private final ContinuousSampler exponential;

  public Variates(UniformRandomProvider random) {
    this.random = random;
    normal = ZigguratSampler.NormalizedGaussian.of(random);
    exponential = ZigguratSampler.Exponential.of(random);
  }

  /** The distribution must admit the arguments. */
  public double draw(Distribution distribution, double a, double b) {
    return switch (distribution) {
      case UNIFORM -> a + (b - a) * uniform();
      case NORMAL -> a + b * normal.sample();
      case LOGNORMAL -> Elementary.exp(a + b * normal.sample());
      case GAMMA -> gamma(a) / b;
      case BETA -> beta(a, b);
      case EXPONENTIAL -> exponential.sample() / a;
      case POISSON -> poisson(a);
      case BINOMIAL -> binomial(a, b);
      case NEGBIN -> poisson(a * (gamma(b) / b));
    };
  }

  private double uniform() {
    return ((double) (random.nextLong() >>> 12) + 0.5) * 0x1p-52;
  }

  /**
   * Marsaglia and Tsang's method (ACM TOMS 26, 2000). The library's is made for one shape, and
   * would be allocated at each draw.
   */
  private double gamma(double shape) {
    if (shape < 1) {
      return gamma(shape + 1) * Elementary.exp(-exponential.sample() / shape);
    }
    double d = shape - 1.0 / 3;
    while (true) {
      double x = normal.sample();
      double root = 1 + x / Math.sqrt(9 * d);
      double v = root * root * root;
      if (v > 0 && -exponential.sample() < x * x / 2 + d * (1 - v + Elementary.log(v))) {
        return d * v;
      }
    }
  }

  private double beta(double a, double b) {
    double x = gamma(a);
    double y = gamma(b);
    return x + y > 0 ? x / (x + y) : uniform() * (a + b) < a ? 1 : 0;
  }

  /** A large draw is split at an arrival time (Knuth, Seminumerical Algorithms, 3.4.1). */
  private double poisson(double mean) {
    if (mean <= LARGEST_INVERTED_MEAN) {
      return mean == 0 ? 0 : ExactQuantile.of(uniform(), Double.POSITIVE_INFINITY, 0, mean);
    }
    double arrivals = Math.floor(mean * 0.875);
    double time = gamma(arrivals);
    return time < mean ? arrivals + poisson(mean - time) : binomial(arrivals - 1, mean / time);
  }

  private double binomial(double trials, double chance) {
    if (chance > 0.5) {
      return trials - binomial(trials, 1 - chance);
    }
    if (trials * chance <= LARGEST_INVERTED_MEAN) {
      return trials * chance == 0
          ? 0
          : ExactQuantile.of(uniform(), trials, chance, trials * chance);
    }
    double half = Math.floor(trials / 2) + 1;
    double median = beta(half, trials + 1 - half);
    return median >= chance
        ? binomial(half - 1, chance / median)
        : half + binomial(trials - half, (chance - median) / (1 - median));
  }
}
