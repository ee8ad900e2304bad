package dev.epikernel.inference;

import dev.epikernel.Model;
import dev.epikernel.SimulationException;
import dev.epikernel.State;
import dev.epikernel.Sweep;
import dev.epikernel.model.Declaration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The states at the last row of data, given the data. */
final class FilteredStates {
  /**
   * Of a filter's log-likelihood. The bias of a state that is drawn from a filter shrinks with it.
   */
  private static final double MOST_VARIANCE = 0.25;

  private static final int ATTEMPTS = 5;

  private final Problem problem;
  private final Workers workers;
  private final long seed;

  /** What has been set is not drawn. */
  private final List<Declaration> kept;

  FilteredStates(Problem problem, Workers workers, long seed) {
    this.problem = problem;
    this.workers = workers;
    this.seed = seed;
    Model model = problem.model();
    kept =
        Stream.concat(model.parameters().stream(), model.compartments().stream())
            .filter(own -> model.isSet(own.name()))
            .toList();
  }

  /** State r has draw r, modulo their number. */
  List<State> pooled(int count, Sweep draws, int particles) {
    int used = (int) Math.min(count, draws.size());
    int each = (count + used - 1) / used;
    workers.expect(used);
    List<List<State>> byDraw =
        workers.map(
            used,
            draw -> {
              workers.checkCancelled();
              List<State> states = of(at(draws, draw), each, particles, Workers.seed(seed, draw));
              workers.advance();
              return states;
            });
    return IntStream.range(0, count).mapToObj(i -> byDraw.get(i % used).get(i / used)).toList();
  }

  /** For each of many draws, going by the first. */
  int tunedParticles(Sweep draws) {
    return Particles.fewest(
        MOST_VARIANCE,
        count -> {
          Filter filter = new Filter(at(draws, 0), count);
          return Particles.variance(
              Workers.seed(seed, -count),
              own -> {
                workers.checkCancelled();
                return filter.run(own, Filter.Passenger.NONE);
              });
        });
  }

  private Problem at(Sweep draws, int draw) {
    Model drawn = problem.model();
    for (int i = 0; i < draws.names().size(); i++) {
      drawn = drawn.with(draws.names().get(i), draws.value(draw, i));
    }
    for (Declaration own : kept) {
      drawn = drawn.with(own.name(), problem.model().value(own.value()));
    }
    return new Problem(
        drawn,
        problem.data(),
        problem.method(),
        problem.step(),
        problem.tolerance(),
        problem.backend());
  }

  /** A filter that loses all its particles says nothing of the state, so another is tried. */
  static List<State> of(Problem problem, int count, int particles, long seed) {
    Filter filter = new Filter(problem, Math.max(count, particles));
    for (int attempt = 1;
        filter.run(Workers.seed(seed, attempt), Filter.Passenger.NONE) == Double.NEGATIVE_INFINITY;
        attempt++) {
      if (attempt == ATTEMPTS || !problem.method().isStochastic()) {
        throw new SimulationException(filter.impossibility());
      }
    }
    double offset = new SplittableRandom(seed).nextDouble();
    return IntStream.range(0, count)
        .mapToObj(i -> filter.simulator.state((int) ((i + offset) * filter.size() / count)))
        .toList();
  }
}
