package dev.epikernel.inference;

import dev.epikernel.Backend;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Observations;
import dev.epikernel.Simulator;
import java.util.OptionalDouble;

/** A model, its data, and how it is simulated. Immutable. */
record Problem(
    Model model,
    Observations data,
    Method method,
    OptionalDouble step,
    OptionalDouble tolerance,
    Backend backend) {
  Simulator simulator(int particles) {
    Simulator.Builder builder =
        Simulator.of(model)
            .method(method)
            .backend(backend)
            .observeAt(data.times())
            .replicates(method.isStochastic() ? particles : 1);
    step.ifPresent(builder::step);
    tolerance.ifPresent(builder::tolerance);
    return builder.build();
  }

  /** The same with its default step chosen once, so that all parameters are judged on one chain. */
  Problem settled() {
    return step.isPresent() || !method.isStepped()
        ? this
        : new Problem(model, data, method, simulator(1).step(), tolerance, backend);
  }
}
