package dev.epikernel.cli.internal.command;

import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.Observations;
import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.format.Numbers;
import dev.epikernel.cli.internal.io.ProgressBar;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.OptionValues;
import dev.epikernel.inference.Inference;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code epikernel forecast}. */
@Command(
    name = "forecast",
    description =
        "Go on from the state that the data imply at their last row. It writes what run does.",
    abbreviateSynopsis = true,
    footer = {
      "  epikernel forecast flu.epi flu.csv --until 30 --draws draws.csv --record I,B --plot forecast.svg"
    })
public final class ForecastCommand implements Runnable {
  /** By default every draw is used, up to this many. */
  private static final int MOST_DRAWS = 10_000;

  private static final int FEWEST_REPLICATES = 1000;

  /** Beyond this many, replicates share the states that they go on from. */
  private static final int MOST_STATES = 100_000;

  private final StandardStreams streams;

  @Mixin private DataOptions source;
  @Mixin private RunOptions options;

  public ForecastCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    options.run(
        streams,
        source.name,
        Method.ODE,
        List.of(source.file),
        (ensemble, draws) -> {
          Model model = ensemble.model();
          if (draws.equals(Optional.of("prior"))) {
            throw new ModelException(
                "--draws: a forecast takes the file of draws that 'fit --by posterior --out' writes");
          }
          Optional<Sweep> rows =
              draws.map(
                  file ->
                      OptionValues.from(
                          "--draws", () -> Sweep.readDraws(Path.of(file), model, streams::warn)));
          if (rows.isEmpty() && !model.priors().isEmpty()) {
            streams.warn(
                "the parameters have their declared values; for fitted ones, give --draws the file that 'fit --out' writes");
          }
          rows.map(own -> own.names().stream().filter(model::isSet).limit(8).toList())
              .filter(kept -> !kept.isEmpty())
              .ifPresent(
                  kept ->
                      streams.warn("these are set, and so not drawn: " + String.join(", ", kept)));
          if (rows.filter(own -> own.size() > 1).isPresent() && !options.hasReplicates()) {
            ensemble.replicates(
                (int) Math.max(FEWEST_REPLICATES, Math.min(MOST_DRAWS, rows.get().size())));
          }
          Observations data = Observations.read(source.file, model, streams::warn);
          if (!options.hasSpacing()) {
            usualInterval(model.startTime(), data.times()).ifPresent(ensemble::every);
          }
          Inference inference = source.inference(model, data, options.simulation);
          int states = Math.min(MOST_STATES, ensemble.replicates());
          try (ProgressBar bar = new ProgressBar(streams)) {
            inference.onProgress(bar);
            ensemble.from(
                rows.isEmpty()
                    ? inference.filteredStates(states)
                    : inference.filteredStates(states, rows.get()));
          }
          inference.step().ifPresent(ensemble::step);
          return Optional.of(data);
        });
  }

  /**
   * The median interval of the data, so that the reports that are forecast cover as long as those
   * seen.
   */
  private static OptionalDouble usualInterval(double start, double[] times) {
    double[] intervals =
        IntStream.range(0, times.length)
            .mapToDouble(row -> times[row] - (row == 0 ? start : times[row - 1]))
            .filter(interval -> interval > 0)
            .sorted()
            .toArray();
    return intervals.length == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            Double.parseDouble(Numbers.rounded(intervals[intervals.length / 2], 12)));
  }
}
