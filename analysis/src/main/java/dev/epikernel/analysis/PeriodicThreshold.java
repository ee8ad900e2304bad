package dev.epikernel.analysis;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.hipparchus.analysis.solvers.BrentSolver;

/**
 * The threshold of a model that repeats, along its periodic disease-free solution (Wang and Zhao,
 * J. Dyn. Diff. Equat. 20, 2008). Owned by one thread.
 */
public final class PeriodicThreshold {
  private static final int MOST_REFINEMENT = 256;
  private static final double LEAST_R0 = 1e-9;

  private final DiseaseFreeCycle cycle;
  private final double period;
  private final Map<Integer, Monodromy> monodromies = new HashMap<>();

  PeriodicThreshold(Dynamics dynamics, double[] start, double period) {
    this.period = period;
    cycle = new DiseaseFreeCycle(dynamics, start, period);
    // Carriers are found at t = 0, when their part of the chain may be out of season.
    for (DiseaseFreeCycle.Piece piece : cycle.pieces) {
      for (double time = (piece.to - piece.from) / 64 + piece.from;
          time < piece.to;
          time += period / 16) {
        piece.at(time);
        List<Integer> unlisted = Carriers.unlisted(dynamics);
        if (!unlisted.isEmpty()) {
          throw new UndefinedException(
              dynamics.name(unlisted.get(0))
                  + " carries the infection in part of the period; list it as infected");
        }
      }
    }
  }

  /**
   * The lambda at which the monodromy matrix of F(t) / lambda - V(t) has a spectral radius of 1.
   */
  public double r0() {
    return refined(PeriodicThreshold::root, LEAST_R0);
  }

  /** The Floquet exponent: the growth rate of a few infected, over whole periods. */
  public double growthRate() {
    return refined(
        monodromy -> {
          double log = monodromy.logRadius(1);
          if (!Double.isFinite(log)) {
            throw new UndefinedException("no infection outlasts a period");
          }
          return log / period;
        },
        1e-7 / period);
  }

  private static double root(Monodromy monodromy) {
    if (monodromy.logRadius(0) > -1e-11) {
      throw new UndefinedException("some of the infected never stop being infected");
    }
    double low = 0;
    double high = 1;
    while (monodromy.logRadius(high) < 0) {
      if (high > 1 / LEAST_R0) {
        return 0;
      }
      low = high;
      high *= 4;
    }
    return 1
        / new BrentSolver(1e-11, 1e-20)
            .solve(1000, weight -> Math.max(-1e9, monodromy.logRadius(weight)), low, high);
  }

  /** Halves the steps until the figure stays, to seven digits. */
  private double refined(ToDoubleFunction<Monodromy> figure, double slack) {
    double coarse = Double.NaN;
    for (int refinement = 1; refinement <= MOST_REFINEMENT; refinement *= 2) {
      double fine =
          figure.applyAsDouble(
              monodromies.computeIfAbsent(refinement, key -> new Monodromy(cycle, period, key)));
      if (Math.abs(fine - coarse) <= 1e-7 * Math.abs(fine) + slack) {
        return fine;
      }
      coarse = fine;
    }
    throw new UndefinedException(
        "the rates change too fast within the period for the figure to converge");
  }
}
