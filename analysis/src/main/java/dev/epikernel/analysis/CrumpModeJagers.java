package dev.epikernel.analysis;

import java.util.function.DoubleUnaryOperator;

/**
 * The branching process in which each individual infects at a constant rate, for a period of any
 * distribution.
 *
 * @param infectionRate new infections per infectious individual and unit of time
 * @param period the distribution of the infectious period
 */
public record CrumpModeJagers(double infectionRate, InfectiousPeriod period) {
  /** Checks that the rate is positive. */
  public CrumpModeJagers {
    if (!(infectionRate > 0 && Double.isFinite(infectionRate))) {
      throw new IllegalArgumentException(
          "the infection rate must be finite and above 0, not " + infectionRate);
    }
  }

  /** The rate times the mean period. */
  public double r0() {
    return infectionRate * period.discountedMean(0);
  }

  /** The root r of the Euler-Lotka equation, rate × discountedMean(r) = 1. */
  public double growthRate() {
    DoubleUnaryOperator excess = r -> infectionRate * period.discountedMean(r) - 1;
    double low = r0() >= 1 ? 0 : -infectionRate;
    while (excess.applyAsDouble(low) <= 0 && Double.isFinite(low)) {
      low *= 2;
    }
    return r0() == 1 ? 0 : Bisection.root(excess, low, infectionRate);
  }

  /**
   * The least root of q = E[exp(rate T (q - 1))]. With r = rate (1 - q) that is the Euler-Lotka
   * equation, so it follows from the growth rate.
   */
  public double extinction() {
    return r0() <= 1 ? 1 : 1 - growthRate() / infectionRate;
  }
}
