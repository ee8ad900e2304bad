package dev.epikernel.cli;

import dev.epikernel.Catalogue;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code epikernel models}. */
@Command(
    name = "models",
    description = "List the catalogue, or print one model's file.",
    footer = {"  epikernel models", "  epikernel models seir > mine.epi"})
final class ModelsCommand implements Runnable {
  private final Streams streams;

  @Parameters(arity = "0..1", paramLabel = "NAME", description = "The model to print.")
  private String name;

  ModelsCommand(Streams streams) {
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
