package dev.epikernel.bench;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.ClassicalRungeKuttaIntegrator;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What a good Java programmer would write without the kernel. */
@State(Scope.Thread)
@Fork(1)
public class Baselines {
  @Param({
    "sir by hand",
    "seiqr by hand",
    "sleiqr-sweep Hipparchus",
    "sleiqr-sweep Hipparchus adaptive"
  })
  public String workload;

  private final UniformRandomProvider random =
      new XoShiRo256PlusPlus(
          new long[] {0x9E3779B97F4A7C15L, 0xBF58476D1CE4E5B9L, 0x94D049BB133111EBL, 1});
  private final ContinuousSampler exponential = ZigguratSampler.Exponential.of(random);

  @Setup
  public void prepare() {
    Workload.warmUp(() -> finalState(new Done()));
  }

  @Benchmark
  public double finalState(Done done) {
    return workload.startsWith("sir")
        ? sir(done)
        : workload.startsWith("seiqr") ? seiqr(done) : sleiqr(done);
  }

  private double sir(Done done) {
    int s = 999;
    int i = 1;
    int events = 0;
    for (double time = 0; i > 0; events++) {
      double infection = 0.3 / 1000 * s * i;
      double total = infection + 0.1 * i;
      time += exponential.sample() / total;
      if (time > 400) {
        break;
      }
      if (random.nextDouble() * total < infection) {
        s--;
        i++;
      } else {
        i--;
      }
    }
    done.add(1, events);
    return 1000 - s - i;
  }

  private double seiqr(Done done) {
    // The last entry stands for outside the population.
    int[] x = {9700, 100, 50, 40, 110, 0};
    int[] from = {0, 1, 1, 3, 2, 1, 2, 5, 0, 4, 3, 2, 1};
    int[] to = {1, 2, 3, 4, 3, 4, 4, 0, 5, 5, 5, 5, 5};
    double[] perHead = {
      0, 0.02, 0.02, 0.0015, 0.005, 0.004, 0.002, 0.3, 3e-5, 3e-5, 3.035e-5, 3.035e-5, 3e-5
    };
    double[] sums = new double[from.length];
    int events = 0;
    for (double time = 0; ; events++) {
      x[5] = 1;
      perHead[0] = 0.0335 / 10000 * x[2];
      double total = 0;
      for (int j = 0; j < sums.length; j++) {
        total += perHead[j] * x[from[j]];
        sums[j] = total;
      }
      time += exponential.sample() / total;
      if (time > 2000) {
        done.add(1, events);
        return x[4];
      }
      double point = random.nextDouble() * total;
      int fired = 0;
      while (sums[fired] <= point) {
        fired++;
      }
      x[from[fired]]--;
      x[to[fired]]++;
    }
  }

  private double sleiqr(Done done) {
    double beta = random.nextDouble(0.5, 1.5);
    double mu = 0.0125;
    OrdinaryDifferentialEquation equations =
        new OrdinaryDifferentialEquation() {
          @Override
          public int getDimension() {
            return 6;
          }

          @Override
          public double[] computeDerivatives(double time, double[] x) {
            double infection = beta * x[0] * x[3];
            return new double[] {
              mu - infection - (0.2 + mu) * x[0] + 0.8 * x[1] + 0.192 * x[2],
              0.2 * x[0] - (0.8 + mu) * x[1],
              infection - (0.192 + 0.5 + 0.0039798 + mu) * x[2],
              0.5 * x[2] - (0.084 + 0.099087 + mu) * x[3],
              0.0039798 * x[2] + 0.084 * x[3] - (0.11624 + mu) * x[4],
              0.099087 * x[3] + 0.11624 * x[4] - mu * x[5]
            };
          }
        };
    ODEIntegrator integrator =
        workload.endsWith("adaptive")
            ? new DormandPrince54Integrator(1e-12, 100, 1e-30, 1e-8)
            : new ClassicalRungeKuttaIntegrator(0.1);
    double recovered =
        integrator.integrate(
                equations, new ODEState(0, new double[] {0.4, 0, 0.2, 0.3, 0.07, 0.03}), 100)
            .getPrimaryState()[5];
    done.add(1, integrator.getEvaluations() / (workload.endsWith("adaptive") ? 6 : 4));
    return recovered;
  }
}
