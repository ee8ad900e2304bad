package dev.epikernel.validation;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.analysis.MasterEquation;
import dev.epikernel.analysis.StateDistribution;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The model shrunk to a few individuals, where the whole distribution is known. */
final class SmallPopulationChecks {
  private static final int[] SIZES = {24, 12, 8, 5, 3};
  private static final int MOST_STATES = 20_000;
  private static final int FINEST_STEPS = 128;

  private record Solved(Model model, int size, MasterEquation equation) {}

  private SmallPopulationChecks() {}

  static void run(CheckRunner runner) {
    Supplier<Solved> solved = CheckRunner.once(() -> solve(runner.model));
    for (Method method : CheckRunner.stochasticMethods()) {
      if (!CheckRunner.leaps(method)) {
        runner.check("master equation", method, () -> distribution(runner, solved.get(), method));
      }
      if (method.isStepped()) {
        Supplier<StepRefinement> refinement =
            CheckRunner.once(() -> new StepRefinement(runner, method));
        runner.check("error shrinks with the step", method, () -> refinement.get().shrinks());
        runner.check("fine step against direct", method, () -> refinement.get().arrives());
      }
    }
  }

  private static Solved solve(Model model) {
    for (int i = 0; ; i++) {
      Model small = shrunk(model, SIZES[i]);
      try {
        return new Solved(small, SIZES[i], MasterEquation.of(small, MOST_STATES));
      } catch (UndefinedException e) {
        if (i + 1 == SIZES.length) {
          throw new UndefinedException("even with " + SIZES[i] + " individuals, " + e.getMessage());
        }
      }
    }
  }

  /**
   * A third are infected, and births stop just above the starting size, so that states are finite.
   */
  private static Model shrunk(Model model, int size) {
    double[] state = model.initialState();
    double population = Math.max(1e-9, DoubleStream.of(state).sum());
    double[] counts = new double[state.length];
    List<Integer> infected = model.infected();
    for (int placed = 0; placed < size; placed++) {
      counts[
          placed < size / 3 && !infected.isEmpty()
              ? infected.get(placed % infected.size())
              : IntStream.range(0, state.length)
                  .boxed()
                  .max(Comparator.comparingDouble(i -> state[i] / (counts[i] + 0.5)))
                  .orElseThrow()]++;
    }
    ScaledModel scaled =
        new ScaledModel(model, size / (population > 1e-9 ? population : size), counts);
    scaled.builder().let("_all", ScaledModel.total(IntStream.range(0, state.length).boxed()));
    for (Transition transition : model.transitions()) {
      boolean adds = transition.changes().stream().mapToDouble(Transition.Part::count).sum() > 0;
      scaled.add(transition, adds ? Optional.of("_all <= " + size) : Optional.empty());
    }
    return scaled.builder().build();
  }

  /** About the time in which there is one event for every two individuals. */
  private static double span(Model small, int size) {
    double rate = DoubleStream.of(small.rates(small.initialState())).sum();
    if (!(rate > 0)) {
      throw new UndefinedException("nothing happens in a population of " + size);
    }
    return size / rate / 2;
  }

  private static Evidence distribution(CheckRunner runner, Solved solved, Method method) {
    // The chain's step is as coarse as it may be, so that it differs most from continuous time.
    double step = Math.scalb(1.0, Math.getExponent(1 / solved.equation().highestTotalRate()));
    double time = Math.min(5000, Math.ceil(span(solved.model(), solved.size()) / step)) * step;
    StateDistribution exact =
        method.isStepped() ? solved.equation().chainAt(time, step) : solved.equation().at(time);
    List<String> names = ScaledModel.compartments(solved.model());
    double[][] values =
        runner
            .run(solved.model(), method, step, runner.affordable(100_000), List.of(time), names)[0];
    Map<List<Integer>, Double> seen = new HashMap<>();
    for (int replicate = 0; replicate < values[0].length; replicate++) {
      List<Integer> state = new ArrayList<>(values.length);
      for (double[] compartment : values) {
        state.add((int) compartment[replicate]);
      }
      seen.merge(state, 1.0, Double::sum);
    }
    Map<List<Integer>, Double> chances = exact.states();
    if (!chances.keySet().containsAll(seen.keySet())) {
      return new Evidence.Computed(0, 1, false, "a replicate is in a state that cannot be reached");
    }
    Evidence joint =
        Hypotheses.distribution(
            chances.values().stream().mapToDouble(Double::doubleValue).toArray(),
            chances.keySet().stream()
                .mapToDouble(state -> seen.getOrDefault(state, 0.0))
                .toArray());
    if (!(joint instanceof Evidence.Sampled sampled)) {
      return joint;
    }
    // A small error in one rate is spread thinly over the states, but shows in a mean.
    List<Evidence.Sampled> results =
        new ArrayList<>(
            List.of(
                sampled.about(chances.size() + " states of " + solved.size() + " individuals")));
    for (int i = 0; i < values.length; i++) {
      if (DoubleStream.of(exact.marginal(names.get(i))).max().orElseThrow() < 0.9) {
        results.add(
            Hypotheses.mean(exact.mean(names.get(i)), values[i])
                .about("mean " + runner.model.compartments().get(i).name()));
      }
    }
    return Evidence.worst(results);
  }

  /** The same small model under the direct method, and in coarse, finer and finest steps. */
  private static final class StepRefinement {
    private final List<String> names;
    private final double[][] exact;
    private final double[][] coarse;
    private final double[][] finer;
    private final double[][] finest;

    StepRefinement(CheckRunner runner, Method method) {
      int size = SIZES[1];
      Model small = shrunk(runner.model, size);
      double usual =
          Ensemble.of(small).method(method).until(span(small, size)).step().orElseThrow();
      double longest = CheckRunner.leaps(method) ? Math.min(span(small, size), 64 * usual) : usual;
      double step = Math.scalb(1.0, Math.getExponent(longest));
      List<Double> time =
          List.of(CheckRunner.leaps(method) ? step : Math.ceil(span(small, size) / step) * step);
      int replicates = Math.max(500, runner.affordable(1500));
      List<String> counts = ScaledModel.compartments(small);
      names = ScaledModel.compartments(runner.model);
      exact = runner.run(small, Method.DIRECT, step, 8 * replicates, time, counts)[0];
      coarse = runner.run(small, method, step, 8 * replicates, time, counts)[0];
      finer = runner.run(small, method, step / 8, 8 * replicates, time, counts)[0];
      finest = runner.run(small, method, step / FINEST_STEPS, replicates, time, counts)[0];
    }

    /** An eighth of the step must at least halve the largest error of a mean. */
    Evidence shrinks() {
      IntToDoubleFunction before =
          i -> Math.abs(Hypotheses.mean(coarse[i]) - Hypotheses.mean(exact[i]));
      int worst =
          IntStream.range(0, exact.length)
              .boxed()
              .max(Comparator.comparingDouble(before::applyAsDouble))
              .orElseThrow();
      double allowed = before.applyAsDouble(worst) / 2;
      double after = Math.abs(Hypotheses.mean(finer[worst]) - Hypotheses.mean(exact[worst]));
      double error =
          Math.hypot(
              Hypotheses.standardError(finer[worst]), 1.5 * Hypotheses.standardError(exact[worst]));
      return new Evidence.Sampled(
          allowed,
          after,
          error,
          after <= allowed
              ? 1
              : Hypotheses.beyond((after - allowed) / error, exact[worst].length - 1),
          "error of mean "
              + names.get(worst)
              + " at an eighth of the step, against half the error at the whole; one-sided");
    }

    Evidence arrives() {
      return Evidence.worst(
          IntStream.range(0, exact.length)
              .boxed()
              .flatMap(
                  i ->
                      Hypotheses.sameDistribution(
                          finest[i], Arrays.copyOf(exact[i], finest[i].length))
                          .map(result -> result.about(names.get(i)))
                          .stream())
              .toList());
    }
  }
}
