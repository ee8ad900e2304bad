package dev.epikernel.cli.internal.command;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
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
import dev.epikernel.cli.internal.plot.Plot;
import dev.epikernel.cli.internal.plot.PlotImage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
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

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description =
          "exact (the default: direct or rejection, by the model's size), direct, rejection, next-reaction, tau-leap, dtmc, ode, rk4 or mean-field.")
  private String methodName = Method.EXACT.label();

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
      description = "Rows at 0, D, 2D, ... and at T. Default: 100 to 500 rows.")
  private Optional<Double> every = Optional.empty();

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
          "Give each replicate its own parameters: from the model's priors (prior), or from the rows of a CSV file.")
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
          "Compartments, lets, parameters, or transitions (firings since the previous row). Of strata, I is the total and I[*] each. Default: all compartments.")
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
  private String backendName = "auto";

  public RunCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Method asked = Method.named(methodName);
    Backend backend = OptionValues.choice("--backend", backendName, Backend.class);
    Optional<OutputKind> given =
        output.map(text -> OptionValues.choice("--output", text, OutputKind.class));
    Model model = modelOptions.load(name, until);
    Method method = asked.suiting(model);
    Ensemble ensemble = ensemble(model).method(method).backend(backend).onWarning(streams::warn);
    Optional<Sweep> sweep =
        sweeps.stream()
            .map(
                text -> OptionValues.from("--sweep " + text, () -> OptionValues.sweep(text, model)))
            .reduce(Sweep::by);
    sweep.ifPresent(sets -> OptionValues.from("--sweep", () -> ensemble.sweep(sets)));
    Optional<Path> drawsFile = draws.filter(text -> !text.equals("prior")).map(Path::of);
    draws.ifPresent(
        text ->
            OptionValues.from(
                "--draws",
                () ->
                    drawsFile.isEmpty()
                        ? ensemble.drawPriors()
                        : ensemble.draws(Sweep.readDraws(drawsFile.get(), model, streams::warn))));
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
                        Optional.empty(),
                        Optional.empty(),
                        false)));
    List<Path> inputs = new ArrayList<>(ModelOptions.inputs(name, model));
    sweeps.forEach(text -> OptionValues.sweepFile(text).ifPresent(inputs::add));
    drawsFile.ifPresent(inputs::add);
    OptionalDouble length = ensemble.step();
    OptionalDouble relative = ensemble.tolerance();
    try (Destination destination =
            out.map(file -> Destination.file(file, inputs))
                .orElseGet(
                    () -> Destination.standard(streams).ignoringBrokenPipe(plot.isPresent()));
        Destination picture = plot.map(file -> Destination.file(file, inputs)).orElse(null)) {
      Table table =
          out.isEmpty() && streams.outIsTerminal()
              ? new TerminalTable(destination)
              : new CsvTable(destination);
      streams
          .err()
          .println(
              name
                  + ": "
                  + method.label()
                  + (length.isPresent() ? ", step " + Numbers.shortest(length.getAsDouble()) : "")
                  + (relative.isPresent()
                      ? ", tolerance " + Numbers.rounded(relative.getAsDouble(), 6)
                      : "")
                  + (ensemble.isRandom() ? ", seed " + ensemble.seed() : ""));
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
      describe(report, method, backend);
    }
  }

  private Ensemble cut(Ensemble ensemble, String text, OutputKind kind) {
    if (!text.matches("[0-9]{1,9}/[0-9]{1,9}")) {
      throw new ModelException("expected K/N, such as 3/10");
    }
    if (seed.isEmpty()) {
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
    seed.ifPresent(value -> ensemble.seed(value));
    threads.ifPresent(ensemble::threads);
    sharing.ifPresent(
        text -> ensemble.streams(OptionValues.choice("--streams", text, Streams.class)));
    step.ifPresent(value -> OptionValues.from("--step", () -> ensemble.step(value)));
    tolerance.ifPresent(value -> OptionValues.from("--tolerance", () -> ensemble.tolerance(value)));
    if (!recorded.isEmpty()) {
      OptionValues.from(
          "--record", () -> ensemble.record(OptionValues.names(recorded).toArray(String[]::new)));
    }
    return ensemble;
  }

  private void describe(RunReport report, Method method, Backend asked) {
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
