package dev.epikernel.validation;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.model.Transition;
import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealVector;

/**
 * The model grown until its ensemble mean is the deterministic solution, and the model as it is.
 */
final class LargePopulationChecks {
  private static final double EXACT_POPULATION = 50_000;
  private static final double LEAP_POPULATION = 1e12;
  private static final int REPLICATES = 64;
  private static final int ROWS = 40;

  /** Below this a count's mean is neither near normal nor near the deterministic one. */
  private static final double FEWEST = 200;

  private LargePopulationChecks() {}

  static void run(CheckRunner runner) {
    for (Method method : CheckRunner.stochasticMethods()) {
      Supplier<Model> large =
          CheckRunner.once(
              () ->
                  grown(
                      runner.model,
                      CheckRunner.leaps(method) ? LEAP_POPULATION : EXACT_POPULATION));
      runner.check(
          CheckRunner.leaps(method) ? "mean against mean-field" : "mean against rk4",
          method,
          () -> mean(runner, large.get(), method));
      runner.check("replicates are distinct", method, () -> distinct(runner, large.get(), method));
    }
    runner.check(
        "first-order approach to rk4",
        Method.MEAN_FIELD,
        () -> order(runner, grown(runner.model, EXACT_POPULATION)));
  }

  /** A fifth of the population is spread evenly, since the mean of a small count is biased. */
  private static Model grown(Model model, double population) {
    double[] state = model.initialState();
    double total = DoubleStream.of(state).sum();
    double factor = population / (total > 0 ? total : 1);
    ScaledModel scaled =
        new ScaledModel(
            model,
            factor,
            DoubleStream.of(state)
                .map(x -> Math.rint(0.8 * x * factor + 0.2 * population / state.length))
                .toArray());
    model.transitions().forEach(transition -> scaled.add(transition, Optional.empty()));
    return scaled.builder().build();
  }

  private static double totalRate(Model large) {
    double rate = DoubleStream.of(large.rates(large.initialState())).sum();
    if (!(rate > 0)) {
      throw new UndefinedException("nothing happens at the initial state");
    }
    return rate;
  }

  /** A power of two, near the time in which everyone takes part in one event. */
  private static double span(Model large) {
    double turnover = DoubleStream.of(large.initialState()).sum() / totalRate(large);
    double usual = Ensemble.of(large).method(Method.RK4).until(100 * turnover).step().orElseThrow();
    return Math.scalb(1.0, Math.getExponent(Math.min(turnover, 50 * usual)));
  }

  private static Evidence mean(CheckRunner runner, Model large, Method method) {
    double time = span(large);
    double step = CheckRunner.leaps(method) ? time / 16 : 1e-7 * time / EXACT_POPULATION;
    double[] expected =
        CheckRunner.leaps(method)
            ? runner.solve(large, Method.MEAN_FIELD, step, time)
            : runner.solve(large, Method.RK4, time / 512, time);
    if (DoubleStream.of(expected).anyMatch(count -> count < 0)) {
      throw new UndefinedException("a count goes negative in the differential equations");
    }
    double[][] values =
        runner
            .run(
                large,
                method,
                step,
                Math.max(16, runner.affordable(REPLICATES)),
                List.of(time),
                ScaledModel.compartments(large))[0];
    List<String> names = ScaledModel.compartments(runner.model);
    return Evidence.worst(
        IntStream.range(0, expected.length)
            .filter(i -> expected[i] >= FEWEST && Hypotheses.standardError(values[i]) > 1)
            .mapToObj(
                i ->
                    Hypotheses.mean(expected[i], values[i])
                        .about(names.get(i) + " at t = " + Report.figure(time, 6)))
            .toList());
  }

  /** With 25 events between rows, two independent paths agree with a probability below 1e-30. */
  private static Evidence distinct(CheckRunner runner, Model large, Method method) {
    double spacing = 25 / totalRate(large);
    double[][][] values =
        runner.run(
            large,
            method,
            CheckRunner.leaps(method) ? spacing : spacing * 1e-6,
            Math.max(80, runner.affordable(300)),
            IntStream.rangeClosed(1, ROWS).mapToObj(row -> (row + 0.5) * spacing).toList(),
            large.transitions().stream().map(Transition::name).toList());
    int replicates = values[0][0].length;
    long distinct =
        IntStream.range(0, replicates)
            .mapToObj(
                replicate ->
                    Stream.of(values)
                        .map(
                            row ->
                                Stream.of(row).mapToDouble(firings -> firings[replicate]).toArray())
                        .map(DoubleBuffer::wrap)
                        .toList())
            .distinct()
            .count();
    return new Evidence.Computed(
        replicates,
        (double) distinct,
        distinct == replicates,
        "different paths of " + 25 * ROWS + " events");
  }

  private static Evidence order(CheckRunner runner, Model large) {
    double time = span(large);
    RealVector exact = new ArrayRealVector(runner.solve(large, Method.RK4, time / 512, time));
    double[] errors =
        DoubleStream.of(2048, 4096)
            .map(
                steps ->
                    exact.getL1Distance(
                        new ArrayRealVector(
                            runner.solve(large, Method.MEAN_FIELD, time / steps, time))))
            .toArray();
    return errors[0] < 1e-8 * exact.getL1Norm()
        ? new Evidence.Inapplicable("the two agree at any step")
        : Evidence.within(
            2, errors[0] / errors[1], 0.05, "ratio of the errors when the step is halved");
  }
}
