package dev.epikernel.cli.internal.command;

import dev.epikernel.Catalogue;
import dev.epikernel.cli.internal.io.StandardStreams;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code epikernel models}. */
@Command(
    name = "models",
    description = "List the catalogue, or print one model's file.",
    footer = {"  epikernel models", "  epikernel models seir > mine.epi"})
public final class ModelsCommand implements Runnable {
  private final StandardStreams streams;

  @Parameters(arity = "0..1", paramLabel = "NAME", description = "The model to print.")
  private String name;

  public ModelsCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    streams.print(
        name != null
            ? Catalogue.text(name)
            : Catalogue.names().stream().map(ModelsCommand::entry).collect(Collectors.joining()));
  }

  private static String entry(String model) {
    return String.format(Locale.ROOT, "%-18s", model)
        + Catalogue.text(model).lines().findFirst().orElseThrow().substring(1)
        + "\n";
  }
}
