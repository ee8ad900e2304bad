package dev.epikernel.inference;

import dev.epikernel.ModelException;
import dev.epikernel.SimulationException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.DoubleStream;
import org.hipparchus.random.RandomGenerator;

/**
 * What the parts of one fit share: the problem, its threads, and a count of the points at which the
 * model failed.
 */
final class Search {
  final Problem problem;
  final Unknowns unknowns;
  final Workers workers;
  private final AtomicLong failures = new AtomicLong();

  /** The first in alphabetical order, so that threads do not change it. */
  private final AtomicReference<String> failure = new AtomicReference<>();

  Search(Problem problem, Unknowns unknowns, Workers workers) {
    this.problem = problem;
    this.unknowns = unknowns;
    this.workers = workers;
  }

  /** Minus infinity outside the priors' support, and where the model fails. */
  double logLikelihood(Filter filter, double[] point, long seed) {
    if (unknowns.logPrior(point) == Double.NEGATIVE_INFINITY) {
      return Double.NEGATIVE_INFINITY;
    }
    for (int i = 0; i < unknowns.size(); i++) {
      filter.setParameter(unknowns.parameter(i), unknowns.supports.get(i).value(point[i]));
    }
    return run(filter, seed, Filter.Passenger.NONE);
  }

  double run(Filter filter, long seed, Filter.Passenger passenger) {
    workers.checkCancelled();
    try {
      return filter.run(seed, passenger);
    } catch (SimulationException | ModelException e) {
      if (e.getMessage().contains("must be a whole number")) {
        throw new ModelException(
            e.getMessage()
                + ". A parameter with a continuous prior gives fractions: write round(...) there, or give it a prior such as poisson");
      }
      failures.incrementAndGet();
      failure.accumulateAndGet(
          e.getMessage(), (kept, next) -> kept == null || next.compareTo(kept) < 0 ? next : kept);
      return Double.NEGATIVE_INFINITY;
    }
  }

  /** The declared values, and then points scattered round them. */
  double[] start(int number, RandomGenerator random) {
    return DoubleStream.of(unknowns.start())
        .map(point -> number == 0 ? point : point + (number < 4 ? 0.7 : 2) * random.nextGaussian())
        .toArray();
  }

  ModelException nowhere() {
    Filter filter = new Filter(problem, 1000);
    return new ModelException(
        "no parameters were found under which the data are possible"
            + (filter.run(0, Filter.Passenger.NONE) == Double.NEGATIVE_INFINITY
                ? ". At the declared values, " + filter.impossibility()
                : ""));
  }

  /** What a user should know of the model, and of the points that were tried. */
  List<String> notes() {
    List<String> notes = new ArrayList<>(problem.simulator(1).warnings());
    List<String> set = unknowns.names.stream().filter(problem.model()::isSet).limit(8).toList();
    if (!set.isEmpty()) {
      notes.add(
          "these have a prior, so they are estimated, and the value that was set is only where the search starts: "
              + String.join(", ", set));
    }
    if (failure.get() != null) {
      notes.add(
          "the model failed at "
              + failures.get()
              + " of the points tried, which were rejected; at one: "
              + failure.get());
    }
    return notes;
  }
}
