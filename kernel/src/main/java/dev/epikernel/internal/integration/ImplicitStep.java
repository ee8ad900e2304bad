package dev.epikernel.internal.integration;

import dev.epikernel.internal.jit.Block;
import java.util.Arrays;

/**
 * A step for stiff equations: the linearly implicit Euler method, extrapolated to sixth order
 * (Deuflhard, SIAM Review 27, 1985). Its order does not depend on an exact Jacobian, so differences
 * serve for any rate. Owned by one thread.
 */
final class ImplicitStep {
  static final int ORDER = 6;

  private final PointRates equations;
  private final Block block;
  private final int size;
  private final double[][] jacobian;
  private final double[][] factors;
  private final int[] pivots;

  /** The increments over the step, extrapolated to each order. */
  private final double[][] table;

  private final double[] point;
  private final double[] slopes;
  private final double[] rates;
  private final double[] nudged;

  /** Of the switches, at the state that was linearised. */
  private double signature;

  ImplicitStep(PointRates equations, Block block) {
    this.equations = equations;
    this.block = block;
    size = equations.variables();
    jacobian = new double[size][size];
    factors = new double[size][size];
    pivots = new int[size];
    table = new double[ORDER][size];
    point = new double[size];
    slopes = new double[size];
    rates = new double[equations.transitions()];
    nudged = new double[rates.length];
  }

  /**
   * Finds the Jacobian at a state. The differences are taken rate by rate, so that most are exactly
   * 0.
   */
  void linearise(int lane, double[] state, double time, double population) {
    signature = equations.evaluate(block, lane, state, time, rates);
    System.arraycopy(state, 0, point, 0, size);
    for (int column = 0; column < size; column++) {
      double nudge = 1e-7 * Math.max(Math.abs(state[column]), 1e-6 * population);
      point[column] = state[column] + nudge;
      boolean jumped = equations.evaluate(block, lane, point, time, nudged) != signature;
      point[column] = state[column];
      for (int j = 0; j < rates.length; j++) {
        nudged[j] = jumped || !Double.isFinite(nudged[j]) ? 0 : (nudged[j] - rates[j]) / nudge;
      }
      equations.slopes(nudged, slopes);
      for (int row = 0; row < size; row++) {
        jacobian[row][column] = slopes[row];
      }
    }
  }

  /**
   * Steps from the state that was linearised. {@code rougher} gets the result of the order below.
   * Returns false if a switch changed on the way, which extrapolation can hide completely.
   */
  boolean take(
      int lane, double[] state, double time, double length, double[] to, double[] rougher) {
    boolean smooth = true;
    for (int level = 0; level < ORDER; level++) {
      int parts = level + 2;
      double part = length / parts;
      factorise(part);
      double[] increment = table[level];
      Arrays.fill(increment, 0);
      for (int done = 1; done <= parts; done++) {
        for (int i = 0; i < size; i++) {
          point[i] = state[i] + increment[i];
        }
        smooth &= equations.evaluate(block, lane, point, time + done * part, rates) == signature;
        equations.slopes(rates, slopes);
        solve(slopes);
        for (int i = 0; i < size; i++) {
          increment[i] += part * slopes[i];
        }
      }
      // Aitken and Neville's scheme, which leaves the highest order in the first row.
      for (int row = level - 1; row >= 0; row--) {
        for (int i = 0; i < size; i++) {
          table[row][i] =
              table[row + 1][i] + (table[row + 1][i] - table[row][i]) * (row + 2) / (level - row);
        }
      }
    }
    for (int i = 0; i < size; i++) {
      to[i] = state[i] + table[0][i];
      rougher[i] = state[i] + table[1][i];
      to[i] = Math.abs(to[i]) < StepControl.VANISHED ? 0 : to[i];
    }
    return smooth;
  }

  /** LU factors of 1 - hJ, with partial pivoting. It allocates nothing, as a library's would. */
  private void factorise(double length) {
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < size; column++) {
        factors[row][column] = (row == column ? 1 : 0) - length * jacobian[row][column];
      }
    }
    for (int k = 0; k < size; k++) {
      pivots[k] = k;
      for (int row = k + 1; row < size; row++) {
        pivots[k] = Math.abs(factors[row][k]) > Math.abs(factors[pivots[k]][k]) ? row : pivots[k];
      }
      double[] pivot = factors[pivots[k]];
      factors[pivots[k]] = factors[k];
      factors[k] = pivot;
      for (int row = k + 1; row < size; row++) {
        double[] own = factors[row];
        double multiple = own[k] / pivot[k];
        own[k] = multiple;
        for (int column = multiple == 0 ? size : k + 1; column < size; column++) {
          own[column] -= multiple * pivot[column];
        }
      }
    }
  }

  private void solve(double[] vector) {
    for (int row = 0; row < size; row++) {
      double value = vector[pivots[row]];
      vector[pivots[row]] = vector[row];
      for (int column = 0; column < row; column++) {
        value -= factors[row][column] * vector[column];
      }
      vector[row] = value;
    }
    for (int row = size - 1; row >= 0; row--) {
      double value = vector[row];
      for (int column = row + 1; column < size; column++) {
        value -= factors[row][column] * vector[column];
      }
      vector[row] = value / factors[row][row];
    }
  }
}
