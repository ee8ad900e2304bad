package dev.epikernel.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.random.RandomGenerator;
import org.hipparchus.util.FastMath;

/**
 * One chain of random-walk Metropolis on the line. Where a filter estimates the likelihood, the
 * estimate at the current point is kept and never made again, which leaves the posterior exact
 * (Andrieu, Doucet and Holenstein, JRSS B 72, 2010).
 */
final class Metropolis {
  /** The share of proposals that the scale is steered to accept while it adapts. */
  private static final double ACCEPTANCE = 0.25;

  final List<double[]> draws = new ArrayList<>();
  private final Search search;
  private final RandomGenerator random;
  private Filter filter;
  private double[] point;
  private double height;

  Metropolis(Search search, RandomGenerator random, double[] start) {
    this.search = search;
    this.random = random;
    point = start;
  }

  double[] point() {
    return point;
  }

  /** Takes a new filter, which is for the warm-up only. */
  void useParticles(int particles) {
    filter = new Filter(search.problem, particles);
    height = height(point);
  }

  private double height(double[] at) {
    return search.unknowns.logPrior(at) + search.logLikelihood(filter, at, random.nextLong());
  }

  /** Adds draws. {@code shape} is the Cholesky factor of the proposal's covariance. */
  Metropolis run(RealMatrix shape, int steps, boolean adapts) {
    double scale = 2.38 / Math.sqrt(point.length);
    double[] normal = new double[point.length];
    for (int step = 0; step < steps; step++) {
      Arrays.setAll(normal, i -> random.nextGaussian());
      double[] proposal = shape.operate(normal);
      for (int i = 0; i < proposal.length; i++) {
        proposal[i] = point[i] + scale * proposal[i];
      }
      double proposed = height(proposal);
      boolean accepted = FastMath.log(random.nextDouble()) < proposed - height;
      if (accepted) {
        point = proposal;
        height = proposed;
      }
      scale *=
          adapts ? FastMath.exp(((accepted ? 1 : 0) - ACCEPTANCE) * 2 / Math.sqrt(step + 10.0)) : 1;
      draws.add(point);
      search.workers.advance();
    }
    return this;
  }
}
