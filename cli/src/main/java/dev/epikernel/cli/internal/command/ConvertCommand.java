package dev.epikernel.cli.internal.command;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.sbml.Sbml;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code epikernel convert}. */
@Command(
    name = "convert",
    description = "Convert between .epi and SBML (.xml or .sbml), by extension.",
    footer = {
      "  epikernel convert seir seir.xml",
      "  epikernel convert published.xml published.epi"
    })
public final class ConvertCommand implements Runnable {
  @Parameters(index = "0", paramLabel = "IN", description = ModelOptions.MODEL)
  private String in;

  @Parameters(index = "1", paramLabel = "OUT", description = "The file to write.")
  private Path out;

  private final StandardStreams streams;

  public ConvertCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    boolean fromSbml = ModelOptions.isSbml(Path.of(in));
    if (fromSbml
        ? !out.toString().toLowerCase(Locale.ROOT).endsWith(".epi")
        : !ModelOptions.isSbml(out)) {
      throw new ModelException(
          "to convert " + in + ", OUT must end in " + (fromSbml ? ".epi" : ".xml or .sbml"));
    }
    if (fromSbml) {
      write(Sbml.toEpi(Path.of(in)), List.of(Path.of(in)));
    } else {
      Model model = ModelOptions.find(in);
      model.warnings().forEach(streams::warn);
      write(Sbml.write(model), model.files());
    }
  }

  private void write(String text, List<Path> inputs) {
    try (Destination destination = Destination.file(out, inputs)) {
      destination.write(text);
      destination.commit();
    }
  }
}
