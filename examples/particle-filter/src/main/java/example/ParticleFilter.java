package example;

import dev.epikernel.Backend;
import dev.epikernel.Catalogue;
import dev.epikernel.Model;
import dev.epikernel.Simulator;
import dev.epikernel.analysis.Analysis;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A bootstrap particle filter that recovers the transmission rate of an outbreak from case reports.
 */
public final class ParticleFilter {
  private static final double TRUE_BETA = 0.3;
  private static final double REPORTED_SHARE = 0.1;
  private static final int DAYS = 60;
  private static final int PARTICLES = 8192;

  private ParticleFilter() {}

  public static void main(String[] arguments) {
    Model model = Catalogue.load("sir").with("N", 10_000).with("S", 9950).with("I", 50);
    SplittableRandom random = new SplittableRandom(1);
    double estimate = estimate(model, observe(model.with("beta", TRUE_BETA), random), random);
    System.out.printf(
        Locale.ROOT,
        "beta = %s, R0 = %.2f; %s%n",
        estimate,
        Analysis.of(model.with("beta", estimate)).r0(),
        Backend.whyNoVectors().isEmpty() ? "vector" : "scalar");
    // With 9,000 infections behind it, the estimate's standard error is about 0.004.
    if (Math.abs(estimate - TRUE_BETA) > 0.02) {
      throw new IllegalStateException("the filter missed the true value, " + TRUE_BETA);
    }
  }

  /** Each day, each infectious individual is reported with a small probability. */
  private static long[] observe(Model model, SplittableRandom random) {
    Simulator world = Simulator.of(model).seed(2).build();
    long[] reports = new long[DAYS + 1];
    for (int day = 1; day <= DAYS; day++) {
      world.advanceTo(day);
      reports[day] =
          random
              .doubles((long) world.count(0, model.compartmentIndex("I")))
              .filter(u -> u < REPORTED_SHARE)
              .count();
    }
    return reports;
  }

  private static double estimate(Model model, long[] reports, SplittableRandom random) {
    int beta = model.parameterIndex("beta");
    int infectious = model.compartmentIndex("I");
    Simulator particles = Simulator.of(model).replicates(PARTICLES).seed(3).build();
    for (int i = 0; i < PARTICLES; i++) {
      particles.setParameter(i, beta, random.nextDouble(0.1, 0.6));
    }
    double[] logWeights = new double[PARTICLES];
    for (int day = 1; day <= DAYS; day++) {
      particles.advanceTo(day);
      for (int i = 0; i < PARTICLES; i++) {
        double mean = REPORTED_SHARE * particles.count(i, infectious) + 1e-9;
        logWeights[i] = reports[day] * StrictMath.log(mean) - mean;
      }
      resample(particles, logWeights, random);
    }
    return IntStream.range(0, PARTICLES)
        .mapToDouble(i -> particles.parameter(i, beta))
        .average()
        .orElseThrow();
  }

  /** Systematic resampling, in place: spare copies take the places of particles that have none. */
  private static void resample(Simulator particles, double[] logWeights, SplittableRandom random) {
    double best = DoubleStream.of(logWeights).max().orElseThrow();
    double[] weights =
        DoubleStream.of(logWeights).map(weight -> StrictMath.exp(weight - best)).toArray();
    double spacing = DoubleStream.of(weights).sum() / PARTICLES;
    int[] copies = new int[PARTICLES];
    double reached = random.nextDouble();
    for (int i = 0; i < PARTICLES; i++) {
      reached += weights[i] / spacing;
      copies[i] = (int) reached;
      reached -= copies[i];
    }
    int free = 0;
    for (int i = 0; i < PARTICLES; i++) {
      for (; copies[i] > 1 && free < PARTICLES; free++) {
        if (copies[free] == 0) {
          particles.copy(i, free);
          copies[i]--;
        }
      }
    }
  }
}
