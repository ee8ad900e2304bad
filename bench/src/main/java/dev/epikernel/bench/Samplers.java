package dev.epikernel.bench;

import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The samplers alone, beside Commons RNG's. Here a "replicate" is one draw. */
@State(Scope.Thread)
@Fork(1)
public class Samplers {
  private static final int DRAWS = 1 << 12;

  @Param({
    "lanes exponential",
    "commons exponential",
    "lanes poisson 3",
    "commons poisson 3",
    "lanes poisson 1000",
    "commons poisson 1000",
    "lanes binomial 3",
    "lanes binomial 1000"
  })
  public String sampler;

  private DoubleSupplier draws;

  @Setup
  public void prepare() {
    String[] words = sampler.split(" ", -1);
    double mean = words.length > 2 ? Double.parseDouble(words[2]) : 0;
    if (words[0].equals("lanes")) {
      LaneSamplers lanes = new LaneSamplers(words[1], mean);
      draws = () -> lanes.draw(DRAWS);
      Workload.warmUp(draws);
      return;
    }
    UniformRandomProvider random =
        new XoShiRo256PlusPlus(new SplittableRandom(1).longs(4).toArray());
    // Its mean is fixed, which favours it: in a simulation the mean changes at every draw.
    DoubleSupplier one =
        mean > 0
            ? PoissonSampler.of(random, mean)::sample
            : ZigguratSampler.Exponential.of(random)::sample;
    draws =
        () -> {
          double sum = 0;
          for (int i = 0; i < DRAWS; i++) {
            sum += one.getAsDouble();
          }
          return sum;
        };
  }

  @Benchmark
  public double draw(Done done) {
    done.add(DRAWS, DRAWS);
    return draws.getAsDouble();
  }
}
