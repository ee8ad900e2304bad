package dev.epikernel.cli;

import dev.epikernel.Backend;
import dev.epikernel.ModelException;
import dev.epikernel.SimulationException;
import dev.epikernel.cli.internal.command.AnalyzeCommand;
import dev.epikernel.cli.internal.command.ConvertCommand;
import dev.epikernel.cli.internal.command.ExitStatus;
import dev.epikernel.cli.internal.command.FitCommand;
import dev.epikernel.cli.internal.command.ForecastCommand;
import dev.epikernel.cli.internal.command.LikelihoodCommand;
import dev.epikernel.cli.internal.command.ModelsCommand;
import dev.epikernel.cli.internal.command.RunCommand;
import dev.epikernel.cli.internal.command.ValidateCommand;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.io.StandardStreams;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code epikernel} command: it parses arguments, and turns failures into exit statuses. */
@Command(
    name = "epikernel",
    description = "Simulates, analyses and fits compartmental epidemic models.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    footerHeading = "%nExamples:%n",
    footer = {
      "  epikernel models",
      "  epikernel run sir",
      "  epikernel run --help",
      "",
      "Exit status: 0 done; 1 a run or a check failed; 2 bad arguments or a bad model."
    })
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    System.exit(run(StandardStreams.standard(), arguments));
  }

  static int run(StandardStreams streams, String... arguments) {
    List<Object> commands =
        List.of(
            new ModelsCommand(streams),
            new RunCommand(streams),
            new LikelihoodCommand(streams),
            new FitCommand(streams),
            new ForecastCommand(streams),
            new AnalyzeCommand(streams),
            new ValidateCommand(streams),
            new ConvertCommand(streams));
    // Reading a command's options takes picocli a while, so the others are left out if one is
    // named.
    List<Object> named =
        commands.stream()
            .filter(
                command ->
                    arguments.length > 0
                        && command
                            .getClass()
                            .getAnnotation(Command.class)
                            .name()
                            .equals(arguments[0]))
            .toList();
    CommandLine line = new CommandLine(new Main());
    (named.isEmpty() ? commands : named).forEach(line::addSubcommand);
    line.setExpandAtFiles(false)
        .setOut(new PrintWriter(streams.out(), true, StandardCharsets.UTF_8))
        .setErr(streams.err())
        .setParameterExceptionHandler((e, unused) -> misuse(streams, e))
        .setExecutionExceptionHandler((e, command, parsed) -> failure(streams, e));
    if (arguments.length == 0) {
      line.usage(streams.err());
      return ExitStatus.BAD_INPUT;
    }
    try {
      return line.execute(arguments);
    } catch (OutOfMemoryError e) {
      streams.error(
          "out of memory; record fewer variables or rows, or raise the heap with EPIKERNEL_OPTS=-Xmx8g");
      return ExitStatus.FAILED;
    }
  }

  private static int misuse(StandardStreams streams, CommandLine.ParameterException e) {
    streams.error(e.getMessage());
    CommandLine.UnmatchedArgumentException.printSuggestions(e, streams.err());
    streams
        .err()
        .println("See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return ExitStatus.BAD_INPUT;
  }

  private static int failure(StandardStreams streams, Exception e) {
    if (e instanceof Destination.BrokenPipeException) {
      return ExitStatus.DONE;
    }
    if (e instanceof CancellationException) {
      streams.error("stopped before there was a result");
      return ExitStatus.FAILED;
    }
    if (e instanceof InvalidPathException invalid) {
      streams.error(
          "cannot use the file name "
              + invalid.getInput()
              + ": "
              + invalid.getReason()
              + ". Letters outside ASCII need a UTF-8 locale, such as LC_ALL=C.UTF-8");
      return ExitStatus.BAD_INPUT;
    }
    boolean expected =
        e instanceof ModelException
            || e instanceof SimulationException
            || e instanceof UncheckedIOException;
    streams.error(expected ? e.getMessage() : "internal error: " + e);
    return e instanceof ModelException ? ExitStatus.BAD_INPUT : ExitStatus.FAILED;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "epikernel "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(unpackaged)"),
        "Java "
            + Runtime.version()
            + ", "
            + Backend.whyNoVectors()
                .map(reason -> "scalar code only: " + reason)
                .orElse("vector code available")
      };
    }
  }
}
