package dev.epikernel.analysis;

import dev.epikernel.Model;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.distribution.IntegerDistribution;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;

/**
 * The exact distribution of a small population, over all the states that it can reach. The final
 * size and the mean time to extinction are the same in continuous time and for the discrete-time
 * chain, whatever its step. Immutable.
 */
public final class MasterEquation {
  /** The most states; fewer for a model with more than 12 compartments or transitions. */
  public static final int MAX_STATES = 1_000_000;

  private static final double MOST_OPERATIONS = 1e11;

  private final StateSpace space;
  private final double highestRate;

  private MasterEquation(StateSpace space) {
    this.space = space;
    highestRate = IntStream.range(0, space.size).mapToDouble(space::totalRate).max().orElseThrow();
  }

  /**
   * Lists the states that a model can reach.
   *
   * @throws UndefinedException if there are more than {@link #MAX_STATES}
   */
  public static MasterEquation of(Model model) {
    return of(model, MAX_STATES);
  }

  /** As {@link #of(Model)}, with a lower limit of the caller's. */
  public static MasterEquation of(Model model, int mostStates) {
    return new MasterEquation(new StateSpace(model, Math.max(1, Math.min(MAX_STATES, mostStates))));
  }

  /** The number of reachable states. */
  public int states() {
    return space.size;
  }

  /**
   * The highest total rate in any of them. The step of the discrete-time chain is at most its
   * inverse.
   */
  public double highestTotalRate() {
    return highestRate;
  }

  /** The distribution at a time, in continuous time. */
  public StateDistribution at(double time) {
    checkWork(time);
    return uniformised(
        highestRate * time == 0
            ? new BinomialDistribution(0, 0)
            : new PoissonDistribution(highestRate * time));
  }

  /** The distribution of the discrete-time chain with this step, after the last step by a time. */
  public StateDistribution chainAt(double time, double step) {
    checkWork(time);
    if (!(step > 0) || step * highestRate > 1 + 1e-12 || time / step > Integer.MAX_VALUE) {
      throw new UndefinedException(
          "the chain's step must be at most "
              + 1 / highestRate
              + ", the inverse of the highest total rate, and make fewer than 2^31 steps");
    }
    return uniformised(
        new BinomialDistribution((int) (time / step + 1e-6), Math.min(1, step * highestRate)));
  }

  /** The mean time until nobody is infected. */
  public double meanExtinctionTime() {
    checkInfected();
    return ExtinctionTimes.fromStart(space);
  }

  /** The probabilities of 0, 1, 2, ... new infections before nobody is infected. */
  public double[] finalSize() {
    checkInfected();
    return FinalSize.of(space);
  }

  private void checkInfected() {
    if (space.dynamics.model.infected().isEmpty()) {
      throw new UndefinedException("the model does not say who is infected");
    }
  }

  private void checkWork(double time) {
    if (!(time >= 0) || highestRate * time * (space.first[space.size] + 100.0) > MOST_OPERATIONS) {
      throw new UndefinedException("the time is negative, or too long to follow");
    }
  }

  /**
   * Both chains are one that jumps at the highest rate, mostly on the spot, a random number of
   * times.
   */
  private StateDistribution uniformised(IntegerDistribution jumps) {
    double[] stay =
        IntStream.range(0, space.size)
            .mapToDouble(state -> 1 - space.totalRate(state) / highestRate)
            .toArray();
    double[] now = new double[space.size];
    double[] after = new double[space.size];
    double[] mixture = new double[space.size];
    now[0] = 1;
    double last =
        Math.min(
            jumps.getSupportUpperBound(),
            jumps.getNumericalMean() + 9 * Math.sqrt(jumps.getNumericalVariance()) + 30);
    for (int count = 0; count <= last; count++) {
      double weight = jumps.probability(count);
      Arrays.fill(after, 0);
      for (int state = 0; state < now.length; state++) {
        if (now[state] > 1e-40) {
          mixture[state] += weight * now[state];
          after[state] += stay[state] * now[state];
          double flow = now[state] / highestRate;
          for (int jump = space.first[state]; jump < space.first[state + 1]; jump++) {
            after[space.target[jump]] += flow * space.rate[jump];
          }
        }
      }
      double[] spare = now;
      now = after;
      after = spare;
    }
    return new StateDistribution(space, mixture);
  }
}
