package dev.epikernel.validation;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.analysis.Eigenvalue;
import dev.epikernel.analysis.Equilibrium;
import dev.epikernel.analysis.NextGeneration;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.model.Transition;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** RK4 against the growth rate, the equilibria and their stability. */
final class DifferentialChecks {
  private static final double NUDGE = 1e-7;

  /** How many e-foldings a disturbance is followed for. */
  private static final double FOLDINGS = 12;

  private DifferentialChecks() {}

  static void run(CheckRunner runner) {
    runner.check("growth rate", Method.RK4, () -> growth(runner));
    List<Equilibrium> equilibria = Analysis.of(runner.model).equilibria();
    if (equilibria.isEmpty()) {
      runner.check("equilibria", Method.RK4, () -> new Evidence.Inapplicable("none was found"));
    }
    for (Equilibrium equilibrium : equilibria) {
      String name =
          "equilibrium "
              + (equilibria.indexOf(equilibrium) + 1)
              + (equilibrium.endemic() ? " (endemic)" : "");
      runner.check(name + " is at rest", Method.RK4, () -> rest(runner, equilibrium));
      runner.check(
          name + (equilibrium.stable() ? " is stable" : " is unstable"),
          Method.RK4,
          () -> stability(runner, equilibrium));
    }
  }

  private static Evidence growth(CheckRunner runner) {
    Analysis analysis = Analysis.of(runner.model);
    NextGeneration next = analysis.nextGeneration();
    RealMatrix jacobian =
        MatrixUtils.createRealMatrix(next.f()).subtract(MatrixUtils.createRealMatrix(next.v()));
    double[] state = analysis.naiveState();
    double[] rates = runner.model.rates(state);
    List<Integer> infected = runner.model.infected();
    if (jacobian.getNorm1() == 0
        || !analysis.settles()
        || IntStream.range(0, rates.length)
            .anyMatch(
                j ->
                    rates[j] != 0
                        && runner.model.transitions().get(j).changes().stream()
                            .anyMatch(part -> infected.contains(part.compartment())))) {
      throw new UndefinedException("the infected neither grow nor fall exponentially");
    }
    double seeded = 1e-12 * Math.max(1e-9, DoubleStream.of(state).sum());
    double[] shares = Invasion.dominantVector(jacobian.getData(), next.growthRate());
    IntStream.range(0, shares.length)
        .forEach(type -> state[infected.get(type)] = seeded * shares[type]);
    double time = 1 / jacobian.getNorm1();
    double[] after =
        runner.solve(ScaledModel.startingAt(runner.model, state), Method.RK4, time / 1024, time);
    return Evidence.within(
        next.growthRate(),
        Math.log(infected.stream().mapToDouble(i -> after[i]).sum() / seeded) / time,
        1e-7 / time,
        "from a trace of infection");
  }

  private static Evidence rest(CheckRunner runner, Equilibrium equilibrium) {
    double[] state = state(equilibrium);
    double time = 2 / fastest(equilibrium);
    double[] after =
        runner.solve(ScaledModel.startingAt(runner.model, state), Method.RK4, time / 64, time);
    return Evidence.within(
        0,
        distance(moving(runner.model), state, after) / Math.max(1e-9, DoubleStream.of(state).sum()),
        1e-7,
        "drift as a share of the population");
  }

  private static Evidence stability(CheckRunner runner, Equilibrium equilibrium) {
    Model model = runner.model;
    double[] state = state(equilibrium);
    double rate =
        equilibrium.eigenvalues().stream()
            .mapToDouble(Eigenvalue::real)
            .filter(real -> real != 0)
            .max()
            .orElse(0);
    if (rate == 0 || (rate < 0) != equilibrium.stable()) {
      throw new UndefinedException("it is neutral to first order");
    }
    // Towards a state of the model's own run, which has the same conserved totals.
    double step = 0.5 / fastest(equilibrium);
    double usual =
        Math.min(
            step, Ensemble.of(model).method(Method.RK4).until(100 * step).step().orElseThrow());
    double[] other = runner.solve(model, Method.RK4, usual, 8 * usual);
    double[] start =
        IntStream.range(0, state.length)
            .mapToDouble(
                i -> state[i] + (rate > 0 ? NUDGE : 1e-3) * (Math.max(0, other[i]) - state[i]))
            .toArray();
    List<Integer> watched =
        equilibrium.stable() && !equilibrium.endemic() && !model.infected().isEmpty()
            ? model.infected()
            : moving(model);
    if (distance(model.infected().isEmpty() ? watched : model.infected(), state, start) == 0) {
      throw new UndefinedException("the initial state gives no direction in which to disturb it");
    }
    double time = (rate > 0 ? 2 : 1) * FOLDINGS / Math.abs(rate);
    double[] after =
        runner.solve(
            ScaledModel.startingAt(model, start), Method.RK4, rate > 0 ? usual : step, time);
    double growth =
        Math.log(
            Math.max(1e-300, distance(watched, state, after) / distance(watched, state, start)));
    return new Evidence.Computed(
        Math.signum(rate),
        Math.signum(growth),
        growth * rate > 0,
        "sign of the growth of a small disturbance, which changed by a factor of "
            + Report.figure(Math.exp(growth), 2));
  }

  private static double fastest(Equilibrium equilibrium) {
    double fastest =
        equilibrium.eigenvalues().stream()
            .mapToDouble(value -> Math.hypot(value.real(), value.imaginary()))
            .max()
            .orElse(0);
    return fastest > 0 ? fastest : 1;
  }

  private static double[] state(Equilibrium equilibrium) {
    return equilibrium.state().values().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** The compartments that are left; any other may only be counting, and never rest. */
  private static List<Integer> moving(Model model) {
    return model.transitions().stream()
        .flatMap(transition -> transition.sources().stream())
        .map(Transition.Part::compartment)
        .distinct()
        .toList();
  }

  private static double distance(List<Integer> compartments, double[] from, double[] to) {
    return compartments.stream().mapToDouble(i -> Math.abs(to[i] - from[i])).sum();
  }
}
