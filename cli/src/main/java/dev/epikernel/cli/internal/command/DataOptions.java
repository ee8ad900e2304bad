package dev.epikernel.cli.internal.command;

import dev.epikernel.Model;
import dev.epikernel.Observations;
import dev.epikernel.cli.internal.option.OptionValues;
import dev.epikernel.inference.Inference;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The model and the data of a likelihood, fit or forecast. */
final class DataOptions {
  @Parameters(index = "0", paramLabel = "MODEL", description = "An .epi file with 'observe' lines.")
  String name;

  @Parameters(
      index = "1",
      paramLabel = "DATA",
      description = "A CSV file with a column of times or dates, and one for each observation.")
  Path file;

  @Option(
      names = "--particles",
      paramLabel = "N",
      converter = OptionValues.CountConverter.class,
      description =
          "Of a filter, under a stochastic method. Default: 10000, but tuned for a posterior and for many draws.")
  private Optional<Integer> particles = Optional.empty();

  Inference inference(Model model, Observations data, MethodOptions simulation) {
    Inference inference = simulation.applyTo(Inference.of(model, data));
    particles.ifPresent(inference::particles);
    return inference;
  }
}
