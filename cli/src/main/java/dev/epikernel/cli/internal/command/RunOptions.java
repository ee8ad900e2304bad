package dev.epikernel.cli.internal.command;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.Observations;
import dev.epikernel.RunReport;
import dev.epikernel.Streams;
import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.format.CsvTable;
import dev.epikernel.cli.internal.format.Numbers;
import dev.epikernel.cli.internal.format.Table;
import dev.epikernel.cli.internal.format.TerminalTable;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.io.ProgressBar;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.cli.internal.option.OptionValues;
import dev.epikernel.cli.internal.option.OutputKind;
import dev.epikernel.cli.internal.plot.Caption;
import dev.epikernel.cli.internal.plot.FitPlot;
import dev.epikernel.cli.internal.plot.Plot;
import dev.epikernel.cli.internal.plot.PlotImage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of the commands that simulate, and the run that they describe. */
final class RunOptions {
  /**
   * Gives an ensemble its draws of parameters, or what stands for them, and returns any data that
   * it goes on from.
   */
  interface Preparation {
    Optional<Observations> prepare(Ensemble ensemble, Optional<String> draws);
  }

  @Mixin final MethodOptions simulation = new MethodOptions();

  @Option(
      names = "--replicates",
      paramLabel = "N",
      converter = OptionValues.CountConverter.class,
      description = "For each parameter set. Default: 1000, or 1 when deterministic.")
  private Optional<Integer> replicates = Optional.empty();

  @Option(
      names = "--until",
      paramLabel = "T",
      description = "The horizon: a time, or a date. Default: the model's.")
  private Optional<String> until = Optional.empty();

  @Option(
      names = "--every",
      paramLabel = "D",
      converter = OptionValues.NumberConverter.class,
      description =
          "Rows at 0, D, 2D, ... and at T. Default: 100 to 500 rows, or in a forecast the data's usual interval.")
  private Optional<Double> every = Optional.empty();

  @Mixin private ModelOptions modelOptions;

  @Option(
      names = "--sweep",
      paramLabel = "SETS",
      description =
          "NAME=FROM:TO:COUNT, NAME=A,B,C, or a CSV file with one parameter set a row. Repeat it for a grid.")
  private List<String> sweeps = new ArrayList<>();

  @Option(
      names = "--draws",
      paramLabel = "FROM",
      description =
          "Give each replicate its own parameters: from the rows of a CSV file, or in a run from the model's priors (prior).")
  private Optional<String> draws = Optional.empty();

  @Option(
      names = "--streams",
      paramLabel = "KIND",
      description = "shared (the default) or independent: the random streams of a sweep's sets.")
  private Optional<String> sharing = Optional.empty();

  @Option(
      names = "--record",
      paramLabel = "A,B",
      description =
          "Compartments, lets, parameters, observations, or transitions (firings since the previous row). Of strata, I is the total and I[*] each. Default: all compartments.")
  private List<String> recorded = new ArrayList<>();

  @Option(
      names = "--output",
      paramLabel = "KIND",
      description =
          "summary, paths, outcomes, or differences from a sweep's first set. Default: summary, or paths when deterministic.")
  private Optional<String> output = Optional.empty();

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write the CSV here. Default: standard output.")
  private Optional<Path> out = Optional.empty();

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "Also draw the result, as .svg or .png.")
  private Optional<Path> plot = Optional.empty();

  @Option(
      names = "--shard",
      paramLabel = "K/N",
      description = "Run the Kth of N parts, from 1, as in a job array. Needs --seed.")
  private Optional<String> shard = Optional.empty();

  boolean hasSpacing() {
    return every.isPresent();
  }

  boolean hasReplicates() {
    return replicates.isPresent();
  }

  void run(
      StandardStreams streams,
      String name,
      Method byDefault,
      List<Path> otherInputs,
      Preparation preparation) {
    Method asked = simulation.method(byDefault);
    Backend backend = simulation.backend();
    Optional<OutputKind> given =
        output.map(text -> OptionValues.choice("--output", text, OutputKind.class));
    Model model = modelOptions.load(name, until);
    Method method = asked.suiting(model);
    Ensemble ensemble = simulation.applyTo(ensemble(model).method(method)).onWarning(streams::warn);
    Optional<Sweep> sweep = OptionValues.sweeps(sweeps, model);
    sweep.ifPresent(sets -> OptionValues.from("--sweep", () -> ensemble.sweep(sets)));
    Optional<Path> drawsFile = draws.filter(text -> !text.equals("prior")).map(Path::of);
    Optional<Observations> data = preparation.prepare(ensemble, draws);
    OutputKind kind = given.orElse(ensemble.isRandom() ? OutputKind.SUMMARY : OutputKind.PATHS);
    shard.ifPresent(text -> OptionValues.from("--shard " + text, () -> cut(ensemble, text, kind)));
    plot.ifPresent(file -> PlotImage.checkName(file, out));
    Optional<Plot> drawing =
        plot.map(
            file ->
                Plot.of(
                    kind,
                    ensemble,
                    new Caption(
                        name + ", " + method.label(),
                        modelOptions.settings(),
                        model.infected().stream()
                            .map(i -> model.compartments().get(i).name())
                            .toList(),
                        model.startDate(),
                        sweep
                            .filter(sets -> !sets.labelNames().isEmpty())
                            .map(sets -> set -> sets.label(set, 0)),
                        kind == OutputKind.DIFFERENCES)));
    drawing.ifPresent(own -> data.ifPresent(seen -> FitPlot.addData(own, model, seen)));
    List<Path> inputs = new ArrayList<>(ModelOptions.inputs(name, model));
    sweeps.forEach(text -> OptionValues.sweepFile(text).ifPresent(inputs::add));
    drawsFile.ifPresent(inputs::add);
    inputs.addAll(otherInputs);
    String heading = simulation.heading(name, method, ensemble.step(), ensemble.isRandom());
    try (Destination destination =
            out.map(file -> Destination.file(file, inputs))
                .orElseGet(
                    () -> Destination.standard(streams).ignoringBrokenPipe(plot.isPresent()));
        Destination picture = plot.map(file -> Destination.file(file, inputs)).orElse(null)) {
      Table table =
          out.isEmpty() && streams.outIsTerminal()
              ? new TerminalTable(destination)
              : new CsvTable(destination);
      streams.err().println(heading);
      RunReport report;
      try (ProgressBar bar = new ProgressBar(streams)) {
        report =
            new ResultWriter(table, ensemble.onProgress(bar), drawing.orElse(Plot.NONE))
                .write(kind);
      }
      table.finish();
      if (picture != null) {
        byte[] bytes = PlotImage.encode(drawing.orElseThrow().picture(), plot.orElseThrow());
        picture.write(bytes, bytes.length);
        picture.commit();
      }
      destination.commit();
      describe(streams, report, method, backend);
    }
  }

  private Ensemble cut(Ensemble ensemble, String text, OutputKind kind) {
    if (!text.matches("[0-9]{1,9}/[0-9]{1,9}")) {
      throw new ModelException("expected K/N, such as 3/10");
    }
    if (!simulation.hasSeed()) {
      throw new ModelException("give every shard the same --seed");
    }
    int count = Integer.parseInt(text.substring(text.indexOf('/') + 1));
    if ((kind == OutputKind.SUMMARY || kind == OutputKind.DIFFERENCES)
        && count > 0
        && ensemble.sweep().size() % count != 0) {
      throw new ModelException(
          "summaries cannot be put together afterwards; use --output paths or outcomes, or a sweep whose number of sets is a multiple of "
              + count);
    }
    return ensemble.shard(Integer.parseInt(text.substring(0, text.indexOf('/'))), count);
  }

  private Ensemble ensemble(Model model) {
    Ensemble ensemble = Ensemble.of(model);
    replicates.ifPresent(ensemble::replicates);
    until.ifPresent(
        value ->
            OptionValues.from("--until", () -> ensemble.until(OptionValues.time(value, model))));
    every.ifPresent(value -> OptionValues.from("--every", () -> ensemble.every(value)));

    sharing.ifPresent(
        text -> ensemble.streams(OptionValues.choice("--streams", text, Streams.class)));

    if (!recorded.isEmpty()) {
      OptionValues.from(
          "--record", () -> ensemble.record(OptionValues.names(recorded).toArray(String[]::new)));
    }
    return ensemble;
  }

  private static void describe(
      StandardStreams streams, RunReport report, Method method, Backend asked) {
    double seconds = report.elapsed().toNanos() * 1e-9;
    String backend = report.backend().name().toLowerCase(Locale.ROOT) + " back end";
    if (asked == Backend.AUTO && report.backend() == Backend.SCALAR && method.usesLanes()) {
      backend +=
          " ("
              + Backend.whyNoVectors().orElse("the run ended before SIMD code would have paid off")
              + ")";
    }
    streams
        .err()
        .printf(
            Locale.ROOT,
            "%,d %s in %.2f s, %s million %s/s, %d %s, %s%n",
            report.replicates(),
            report.replicates() == 1 ? "replicate" : "replicates",
            seconds,
            Numbers.rounded(report.events() / seconds / 1e6, 3),
            method.hasTolerance() || (method.isStepped() && method != Method.DTMC)
                ? "steps"
                : "events",
            report.threads(),
            report.threads() == 1 ? "thread" : "threads",
            backend);
  }
}
