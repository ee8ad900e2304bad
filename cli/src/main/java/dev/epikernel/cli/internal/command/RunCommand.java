package dev.epikernel.cli.internal.command;

import dev.epikernel.Method;
import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.cli.internal.option.OptionValues;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code epikernel run}. */
@Command(
    name = "run",
    description = "Simulate a model. Results are CSV, or a short table on a terminal.",
    abbreviateSynopsis = true,
    footer = {
      "  epikernel run seiqr-covid --set alpha=0.0335 --replicates 100000",
      "  epikernel run sir --record I,infection --every 7 --output paths --out weekly.csv",
      "  epikernel run sir --sweep beta=0.1:0.5:9 --output outcomes",
      "  epikernel run seiqr-vaccination --method ode --plot course.svg"
    })
public final class RunCommand implements Runnable {
  private final StandardStreams streams;

  @Parameters(paramLabel = "MODEL", description = ModelOptions.MODEL)
  private String name;

  @Mixin private RunOptions options;

  public RunCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    options.run(
        streams,
        name,
        Method.EXACT,
        List.of(),
        (ensemble, draws) -> {
          draws.ifPresent(
              text ->
                  OptionValues.from(
                      "--draws",
                      () ->
                          text.equals("prior")
                              ? ensemble.drawPriors()
                              : ensemble.draws(
                                  Sweep.readDraws(
                                      Path.of(text), ensemble.model(), streams::warn))));
          return Optional.empty();
        });
  }
}
