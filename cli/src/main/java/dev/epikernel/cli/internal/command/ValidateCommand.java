package dev.epikernel.cli.internal.command;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.cli.internal.format.Numbers;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.validation.Check;
import dev.epikernel.validation.Report;
import dev.epikernel.validation.Validation;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code epikernel validate}. */
@Command(
    name = "validate",
    description = "Check every method against theory, for one model or the whole catalogue.",
    abbreviateSynopsis = true,
    footer = {
      "  epikernel validate",
      "  epikernel validate mine.epi --seed 1 --report validation.md"
    })
public final class ValidateCommand implements Callable<Integer> {
  private final StandardStreams streams;

  @Parameters(arity = "0..1", paramLabel = "MODEL", description = ModelOptions.MODEL)
  private String name;

  @Mixin private ModelOptions modelOptions;

  @Option(names = "--seed", paramLabel = "S", description = "Default: random, and reported.")
  private Optional<Long> seed = Optional.empty();

  @Option(names = "--report", paramLabel = "FILE", description = "Write the checks as Markdown.")
  private Optional<Path> file = Optional.empty();

  public ValidateCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() {
    if (name == null && modelOptions.areGiven()) {
      throw new ModelException("--set and --infected need a MODEL");
    }
    Optional<Model> model = Optional.ofNullable(name).map(modelOptions::load);
    Validation validation =
        model.map(own -> Validation.of(name, own)).orElseGet(Validation::catalogue);
    List<Path> inputs = model.map(own -> ModelOptions.inputs(name, own)).orElse(List.of());
    long chosen = seed.orElseGet(() -> ThreadLocalRandom.current().nextLong(1L << 53));
    Report report;
    try (Destination destination = file.map(path -> Destination.file(path, inputs)).orElse(null)) {
      streams
          .err()
          .println("Validating " + (name == null ? "the catalogue" : name) + ", seed " + chosen);
      report = validation.run(chosen);
      if (destination != null) {
        destination.write(report.markdown());
        destination.commit();
      }
    }
    try {
      streams.print(text(report));
    } catch (Destination.BrokenPipeException e) {
      // The status still has to say whether the checks passed.
    }
    return report.passed() ? ExitStatus.DONE : ExitStatus.FAILED;
  }

  private static String text(Report report) {
    StringBuilder text = new StringBuilder();
    String section = "";
    for (Check check : report.checks()) {
      if (!section.equals(check.model() + ": " + check.setting())) {
        section = check.model() + ": " + check.setting();
        text.append(
            String.format(
                Locale.ROOT,
                "%s\n  %-6s %-38s %-13s %12s %12s %10s\n",
                section,
                "",
                "check",
                "method",
                "expected",
                "observed",
                "std. error"));
      }
      text.append(
          String.format(
              Locale.ROOT,
              "  %-6s %-38s %-13s %s\n",
              switch (check.verdict()) {
                case PASSED -> "ok";
                case FAILED -> "FAILED";
                case NOT_APPLICABLE -> "n/a";
              },
              check.name(),
              check.method(),
              figures(check)));
    }
    report.notes().forEach(note -> text.append(note).append('\n'));
    return text + report.summary() + "\n";
  }

  private static String figures(Check check) {
    return Double.isNaN(check.expected())
        ? check.detail()
        : String.format(
                Locale.ROOT,
                "%12s %12s %10s",
                Numbers.rounded(check.expected(), 6),
                Numbers.rounded(check.observed(), 6),
                Numbers.rounded(check.standardError(), 2))
            + (check.verdict() == Check.Verdict.FAILED ? "  " + check.detail() : "");
  }
}
