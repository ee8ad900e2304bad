package dev.epikernel.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/** Newton's method from many starts, within the totals that the initial state fixes. */
final class EquilibriumSearch {
  private static final int MOST_FOUND = 20;

  private final Dynamics dynamics;
  private final double[] initial;
  private final double scale;
  private final SplittableRandom random = new SplittableRandom(1);

  /**
   * Orthonormal rows: first the directions in which the state can move, then the conserved totals.
   */
  private final RealMatrix frame;

  private final int freedom;
  private final List<double[]> found = new ArrayList<>();

  EquilibriumSearch(Dynamics dynamics, Optional<double[]> diseaseFree) {
    this.dynamics = dynamics;
    initial = dynamics.model.initialState();
    scale =
        Math.max(
            1e-9,
            Math.max(
                DoubleStream.of(initial).sum(),
                diseaseFree.map(state -> DoubleStream.of(state).sum()).orElse(0.0)));
    diseaseFree.ifPresent(found::add);
    // Sampling the slopes also finds totals that only the rates conserve, as when births match
    // deaths.
    double[][] slopes = new double[dynamics.size + 8][];
    Arrays.setAll(slopes, row -> sampleSlope());
    SingularValueDecomposition svd =
        new SingularValueDecomposition(MatrixUtils.createRealMatrix(slopes));
    frame = svd.getVT();
    freedom =
        (int)
            DoubleStream.of(svd.getSingularValues())
                .filter(value -> value > 1e-12 * svd.getNorm())
                .count();
  }

  private double[] sampleSlope() {
    for (int attempt = 0; attempt < 100; attempt++) {
      double reach = 2 * scale / dynamics.size * Math.pow(0.8, attempt);
      double[] slope =
          dynamics.slope(
              IntStream.range(0, dynamics.size)
                  .mapToDouble(i -> dynamics.isEmpty[i] ? 0 : reach * random.nextDouble())
                  .toArray());
      if (DoubleStream.of(slope).allMatch(Double::isFinite)) {
        return slope;
      }
    }
    throw new UndefinedException(
        "the rates are not finite at the states tried, so the conserved totals are unknown");
  }

  List<Equilibrium> all() {
    int size = dynamics.size;
    if (size <= 100) {
      Relaxation.settle(dynamics, initial, false).filter(this::hasInfection).ifPresent(this::add);
    }
    int starts = (int) Math.max(2, Math.min(400, 2e6 / Math.pow(size, 3)));
    for (int start = 0; start < starts && freedom > 0 && found.size() < MOST_FOUND; start++) {
      newton(guess(start)).ifPresent(this::add);
    }
    List<Equilibrium> equilibria = new ArrayList<>();
    found.stream()
        .filter(this::hasJacobian)
        .sorted(Comparator.comparingDouble(this::infected))
        .forEach(state -> equilibria.add(describe(state)));
    if (equilibria.isEmpty() && !found.isEmpty()) {
      throw new UndefinedException(
          "a rate has no derivative at the only states of rest found, so their stability is unknown");
    }
    return equilibria;
  }

  /** A rate such as S I / N has none where nobody is left: its slope depends on the way there. */
  private boolean hasJacobian(double[] state) {
    double[][] jacobian = dynamics.jacobian(state);
    if (!Matrices.isFinite(jacobian)) {
      return false;
    }
    if (dynamics.infected.isEmpty()
        || IntStream.range(0, state.length).anyMatch(i -> state[i] > 0 && !dynamics.isCounter[i])) {
      return true;
    }
    double[] near = dynamics.generic();
    Arrays.setAll(near, i -> dynamics.isInfected[i] ? 0 : 1e-20 * near[i]);
    double[][] gap =
        MatrixUtils.createRealMatrix(dynamics.jacobian(near))
            .subtract(MatrixUtils.createRealMatrix(jacobian))
            .getData();
    return Matrices.largest(gap) <= 1e-9 * Matrices.largest(jacobian);
  }

  /**
   * Every order of prevalence, and every other time some infected compartments empty, for
   * boundaries.
   */
  private double[] guess(int start) {
    double prevalence = start == 0 ? 0.3 : Math.pow(10, -5 * Math.pow(random.nextDouble(), 2));
    double[] state = new double[dynamics.size];
    Arrays.setAll(
        state,
        i ->
            dynamics.isEmpty[i]
                ? 0
                : !dynamics.isInfected[i]
                    ? Math.pow(random.nextDouble(), 2)
                    : start % 2 == 1 && random.nextBoolean()
                        ? 0
                        : prevalence * random.nextDouble());
    double factor =
        scale
            / Math.max(1e-300, DoubleStream.of(state).sum())
            * (start % 3 == 2 ? Math.pow(10, random.nextDouble(-2, 2)) : 1);
    return DoubleStream.of(state).map(x -> x * factor).toArray();
  }

  private Optional<double[]> newton(double[] state) {
    for (int round = 0; round < 50; round++) {
      double[][] system =
          frame.multiply(MatrixUtils.createRealMatrix(dynamics.jacobian(state))).getData();
      double[] residual = frame.operate(dynamics.slope(state));
      double[] drift =
          frame.operate(
              IntStream.range(0, state.length).mapToDouble(i -> state[i] - initial[i]).toArray());
      for (int row = freedom; row < state.length; row++) {
        system[row] = frame.getRow(row);
        residual[row] = drift[row];
      }
      double[] back = Matrices.solve(system, residual).orElse(null);
      if (back == null) {
        break;
      }
      Arrays.setAll(
          state, i -> dynamics.isEmpty[i] ? 0 : Math.max(state[i] - back[i], state[i] / 10));
      double total = DoubleStream.of(state).sum();
      if (DoubleStream.of(back)
          .allMatch(x -> Math.abs(x) <= 1e-12 * Math.max(total, 1e-3 * scale))) {
        Arrays.setAll(state, i -> state[i] < 1e-13 * scale ? 0 : state[i]);
        return dynamics.isAtRest(state, 1e-8) && (hasInfection(state) || isIsolated(state))
            ? Optional.of(state)
            : Optional.empty();
      }
    }
    return Optional.empty();
  }

  private boolean isIsolated(double[] state) {
    return Matrices.isFinite(dynamics.jacobian(state))
        && eigenvalues(state).stream()
            .noneMatch(value -> value.real() == 0 && value.imaginary() == 0);
  }

  private void add(double[] state) {
    if (found.stream()
        .noneMatch(
            known ->
                IntStream.range(0, state.length)
                    .allMatch(
                        i ->
                            dynamics.isCounter[i]
                                || Math.abs(known[i] - state[i])
                                    <= 1e-6 * (known[i] + state[i]) + 1e-11 * scale))) {
      found.add(state);
    }
  }

  private double infected(double[] state) {
    return dynamics.infected.stream().mapToDouble(i -> state[i]).sum();
  }

  private boolean hasInfection(double[] state) {
    return dynamics.infected.isEmpty() || infected(state) > 1e-11 * scale;
  }

  /**
   * Each conserved total adds one eigenvalue of 0 to the full Jacobian's, so those are left out.
   */
  private List<Eigenvalue> eigenvalues(double[] state) {
    List<Eigenvalue> values = Matrices.eigenvalues(dynamics.jacobian(state));
    ToDoubleFunction<Eigenvalue> size = value -> Math.hypot(value.real(), value.imaginary());
    double noise = 1e-12 * values.stream().mapToDouble(size).max().orElseThrow();
    for (int total = freedom; total < state.length; total++) {
      values.remove(Collections.min(values, Comparator.comparingDouble(size)));
    }
    return values.stream()
        .map(
            value ->
                new Eigenvalue(
                    Math.abs(value.real()) <= noise ? 0 : value.real(),
                    Math.abs(value.imaginary()) <= noise ? 0 : value.imaginary()))
        .toList();
  }

  private Equilibrium describe(double[] state) {
    List<Eigenvalue> values = eigenvalues(state);
    boolean endemic = infected(state) > 0;
    int[] infected =
        dynamics.infected.stream()
            .mapToInt(Integer::intValue)
            .filter(i -> !dynamics.isEmpty[i])
            .toArray();
    boolean repels =
        !endemic
            && infected.length > 0
            && Matrices.dominant(Matrices.restrict(dynamics.jacobian(state), infected)) < 0;
    if (values.isEmpty() && !dynamics.isAtRest(dynamics.generic(), 1e-10)) {
      throw new UndefinedException("no eigenvalue could be computed, so stability is unknown");
    }
    Map<String, Double> named = new LinkedHashMap<>();
    IntStream.range(0, state.length).forEach(i -> named.put(dynamics.name(i), state[i]));
    return new Equilibrium(
        endemic,
        named,
        values,
        values.stream()
            .allMatch(
                value ->
                    value.real() < 0 || (repels && value.real() == 0 && value.imaginary() == 0)));
  }
}
