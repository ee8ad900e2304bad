package dev.epikernel.cli.internal.command;

import dev.epikernel.ModelException;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.sbml.Sbml;
import java.nio.file.Path;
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

  @Override
  public void run() {
    boolean fromSbml = ModelOptions.isSbml(Path.of(in));
    if (fromSbml
        ? !out.toString().toLowerCase(Locale.ROOT).endsWith(".epi")
        : !ModelOptions.isSbml(out)) {
      throw new ModelException(
          "to convert " + in + ", OUT must end in " + (fromSbml ? ".epi" : ".xml or .sbml"));
    }
    String text = fromSbml ? Sbml.toEpi(Path.of(in)) : Sbml.write(ModelOptions.find(in));
    try (Destination destination = Destination.file(out)) {
      destination.write(text);
      destination.commit();
    }
  }
}
