package dev.epikernel.validation;

import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.SimulationException;
import dev.epikernel.analysis.UndefinedException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One model in one setting: runs its simulations, and gathers the evidence. Owned by one thread.
 */
final class CheckRunner {
  record Finding(String model, String setting, String name, String method, Evidence evidence) {}

  final Model model;
  final List<Finding> findings = new ArrayList<>();
  private final String name;
  private final String setting;
  private final Simulation simulation;
  private final SplittableRandom seeds;

  CheckRunner(String name, String setting, Model model, long seed, Simulation simulation) {
    this.name = name;
    this.setting = setting;
    this.model = model;
    this.simulation = simulation;
    seeds =
        new SplittableRandom(new SplittableRandom(seed).nextLong() + (name + setting).hashCode());
  }

  /** Whether a method's theory is that of the chain binomial, and not of continuous time. */
  static boolean leaps(Method method) {
    return method == Method.TAU_LEAP || method == Method.MEAN_FIELD;
  }

  /** All but the one that only stands for others. */
  static List<Method> methods() {
    return Stream.of(Method.values()).filter(method -> method != Method.EXACT).toList();
  }

  static List<Method> stochasticMethods() {
    return methods().stream().filter(Method::isStochastic).toList();
  }

  /** Works a value out at its first use, inside the check that will report why it has none. */
  static <T> Supplier<T> once(Supplier<T> work) {
    List<T> kept = new ArrayList<>();
    return () -> {
      if (kept.isEmpty()) {
        kept.add(work.get());
      }
      return kept.get(0);
    };
  }

  void check(String what, Method method, Supplier<Evidence> test) {
    check(what, method.label(), test);
  }

  void check(String what, String method, Supplier<Evidence> test) {
    Evidence evidence;
    try {
      evidence = test.get();
    } catch (UndefinedException | ModelException e) {
      evidence = new Evidence.Inapplicable(e.getMessage());
    } catch (SimulationException e) {
      evidence = new Evidence.Computed(Double.NaN, Double.NaN, false, e.getMessage());
    }
    findings.add(new Finding(name, setting, what, method, evidence));
  }

  SplittableRandom random() {
    return seeds.split();
  }

  /** Values by row, variable and replicate, from a seed of their own. */
  double[][][] run(
      Model simulated,
      Method method,
      double step,
      int replicates,
      List<Double> times,
      List<String> variables) {
    if (CheckRunner.leaps(method) || !method.isStochastic()) {
      if (times.get(times.size() - 1) / step * (10 + simulated.transitions().size()) > 1e8) {
        throw new UndefinedException(
            "the model's time scales are too far apart to follow in steps");
      }
    }
    return simulation.run(
        new Simulation.Request(
            simulated,
            method,
            step,
            method.isStochastic() ? replicates : 1,
            seeds.nextLong(),
            times,
            variables));
  }

  /** The whole state of a deterministic run at a time. */
  double[] solve(Model solved, Method method, double step, double time) {
    return Stream.of(
            run(solved, method, step, 1, List.of(time), ScaledModel.compartments(solved))[0])
        .mapToDouble(values -> values[0])
        .toArray();
  }

  /** As many of the wanted replicates as a model of this size runs in a second or so. */
  int affordable(int wanted) {
    return (int) (wanted * Math.min(1, 20.0 / Math.max(1, model.transitions().size())));
  }
}
