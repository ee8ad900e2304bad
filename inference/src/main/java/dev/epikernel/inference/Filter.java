package dev.epikernel.inference;

import dev.epikernel.SimulationException;
import dev.epikernel.Simulator;
import dev.epikernel.model.Distribution;
import dev.epikernel.model.Observation;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * The bootstrap particle filter (Gordon, Salmond and Smith, IEE Proc. F 140, 1993), with systematic
 * resampling. Under a deterministic method it has one particle, and is exact. A run allocates
 * nothing. Owned by one thread.
 */
final class Filter {
  /** Lets iterated filtering carry parameters along with the particles. */
  interface Passenger {
    Passenger NONE = new Passenger() {};

    default void beforeRow(int row) {}

    default void copied(int from, int to) {}
  }

  private static final int CACHE_BITS = 10;

  final Simulator simulator;
  private final Problem problem;
  private final List<Observation> observations;
  private final double[] times;
  private final double[] weights;
  private final int[] offspring;
  private final double[] byRow;

  /**
   * Particles are counts, so many have the same arguments: the two arguments and their log density,
   * by hash.
   */
  private final double[] cache = new double[3 << CACHE_BITS];

  private final int cacheShift;
  private int impossibleRow;

  Filter(Problem problem, int particles) {
    this.problem = problem;
    simulator = problem.simulator(particles);
    observations = problem.model().observations();
    times = problem.data().times();
    weights = new double[simulator.replicates()];
    offspring = new int[weights.length];
    cacheShift = Math.max(Long.SIZE - CACHE_BITS, Long.numberOfLeadingZeros(weights.length));
    byRow = new double[times.length];
  }

  int size() {
    return weights.length;
  }

  void setParameter(int parameter, double value) {
    for (int i = 0; i < weights.length; i++) {
      simulator.setParameter(i, parameter, value);
    }
  }

  /** The log-likelihood. The particles are left at the last row, with equal weights. */
  double run(long seed, Passenger passenger) {

    simulator.reset(seed);
    Arrays.fill(byRow, Double.NaN);
    double total = 0;
    for (int row = 0; row < times.length; row++) {
      passenger.beforeRow(row);
      simulator.advanceTo(times[row]);
      byRow[row] = weigh(row) ? resample((Workers.seed(seed, row) >>> 11) * 0x1p-53, passenger) : 0;
      total += byRow[row];
      if (total == Double.NEGATIVE_INFINITY) {
        impossibleRow = row;
        break;
      }
    }
    return total;
  }

  /** Each row's share of the last log-likelihood. */
  double[] byRow() {
    return byRow.clone();
  }

  /** Why the last log-likelihood was minus infinity. */
  String impossibility() {
    int observed =
        IntStream.range(0, observations.size())
            .filter(i -> !Double.isNaN(problem.data().value(impossibleRow, i)))
            .findFirst()
            .orElse(0);
    return problem.data().place(impossibleRow, observed)
        + ": "
        + (problem.method().isStochastic()
            ? "none of "
                + size()
                + " particles can give this row's report; use more --particles, other parameters, or a wider distribution such as negbin"
            : "the model gives this row's report a probability of 0");
  }

  /** Fills in the logarithms of the weights; false if the row observes nothing. */
  private boolean weigh(int row) {
    Arrays.fill(weights, 0);
    boolean any = false;
    for (int observation = 0; observation < observations.size(); observation++) {
      if (!Double.isNaN(problem.data().value(row, observation))) {
        any = true;
        addWeights(row, observation);
      }
    }
    return any;
  }

  private void addWeights(int row, int observation) {
    Distribution distribution = observations.get(observation).distribution();
    double value = problem.data().value(row, observation);
    clearCache();
    for (int i = 0; i < weights.length; i++) {
      double a = simulator.argument(i, observation, 0);
      double b = simulator.argument(i, observation, 1);
      int at = placeInCache(a);
      if (cache[at] != a || cache[at + 1] != b) {
        cache[at] = a;
        cache[at + 1] = b;
        cache[at + 2] = Densities.log(distribution, value, a, b);
        if (Double.isNaN(cache[at + 2])) {
          throw new SimulationException(
              problem.data().place(row, observation)
                  + ": the observation '"
                  + observations.get(observation).name()
                  + "' is "
                  + distribution.signature()
                  + ", which is not defined for "
                  + a
                  + (distribution.arity() > 1 ? " and " + b : ""));
        }
      }
      weights[i] += cache[at + 2];
    }
  }

  private void clearCache() {
    Arrays.fill(cache, 0, 3 << (Long.SIZE - cacheShift), Double.NaN);
  }

  private int placeInCache(double key) {
    return 3
        * (int) (((Double.doubleToRawLongBits(key) >>> 32) * 0x9E3779B97F4A7C15L) >>> cacheShift);
  }

  private double weight(double log) {
    int at = placeInCache(log);
    if (cache[at] != log) {
      cache[at] = log;
      cache[at + 2] = FastMath.exp(log);
    }
    return cache[at + 2];
  }

  /** Returns the logarithm of the mean weight. A particle with offspring stays in its lane. */
  private double resample(double offset, Passenger passenger) {
    double highest = Double.NEGATIVE_INFINITY;
    for (double weight : weights) {
      highest = weight > highest ? weight : highest;
    }
    if (weights.length == 1 || highest == Double.NEGATIVE_INFINITY) {
      return highest;
    }
    clearCache();
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      total += weight(weights[i] - highest);
      weights[i] = total;
    }
    double scale = weights.length / total;
    for (int i = 0, given = 0; i < weights.length; i++) {
      int upTo =
          weights[i] == total
              ? weights.length
              : Math.min(weights.length, (int) (weights[i] * scale + offset));
      offspring[i] = upTo - given;
      given = upTo;
    }
    for (int parent = 0, vacant = 0; parent < weights.length; parent++) {
      for (int child = 1; child < offspring[parent]; child++, vacant++) {
        while (offspring[vacant] != 0) {
          vacant++;
        }
        simulator.copy(parent, vacant);
        passenger.copied(parent, vacant);
      }
    }
    return highest + FastMath.log(total / weights.length);
  }
}
