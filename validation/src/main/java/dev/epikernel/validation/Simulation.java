package dev.epikernel.validation;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import java.util.List;

/** The simulator under test. The suite's own tests put faulty ones in its place. */
interface Simulation {
  /** A run; the step is ignored by a method that has none. */
  record Request(
      Model model,
      Method method,
      double step,
      int replicates,
      long seed,
      List<Double> times,
      List<String> variables) {}

  /** The recorded values by row, variable and replicate. */
  double[][][] run(Request request);

  /** The kernel, on one thread, since settings are validated side by side. */
  static double[][][] kernel(Request request) {
    double[][][] values =
        new double[request.times().size()][request.variables().size()][request.replicates()];
    Ensemble ensemble =
        Ensemble.of(request.model())
            .method(request.method())
            .replicates(request.replicates())
            .seed(request.seed())
            .threads(1)
            .times(request.times().stream().mapToDouble(Double::doubleValue).toArray())
            .record(request.variables().toArray(String[]::new));
    (request.method().isStepped() ? ensemble.step(request.step()) : ensemble)
        .paths(
            path -> {
              for (int row = 0; row < values.length; row++) {
                for (int variable = 0; variable < values[row].length; variable++) {
                  values[row][variable][path.replicate()] = path.value(row, variable);
                }
              }
            });
    return values;
  }
}
