package dev.epikernel.analysis;

import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Follows the differential equations to rest, in implicit steps that grow as the motion dies down.
 */
final class Relaxation {
  private static final int MOST_STEPS = 400;

  private Relaxation() {}

  /** The state of rest, with the infected held at 0 if asked; empty if none is reached. */
  static Optional<double[]> settle(Dynamics dynamics, double[] start, boolean withoutInfection) {
    double[] state = start.clone();
    int[] free =
        IntStream.range(0, state.length)
            .filter(i -> !(withoutInfection && dynamics.isInfected[i]))
            .toArray();
    double step = Double.NaN;
    for (int round = 0; round < MOST_STEPS && !dynamics.isAtRest(state, 1e-14); round++) {
      double[][] system = Matrices.restrict(dynamics.jacobian(state), free);
      double[] slope = dynamics.slope(state);
      double pace = Math.max(1e-12, Matrices.largest(system));
      // A longer step would let rounding move the conserved totals.
      step = Double.isNaN(step) ? 0.1 / pace : Math.min(step, 1e9 / pace);
      for (int i = 0; i < free.length; i++) {
        system[i][i] -= 1 / step;
      }
      double[] back =
          free.length == 0
              ? null
              : Matrices.solve(system, IntStream.of(free).mapToDouble(i -> slope[i]).toArray())
                  .orElse(null);
      // The first size counts too, or a population that drains away would never reach 0.
      double scale = Math.max(DoubleStream.of(start).sum(), DoubleStream.of(state).sum());
      if (back == null
          || IntStream.range(0, free.length)
              .anyMatch(i -> back[i] > state[free[i]] + 1e-13 * scale)) {
        step /= 4;
        continue;
      }
      for (int i = 0; i < free.length; i++) {
        double moved = state[free[i]] - back[i];
        state[free[i]] = moved < 1e-18 * scale ? 0 : moved;
      }
      step *= 2;
    }
    return dynamics.isAtRest(state, 1e-10) ? Optional.of(state) : Optional.empty();
  }
}
