package dev.epikernel.inference;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.random.RandomGenerator;
import org.hipparchus.random.Well19937c;
import org.hipparchus.util.FastMath;

/**
 * For a likelihood that a particle filter estimates. Points come from iterated filtering, and a
 * profile is smoothed through them by local quadratics, as in Ionides, Bretó, Park, Smith and King
 * (J. R. Soc. Interface 14, 2017).
 */
final class NoisyMaximiser implements Maximiser {
  private static final int SEARCH_PARTICLES = 1000;
  private static final int PROFILE_POINTS = 16;
  private static final int NEIGHBOURS = 11;
  private static final int GRID = 2000;

  /** How far down a profile is followed. */
  private static final double DEPTH = 3.5;

  /** So far out on the line a value is within 0.3% of a bound. */
  private static final double EDGE = 6;

  private final Search search;
  private final int particles;
  private final long seed;

  NoisyMaximiser(Search search, int particles, long seed) {
    this.search = search;
    this.particles = particles;
    this.seed = seed;
  }

  /** The filters of one task. */
  private final class Climber {
    private final RandomGenerator random;
    private final IteratedFilter iterated;
    private final Filter judge = new Filter(search.problem, particles);

    Climber(int part) {
      random = new Well19937c(Workers.seed(seed, part));
      iterated = new IteratedFilter(search, Math.max(SEARCH_PARTICLES, particles / 20), random);
    }

    Optimum climb(double[] start, int held, int passes, double spread) {
      double[] point = iterated.climb(start, held, passes, spread);
      return new Optimum(point, search.logLikelihood(judge, point, random.nextLong()));
    }
  }

  @Override
  public int starts() {
    return 4;
  }

  @Override
  public double significantGain() {
    return 1.5;
  }

  @Override
  public Optimum fromStart(int number) {
    Climber climber = new Climber(number);
    return climber.climb(search.start(number, climber.random), Optimum.NONE_FIXED, 40, 0.8);
  }

  @Override
  public Optimum refine(Optimum found) {
    return Optimum.best(
        List.of(found, new Climber(starts()).climb(found.point, Optimum.NONE_FIXED, 30, 0.3)));
  }

  @Override
  public Profile profile(Optimum best, int unknown) {
    Climber climber = new Climber(-1 - unknown);
    Support support = search.unknowns.supports.get(unknown);
    double top =
        support.isInterval()
            ? Math.max(-EDGE, Math.min(EDGE, best.point[unknown]))
            : best.point[unknown];
    NavigableMap<Double, Optimum> points = new TreeMap<>(Map.of(best.point[unknown], best));
    DoubleUnaryOperator height =
        position -> {
          Map.Entry<Double, Optimum> inner =
              position > best.point[unknown]
                  ? points.floorEntry(position)
                  : points.ceilingEntry(position);
          points.put(
              position, climber.climb(inner.getValue().with(unknown, position), unknown, 12, 0.3));
          return points.get(position).value;
        };
    double[] ends = new double[2];
    for (int side = -1; side <= 1; side += 2) {
      double furthest =
          support.isInterval()
              ? EDGE
              : side * top + (Double.isFinite(support.lower()) ? 2 * EDGE : 1000);
      double position = top;
      for (double step = 0.1; side * position < furthest; step *= 1.6) {
        position = side * Math.min(furthest, side * position + step);
        if (height.applyAsDouble(position) < best.value - DEPTH) {
          break;
        }
      }
      ends[(side + 1) / 2] = position;
    }
    for (int i = 0; i < PROFILE_POINTS; i++) {
      double unused =
          height.applyAsDouble(ends[0] + (ends[1] - ends[0]) * (i + 0.5) / PROFILE_POINTS);
    }
    return smoothed(
        points,
        ends[0],
        ends[1],
        Math.max(best.value, Optimum.best(List.copyOf(points.values())).value));
  }

  private static Profile smoothed(
      NavigableMap<Double, Optimum> points, double from, double to, double highest) {
    DoubleUnaryOperator place = i -> from + (to - from) * i / GRID;
    double[] curve =
        IntStream.rangeClosed(0, GRID)
            .mapToDouble(i -> localQuadratic(points, place.applyAsDouble(i), highest - 3 * DEPTH))
            .toArray();
    int top =
        IntStream.rangeClosed(0, GRID).reduce((a, b) -> curve[b] > curve[a] ? b : a).orElseThrow();
    int[] inside =
        IntStream.rangeClosed(0, GRID).filter(i -> curve[i] >= curve[top] - DROP).toArray();
    int last = inside[inside.length - 1];
    return new Profile(
        place.applyAsDouble(top),
        inside[0] == 0 ? Double.NEGATIVE_INFINITY : place.applyAsDouble(inside[0] - 0.5),
        last == GRID ? Double.POSITIVE_INFINITY : place.applyAsDouble(last + 0.5),
        points);
  }

  /** With tricube weights. Values below a floor would bend it, and count as the floor. */
  private static double localQuadratic(
      NavigableMap<Double, Optimum> points, double at, double floor) {
    List<Double> near =
        points.keySet().stream()
            .sorted(Comparator.comparingDouble(position -> Math.abs(position - at)))
            .limit(NEIGHBOURS)
            .toList();
    double reach = 1.05 * Math.abs(near.get(near.size() - 1) - at);
    double[][] design = new double[near.size()][];
    double[] values = new double[near.size()];
    for (int i = 0; i < values.length; i++) {
      double offset = (near.get(i) - at) / reach;
      double weight = FastMath.pow(1 - Math.abs(offset * offset * offset), 1.5);
      design[i] = new double[] {weight, weight * offset, weight * offset * offset};
      values[i] = weight * Math.max(floor, points.get(near.get(i)).value);
    }
    return new QRDecomposition(MatrixUtils.createRealMatrix(design))
        .getSolver()
        .solve(new ArrayRealVector(values))
        .getEntry(0);
  }

  /**
   * The tops of the smoothed profiles are less noisy than any one climb, unless they lie apart on a
   * ridge.
   */
  @Override
  public Optimum settle(Optimum best, List<Profile> profiles) {
    double[] tops = profiles.stream().mapToDouble(Profile::top).toArray();
    Filter judge = new Filter(search.problem, particles);
    ToDoubleFunction<double[]> height =
        point ->
            Likelihood.logOfMean(
                IntStream.range(0, 4)
                    .mapToDouble(
                        i -> search.logLikelihood(judge, point, Workers.seed(seed, 100 + i)))
                    .toArray());
    Optimum smoothed = new Optimum(tops, height.applyAsDouble(tops));
    Optimum climbed = new Optimum(best.point, height.applyAsDouble(best.point));
    return smoothed.value > climbed.value - 0.1 ? smoothed : climbed;
  }
}
