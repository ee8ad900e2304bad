package dev.epikernel.cli.internal.command;

import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Observations;
import dev.epikernel.Progress;
import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.format.CsvTable;
import dev.epikernel.cli.internal.format.ReportValue;
import dev.epikernel.cli.internal.format.Table;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.io.ProgressBar;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.cli.internal.option.OptionValues;
import dev.epikernel.inference.Inference;
import dev.epikernel.inference.Likelihood;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code epikernel likelihood}. */
@Command(
    name = "likelihood",
    description =
        "The log-likelihood of data: exact under a deterministic method, and otherwise by a particle filter.",
    abbreviateSynopsis = true,
    footer = {
      "  epikernel likelihood flu.epi flu.csv --method tau-leap --step 1/12",
      "  epikernel likelihood flu.epi flu.csv --sweep beta=1:3:21"
    })
public final class LikelihoodCommand implements Runnable {
  private final StandardStreams streams;

  @Mixin private DataOptions source;
  @Mixin private MethodOptions simulation;
  @Mixin private ModelOptions modelOptions;

  @Option(
      names = "--repeats",
      paramLabel = "R",
      converter = OptionValues.CountConverter.class,
      description = "The filters to average. Default: 10.")
  private Optional<Integer> repeats = Optional.empty();

  @Option(
      names = "--sweep",
      paramLabel = "SETS",
      description = "As for run. The result is then CSV, or with --json a list.")
  private List<String> sweeps = new ArrayList<>();

  @Option(names = "--json", description = "Write JSON.")
  private boolean json;

  public LikelihoodCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Model model = modelOptions.load(source.name);
    Observations data = Observations.read(source.file, model, streams::warn);
    Optional<Sweep> sweep = OptionValues.sweeps(sweeps, model);
    Method method = simulation.method(Method.ODE).suiting(model);
    OptionalDouble step = source.inference(model, data, simulation).step();
    streams.err().println(simulation.heading(source.name, method, step, method.isStochastic()));
    try (ProgressBar bar = new ProgressBar(streams)) {
      BiFunction<Model, Consumer<Progress>, Likelihood> at =
          (own, progress) -> {
            Inference inference = source.inference(own, data, simulation).onProgress(progress);
            step.ifPresent(inference::step);
            repeats.ifPresent(inference::repeats);
            Likelihood likelihood = inference.likelihood();
            likelihood.notes().forEach(streams::warn);
            return likelihood;
          };
      if (sweep.isEmpty()) {
        report(at.apply(model, bar));
      } else {
        Sweep sets = sweep.get();
        tabulate(
            sets,
            set ->
                at.apply(
                    with(model, sets, set),
                    progress -> bar.accept(new Progress(set, sets.size()))));
      }
    }
  }

  private static Model with(Model model, Sweep sets, long set) {
    Model changed = model;
    for (int i = 0; i < sets.names().size(); i++) {
      changed = changed.with(sets.names().get(i), sets.value(set, i));
    }
    return changed;
  }

  private void report(Likelihood likelihood) {
    try (ReportWriter out = new ReportWriter(streams, json)) {
      out.add(
          "log_likelihood",
          "log-likelihood",
          () ->
              json || Double.isFinite(likelihood.value())
                  ? new ReportValue.Numeric(likelihood.value())
                  : new ReportValue.Text("minus infinity"));
      out.add(
          "standard_error",
          "standard error",
          () -> new ReportValue.Numeric(likelihood.standardError()));
      if (json) {
        out.add("by_row", "", () -> ReportValue.row(likelihood.byRow(), ReportValue.Numeric::new));
        out.add("notes", "", () -> ReportValue.row(likelihood.notes(), ReportValue.Text::new));
      }
      out.finish();
    }
  }

  private void tabulate(Sweep sets, LongFunction<Likelihood> ofSet) {
    List<String> columns =
        Stream.of(sets.labelNames(), sets.names(), List.of("log_likelihood", "standard_error"))
            .flatMap(List::stream)
            .toList();
    List<ReportValue> rows = new ArrayList<>();
    try (Destination destination = Destination.standard(streams)) {
      Table table = new CsvTable(destination);
      columns.forEach(table::text);
      table.endRow();
      for (long set = 0; set < sets.size(); set++) {
        long own = set;
        Likelihood likelihood = ofSet.apply(set);
        List<ReportValue> cells =
            Stream.<ReportValue>concat(
                    IntStream.range(0, sets.labelNames().size())
                        .mapToObj(i -> new ReportValue.Text(sets.label(own, i))),
                    DoubleStream.concat(
                            IntStream.range(0, sets.names().size())
                                .mapToDouble(i -> sets.value(own, i)),
                            DoubleStream.of(likelihood.value(), likelihood.standardError()))
                        .mapToObj(ReportValue.Numeric::new))
                .toList();
        if (json) {
          rows.add(
              new ReportValue.Section(
                  IntStream.range(0, cells.size())
                      .mapToObj(i -> new ReportValue.Entry(columns.get(i), "", cells.get(i)))
                      .toList()));
          continue;
        }
        for (ReportValue cell : cells) {
          if (cell instanceof ReportValue.Numeric figure) {
            table.number(figure.value());
          } else {
            table.text(cell.text(""));
          }
        }
        table.endRow();
        table.finish();
      }
      destination.commit();
    }
    if (json) {
      try (ReportWriter out = new ReportWriter(streams, true)) {
        out.add("sets", "", () -> new ReportValue.Row(rows));
        out.finish();
      }
    }
  }
}
