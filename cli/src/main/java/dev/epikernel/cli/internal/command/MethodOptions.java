package dev.epikernel.cli.internal.command;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.cli.internal.format.Numbers;
import dev.epikernel.cli.internal.option.OptionValues;
import dev.epikernel.inference.Inference;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.ThreadLocalRandom;
import picocli.CommandLine.Option;

/** The options that say how a model is simulated. */
final class MethodOptions {
  @Option(
      names = "--method",
      paramLabel = "NAME",
      description =
          "exact, direct, rejection, next-reaction, tau-leap, dtmc, ode, rk4 or mean-field. Default: exact for run, and otherwise ode.")
  private Optional<String> method = Optional.empty();

  @Option(
      names = "--step",
      paramLabel = "H",
      converter = OptionValues.NumberConverter.class,
      description = "Of the stepped methods. Default: chosen from the rates, and reported.")
  private Optional<Double> step = Optional.empty();

  @Option(
      names = "--tolerance",
      paramLabel = "E",
      converter = OptionValues.NumberConverter.class,
      description = "Of ode, relative. Default: 1e-8.")
  private Optional<Double> tolerance = Optional.empty();

  @Option(names = "--seed", paramLabel = "S", description = "Default: random, and reported.")
  private Optional<Long> seed = Optional.empty();

  @Option(
      names = "--threads",
      paramLabel = "N",
      converter = OptionValues.CountConverter.class,
      description = "Never changes a result. Default: all cores.")
  private Optional<Integer> threads = Optional.empty();

  @Option(
      names = "--backend",
      paramLabel = "NAME",
      description = "auto (the default), vector or scalar. Never changes a result.")
  private String backend = "auto";

  private final long randomSeed = ThreadLocalRandom.current().nextLong(1L << 53);

  Method method(Method byDefault) {
    return method.map(Method::named).orElse(byDefault);
  }

  Backend backend() {
    return OptionValues.choice("--backend", backend, Backend.class);
  }

  boolean hasSeed() {
    return seed.isPresent();
  }

  Ensemble applyTo(Ensemble ensemble) {
    threads.ifPresent(ensemble::threads);
    step.ifPresent(value -> OptionValues.from("--step", () -> ensemble.step(value)));
    tolerance.ifPresent(value -> OptionValues.from("--tolerance", () -> ensemble.tolerance(value)));
    // This refuses a tolerance that the method does not have.
    ensemble.tolerance();
    return ensemble.backend(backend()).seed(seed.orElse(randomSeed));
  }

  Inference applyTo(Inference inference) {
    threads.ifPresent(inference::threads);
    step.ifPresent(inference::step);
    tolerance.ifPresent(inference::tolerance);
    return inference.method(method(Method.ODE)).backend(backend()).seed(seed.orElse(randomSeed));
  }

  /** What is needed to repeat a run. */
  String heading(String name, Method used, OptionalDouble length, boolean random) {
    return name
        + ": "
        + used.label()
        + (length.isPresent() ? ", step " + Numbers.shortest(length.getAsDouble()) : "")
        + (used.hasTolerance() ? ", tolerance " + Numbers.rounded(tolerance.orElse(1e-8), 6) : "")
        + (random ? ", seed " + seed.orElse(randomSeed) : "");
  }
}
