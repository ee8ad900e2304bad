package dev.epikernel.inference;

import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.optim.InitialGuess;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.nonlinear.scalar.ObjectiveFunction;
import org.hipparchus.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.hipparchus.optim.nonlinear.scalar.noderiv.SimplexOptimizer;

/**
 * Nelder and Mead's search, restarted until it gains nothing. It needs no derivative, and copes
 * with points where the model fails.
 */
final class Simplex {
  private static final double GAIN = 1e-8;
  private static final int MOST_RESTARTS = 12;

  private final ToDoubleFunction<double[]> objective;
  private final int[] free;
  private Optimum best;

  private Simplex(ToDoubleFunction<double[]> objective, double[] start, int fixed) {
    this.objective = objective;
    free = IntStream.range(0, start.length).filter(i -> i != fixed).toArray();
    best = new Optimum(start, objective.applyAsDouble(start));
  }

  /** Maximises over all coordinates but one. */
  static Optimum maximise(ToDoubleFunction<double[]> objective, double[] start, int fixed) {
    Simplex search = new Simplex(objective, start, fixed);
    for (int restart = 0; restart < MOST_RESTARTS && search.free.length > 0; restart++) {
      double before = search.best.value;
      search.climb();
      if (!(search.best.value - before > 100 * GAIN)) {
        break;
      }
    }
    return search.best;
  }

  private void climb() {
    // Near a bound the line is flat, so there the first step leads well inside.
    double[] steps =
        IntStream.of(free)
            .mapToDouble(i -> Math.abs(best.point[i]) > 8 ? -0.8 * best.point[i] : 0.3)
            .toArray();
    try {
      new SimplexOptimizer(1e-12, GAIN)
          .optimize(
              new MaxEval(500 * (free.length + 1)),
              new ObjectiveFunction(this::value),
              GoalType.MAXIMIZE,
              new InitialGuess(IntStream.of(free).mapToDouble(i -> best.point[i]).toArray()),
              new NelderMeadSimplex(steps));
    } catch (MathIllegalStateException outOfEvaluations) {
      // The best point so far stands, and the next restart goes on from it.
    }
  }

  private double value(double[] own) {
    double[] point = best.point.clone();
    for (int i = 0; i < free.length; i++) {
      point[free[i]] = own[i];
    }
    double value = objective.applyAsDouble(point);
    best = value > best.value ? new Optimum(point, value) : best;
    return Math.max(value, -1e300);
  }
}
