package dev.epikernel.inference;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.random.Well19937c;

/** For the likelihood of a deterministic method. */
final class ExactMaximiser implements Maximiser {
  private final Search search;
  private final long seed;

  ExactMaximiser(Search search, long seed) {
    this.search = search;
    this.seed = seed;
  }

  private ToDoubleFunction<double[]> objective() {
    Filter filter = new Filter(search.problem, 1);
    return point ->
        IntStream.range(0, point.length)
                .anyMatch(
                    i ->
                        Double.isFinite(search.unknowns.supports.get(i).lower())
                            && Math.abs(point[i]) > Support.FURTHEST + 1)
            ? Double.NEGATIVE_INFINITY
            : search.logLikelihood(filter, point, 0);
  }

  @Override
  public int starts() {
    return 8;
  }

  @Override
  public double significantGain() {
    return 1e-3;
  }

  @Override
  public Optimum fromStart(int number) {
    return Simplex.maximise(
        objective(),
        search.start(number, new Well19937c(Workers.seed(seed, number))),
        Optimum.NONE_FIXED);
  }

  @Override
  public Optimum refine(Optimum found) {
    return Simplex.maximise(objective(), found.point, Optimum.NONE_FIXED);
  }

  @Override
  public Profile profile(Optimum best, int unknown) {
    ToDoubleFunction<double[]> objective = objective();
    double top = best.point[unknown];
    NavigableMap<Double, Optimum> points = new TreeMap<>(Map.of(top, best));
    DoubleUnaryOperator aboveCut =
        position -> {
          // From the neighbour on the side of the maximum, so that a ridge is followed.
          Optimum inner =
              (position > top ? points.floorEntry(position) : points.ceilingEntry(position))
                  .getValue();
          if (!points.containsKey(position)) {
            points.put(
                position, Simplex.maximise(objective, inner.with(unknown, position), unknown));
          }
          return Math.max(-1e3, points.get(position).value - best.value + DROP);
        };
    double furthest =
        Double.isFinite(search.unknowns.supports.get(unknown).lower()) ? Support.FURTHEST : 1e6;
    return new Profile(
        top, end(aboveCut, top, -1, furthest), end(aboveCut, top, 1, furthest), points);
  }

  private static double end(DoubleUnaryOperator aboveCut, double top, int side, double furthest) {
    double inside = top;
    for (double step = 0.02; side * inside < furthest; step *= 1.5) {
      double outside =
          side
              * Math.min(
                  furthest,
                  side * inside
                      + (Math.abs(inside) < 5 && furthest == Support.FURTHEST
                          ? Math.min(step, 1)
                          : step));
      if (aboveCut.applyAsDouble(outside) < 0) {
        return new BrentSolver(1e-7)
            .solve(
                200, aboveCut::applyAsDouble, Math.min(inside, outside), Math.max(inside, outside));
      }
      inside = outside;
    }
    return side * Double.POSITIVE_INFINITY;
  }

  @Override
  public Optimum settle(Optimum best, List<Profile> profiles) {
    return best;
  }
}
