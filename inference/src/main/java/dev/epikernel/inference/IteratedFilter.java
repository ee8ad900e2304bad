package dev.epikernel.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.random.RandomGenerator;
import org.hipparchus.util.FastMath;

/**
 * IF2 (Ionides, Nguyen, Atchadé, Stoev and King, PNAS 112, 2015): each particle carries parameters
 * that take a random walk, whose steps shrink from one pass over the data to the next. Owned by one
 * thread.
 */
final class IteratedFilter implements Filter.Passenger {
  /** The standard deviation of the walk over the last pass, on the line. */
  private static final double LAST_SPREAD = 0.04;

  private final Search search;
  private final Unknowns unknowns;
  private final Filter filter;
  private final RandomGenerator random;
  private final double[][] points;
  private final int rows;
  private int fixed;
  private double spread;

  IteratedFilter(Search search, int particles, RandomGenerator random) {
    this.search = search;
    this.random = random;
    unknowns = search.unknowns;
    filter = new Filter(search.problem, particles);
    points = new double[particles][];
    rows = search.problem.data().times().length;
  }

  /** The mean of the particles' points after the last pass. One coordinate may be held. */
  double[] climb(double[] start, int held, int passes, double firstSpread) {
    fixed = held;
    if (start.length == 1 && held == 0) {
      return start;
    }
    Arrays.setAll(points, i -> start.clone());
    double[][] before = new double[points.length][start.length];
    for (int pass = 0; pass < passes; pass++) {
      spread = firstSpread * FastMath.pow(LAST_SPREAD / firstSpread, pass / (passes - 1.0));
      copyAll(points, before);
      walk(true);
      if (search.run(filter, random.nextLong(), this) == Double.NEGATIVE_INFINITY) {
        copyAll(before, points);
      }
    }
    return IntStream.range(0, start.length)
        .mapToDouble(
            k ->
                k == held
                    ? start[k]
                    : Stream.of(points).mapToDouble(point -> point[k]).average().orElseThrow())
        .toArray();
  }

  private static void copyAll(double[][] from, double[][] to) {
    for (int i = 0; i < from.length; i++) {
      System.arraycopy(from[i], 0, to[i], 0, from[i].length);
    }
  }

  private void walk(boolean atStart) {
    for (int k = 0; k < unknowns.size(); k++) {
      boolean once = unknowns.actsOnce(k) || k == fixed;
      double sd = k == fixed ? 0 : once ? spread : spread / Math.sqrt(rows);
      Support support = unknowns.supports.get(k);
      for (int i = 0; i < points.length && (atStart || !once); i++) {
        points[i][k] += sd * random.nextGaussian();
        filter.simulator.setParameter(i, unknowns.parameter(k), support.value(points[i][k]));
      }
    }
  }

  @Override
  public void beforeRow(int row) {
    if (row > 0) {
      walk(false);
    }
  }

  @Override
  public void copied(int from, int to) {
    System.arraycopy(points[from], 0, points[to], 0, points[from].length);
  }
}
