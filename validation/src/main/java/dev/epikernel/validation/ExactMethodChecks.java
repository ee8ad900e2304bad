package dev.epikernel.validation;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The exact methods against each other, on the model just as it was given. */
final class ExactMethodChecks {
  private static final int EVENTS = 2000;
  private static final int ROWS = 64;

  private ExactMethodChecks() {}

  static void run(CheckRunner runner, Model whole) {
    for (Method method : CheckRunner.stochasticMethods()) {
      if (!method.isStepped() && method != Method.DIRECT) {
        runner.check("against direct", method, () -> compare(runner, whole, method));
      }
    }
  }

  private static Evidence compare(CheckRunner runner, Model model, Method method) {
    double horizon = horizon(model);
    List<Double> times =
        Stream.of(16, 4, 1).map(part -> model.startTime() + horizon / part).toList();
    List<String> names = ScaledModel.compartments(model);
    int replicates = Math.max(500, runner.affordable(2000));
    double[][][] direct = runner.run(model, Method.DIRECT, 0, replicates, times, names);
    double[][][] other = runner.run(model, method, 0, replicates, times, names);
    List<Evidence.Sampled> results = new ArrayList<>();
    for (int row = 0; row < times.size(); row++) {
      for (int i = 0; i < names.size(); i++) {
        String subject = names.get(i) + " at t = " + Report.figure(times.get(row), 6);
        Hypotheses.sameDistribution(direct[row][i], other[row][i])
            .ifPresent(result -> results.add(result.about(subject)));
      }
    }
    return Evidence.worst(results);
  }

  /**
   * Half the model's horizon, or an earlier time by which replicates have had their share of
   * events.
   */
  private static double horizon(Model model) {
    double limit = (model.horizon().orElse(model.startTime() + 200) - model.startTime()) / 2;
    double rate = DoubleStream.of(model.rates(model.initialState())).sum();
    double time = rate > 0 ? Math.min(limit, 1 / rate) : limit / ROWS;
    Ensemble pilot = Ensemble.of(model).replicates(16).seed(0).threads(1);
    while (time < limit
        && pilot.times(model.startTime() + time).paths(path -> {}).events() < 16 * EVENTS / 2) {
      time = Math.min(limit, 1.5 * time);
    }
    return time;
  }
}
