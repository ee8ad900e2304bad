package dev.epikernel;

import java.io.Serializable;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** An ensemble's settings as they are serialised: 0, NaN or an empty list where none was given. */
record StoredEnsemble(
    Model model,
    Method method,
    int replicates,
    long seed,
    double until,
    double every,
    List<Double> times,
    double step,
    double tolerance,
    Sweep sweep,
    Streams streams,
    boolean drawsPriors,
    Sweep draws,
    List<State> starts,
    List<String> variables,
    long first,
    long end)
    implements Serializable {
  Ensemble restore() {
    Ensemble ensemble =
        Ensemble.of(model)
            .method(method)
            .seed(seed)
            .sweep(sweep)
            .streams(streams)
            .from(starts)
            .range(first, end)
            .record(variables.toArray(String[]::new));
    IntStream.of(replicates).filter(count -> count > 0).forEach(ensemble::replicates);
    DoubleStream.of(until).filter(Double::isFinite).forEach(ensemble::until);
    DoubleStream.of(every).filter(Double::isFinite).forEach(ensemble::every);
    DoubleStream.of(step).filter(Double::isFinite).forEach(ensemble::step);
    DoubleStream.of(tolerance).filter(Double::isFinite).forEach(ensemble::tolerance);
    if (drawsPriors) {
      ensemble.drawPriors();
    } else if (!draws.names().isEmpty()) {
      ensemble.draws(draws);
    }
    return times.isEmpty()
        ? ensemble
        : ensemble.times(times.stream().mapToDouble(Double::doubleValue).toArray());
  }

  private Object readResolve() {
    return restore();
  }
}
