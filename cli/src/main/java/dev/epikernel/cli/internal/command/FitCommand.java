package dev.epikernel.cli.internal.command;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.Observations;
import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.format.CsvTable;
import dev.epikernel.cli.internal.format.Numbers;
import dev.epikernel.cli.internal.format.ReportValue;
import dev.epikernel.cli.internal.format.Table;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.io.Interruption;
import dev.epikernel.cli.internal.io.ProgressBar;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.cli.internal.option.OptionValues;
import dev.epikernel.cli.internal.plot.FitPlot;
import dev.epikernel.cli.internal.plot.Panel;
import dev.epikernel.cli.internal.plot.Picture;
import dev.epikernel.cli.internal.plot.PlotImage;
import dev.epikernel.inference.Fit;
import dev.epikernel.inference.Inference;
import dev.epikernel.inference.Posterior;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code epikernel fit}. */
@Command(
    name = "fit",
    description = "Estimate the parameters that have a prior.",
    abbreviateSynopsis = true,
    footer = {
      "  epikernel fit flu.epi flu.csv --plot fit.svg",
      "  epikernel fit flu.epi flu.csv --by posterior --method tau-leap --out draws.csv"
    })
public final class FitCommand implements Runnable {
  private enum Criterion {
    LIKELIHOOD,
    POSTERIOR
  }

  private final StandardStreams streams;

  @Mixin private DataOptions source;

  @Option(
      names = "--by",
      paramLabel = "KIND",
      description = "likelihood (the default), with profile intervals, or posterior.")
  private String by = "likelihood";

  @Mixin private MethodOptions simulation;
  @Mixin private ModelOptions modelOptions;

  @Option(
      names = "--iterations",
      paramLabel = "N",
      converter = OptionValues.CountConverter.class,
      description = "Of each of a posterior's chains. Default: until they converge.")
  private Optional<Integer> iterations = Optional.empty();

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write the posterior's draws, or the one row of estimates, as CSV for --draws.")
  private Optional<Path> out = Optional.empty();

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "Draw the fit over the data, and its profiles or chains, as .svg or .png.")
  private Optional<Path> plot = Optional.empty();

  @Option(names = "--json", description = "Write JSON.")
  private boolean json;

  public FitCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Criterion criterion = OptionValues.choice("--by", by, Criterion.class);
    if (iterations.isPresent() && criterion != Criterion.POSTERIOR) {
      throw new ModelException("--iterations is for --by posterior");
    }
    Model model = modelOptions.load(source.name);
    Observations data = Observations.read(source.file, model, streams::warn);
    Inference inference = source.inference(model, data, simulation);
    iterations.ifPresent(inference::iterations);
    List<Path> inputs =
        Stream.concat(ModelOptions.inputs(source.name, model).stream(), Stream.of(source.file))
            .toList();
    plot.ifPresent(file -> PlotImage.checkName(file, out));
    // A bad path is reported before a long fit, but nothing is held open that Ctrl-C would discard.
    Stream.concat(out.stream(), plot.stream())
        .forEach(file -> Destination.file(file, inputs).close());
    Method method = simulation.method(Method.ODE).suiting(model);
    OptionalDouble step = inference.step();
    streams.err().println(simulation.heading(source.name, method, step, true));
    Ensemble fitted = simulation.applyTo(Ensemble.of(model).method(method));
    step.ifPresent(fitted::step);
    try (Interruption interruption = new Interruption()) {
      Sweep draws;
      List<Panel> panels;
      List<String> notes;
      inference.cancelWhen(interruption::hasCome);
      if (criterion == Criterion.LIKELIHOOD) {
        Fit fit = watched(inference, Inference::maximise);
        report(fit);
        draws =
            Sweep.table(
                fit.estimates().stream().map(Fit.Estimate::name).toList(),
                new double[][] {
                  fit.estimates().stream().mapToDouble(Fit.Estimate::value).toArray()
                });
        save(draws, inputs);
        panels = plot.isEmpty() ? List.of() : FitPlot.profiles(fit);
        notes = fit.notes();
      } else {
        Posterior posterior = watched(inference, Inference::posterior);
        draws = posterior.draws();
        save(draws, inputs);
        report(posterior, method);
        panels = plot.isEmpty() ? List.of() : FitPlot.chains(posterior);
        notes = posterior.notes();
      }
      notes.forEach(streams::warn);
      if (plot.isPresent() && !interruption.hasCome()) {
        List<Panel> all =
            Stream.concat(FitPlot.reports(fitted, data, draws).stream(), panels.stream()).toList();
        byte[] bytes =
            PlotImage.encode(
                Picture.grid(
                    source.name + " fitted by " + by + ", " + method.label(),
                    modelOptions.settings(),
                    all),
                plot.get());
        try (Destination picture = Destination.file(plot.get(), inputs)) {
          picture.write(bytes, bytes.length);
          picture.commit();
        }
      }
    }
  }

  private <T> T watched(Inference inference, Function<Inference, T> work) {
    try (ProgressBar bar = new ProgressBar(streams)) {
      return work.apply(inference.onProgress(bar));
    }
  }

  private void save(Sweep draws, List<Path> inputs) {
    if (out.isEmpty()) {
      return;
    }
    try (Destination destination = Destination.file(out.get(), inputs)) {
      Table table = new CsvTable(destination);
      draws.names().forEach(table::text);
      table.endRow();
      for (long row = 0; row < draws.size(); row++) {
        for (int i = 0; i < draws.names().size(); i++) {
          table.number(draws.value(row, i));
        }
        table.endRow();
      }
      table.finish();
      destination.commit();
    }
  }

  private void report(Fit fit) {
    Map<String, double[]> rows = new LinkedHashMap<>();
    fit.estimates()
        .forEach(own -> rows.put(own.name(), new double[] {own.value(), own.lower(), own.upper()}));
    report(
        List.of(
            new ReportValue.Entry(
                "log_likelihood", "log-likelihood", new ReportValue.Numeric(fit.logLikelihood()))),
        List.of("estimate", "lower", "upper"),
        rows,
        fit.notes());
  }

  private void report(Posterior posterior, Method method) {
    Map<String, double[]> rows = new LinkedHashMap<>();
    posterior
        .marginals()
        .forEach(
            own ->
                rows.put(
                    own.name(),
                    new double[] {
                      own.mean(),
                      own.sd(),
                      own.lower(),
                      own.upper(),
                      Math.floor(own.effectiveSize()),
                      own.rhat()
                    }));
    List<ReportValue.Entry> entries =
        List.of(
            new ReportValue.Entry(
                "converged",
                "converged",
                new ReportValue.Verdict(
                    posterior.marginals().stream().allMatch(Posterior.Marginal::hasConverged))),
            new ReportValue.Entry(
                "particles", "particles", new ReportValue.Numeric(posterior.particles())));
    report(
        entries.subList(0, method.isStochastic() ? 2 : 1),
        List.of("mean", "sd", "lower", "upper", "ess", "rhat"),
        rows,
        posterior.notes());
  }

  private void report(
      List<ReportValue.Entry> entries,
      List<String> columns,
      Map<String, double[]> rows,
      List<String> notes) {
    try (ReportWriter writer = new ReportWriter(streams, json)) {
      entries.forEach(entry -> writer.add(entry.key(), entry.label(), entry::value));
      if (json) {
        writer.add(
            "parameters",
            "",
            () ->
                new ReportValue.Section(
                    rows.entrySet().stream()
                        .map(
                            row ->
                                new ReportValue.Entry(
                                    row.getKey(),
                                    "",
                                    new ReportValue.Section(
                                        IntStream.range(0, columns.size())
                                            .mapToObj(
                                                i ->
                                                    new ReportValue.Entry(
                                                        columns.get(i),
                                                        "",
                                                        new ReportValue.Numeric(row.getValue()[i])))
                                            .toList())))
                        .toList()));
        writer.add("notes", "", () -> ReportValue.row(notes, ReportValue.Text::new));
      } else {
        int width = rows.keySet().stream().mapToInt(String::length).reduce(9, Math::max);
        BiFunction<String, Stream<String>, String> line =
            (name, cells) ->
                name
                    + " ".repeat(width - name.length())
                    + cells
                        .map(cell -> String.format(Locale.ROOT, " %11s", cell))
                        .collect(Collectors.joining())
                    + "\n";
        streams.print(line.apply("parameter", columns.stream()));
        rows.forEach(
            (name, values) ->
                streams.print(
                    line.apply(
                        name,
                        DoubleStream.of(values).mapToObj(value -> Numbers.rounded(value, 5)))));
      }
      writer.finish();
    }
  }
}
