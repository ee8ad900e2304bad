package dev.epikernel.cli.internal.plot;

import dev.epikernel.Ensemble;
import dev.epikernel.Model;
import dev.epikernel.Observations;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.inference.Fit;
import dev.epikernel.inference.Posterior;
import dev.epikernel.model.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The panels of a fit's picture. */
public final class FitPlot {
  private static final int MOST_REPORTS = 9;
  private static final int MOST_PROFILES = 16;
  private static final int MOST_TRACED = 6;
  private static final int MOST_POINTS = 400;

  /** Half the 95% quantile of chi-square on one degree of freedom. */
  private static final double DROP = 1.92;

  private FitPlot() {}

  /** The data over the reports that the fitted model gives from its start. */
  public static List<Panel> reports(Ensemble fitted, Observations data, Sweep draws) {
    List<Observation> observed = fitted.model().observations();
    List<String> names = observed.stream().limit(MOST_REPORTS).map(Observation::name).toList();
    double[] times = data.times();
    Summary summary =
        fitted
            .draws(draws)
            .replicates(2000)
            .times(times)
            .record(names.toArray(String[]::new))
            .summary();
    List<Panel> panels = new ArrayList<>();
    for (String name : names) {
      int observation = panels.size();
      DoubleFunction<double[]> quantile =
          share ->
              IntStream.range(0, times.length)
                  .mapToDouble(row -> summary.at(row, name).quantile(share))
                  .toArray();
      int[] seen =
          IntStream.range(0, times.length)
              .filter(row -> !Double.isNaN(data.value(row, observation)))
              .toArray();
      Colour colour = Colour.BLUE;
      Panel panel =
          new Panel(name + ": data and fit", "time", name)
              .band(
                  "95% of reports",
                  colour, 0.15, times, quantile.apply(0.025), quantile.apply(0.975))
              .band("50%", colour, 0.3, times, quantile.apply(0.25), quantile.apply(0.75))
              .line("median", colour, 1, times, quantile.apply(0.5))
              .points(
                  "data",
                  Colour.RED,
                  IntStream.of(seen).mapToDouble(row -> times[row]).toArray(),
                  IntStream.of(seen).mapToDouble(row -> data.value(row, observation)).toArray());
      fitted.model().startDate().ifPresent(panel::dates);
      panels.add(panel);
    }
    return panels;
  }

  /** Puts the data beside what is forecast of them. */
  public static void addData(Plot plot, Model model, Observations data) {
    double[] times = data.times();
    for (int i = 0; i < model.observations().size(); i++) {
      int observation = i;
      plot.add(
          model.observations().get(i).name(),
          times,
          IntStream.range(0, times.length)
              .mapToDouble(row -> data.value(row, observation))
              .toArray());
    }
  }

  /** How far the log-likelihood falls as each parameter leaves its estimate. */
  public static List<Panel> profiles(Fit fit) {
    return fit.estimates().stream()
        .limit(MOST_PROFILES)
        .map(
            own -> {
              List<Map.Entry<Double, Double>> near =
                  own.profile().entrySet().stream()
                      .filter(point -> point.getValue() > fit.logLikelihood() - 4 * DROP)
                      .toList();
              double[] values = near.stream().mapToDouble(Map.Entry::getKey).toArray();
              double[] heights =
                  near.stream()
                      .mapToDouble(point -> point.getValue() - fit.logLikelihood())
                      .toArray();
              return new Panel(
                      "profile of " + own.name(), own.name(), "log-likelihood, less its maximum")
                  .line("", Colour.BLUE, 1, values, heights)
                  .horizontal("95% interval", -DROP);
            })
        .toList();
  }

  /** For each parameter its trace and its distribution, and then each pair. */
  public static List<Panel> chains(Posterior posterior) {
    Sweep draws = posterior.draws();
    int shown = Math.min(MOST_TRACED, draws.names().size());
    int length = (int) draws.size() / posterior.chains();
    int[] traced =
        IntStream.range(0, length).filter(draw -> draw % (1 + length / MOST_POINTS) == 0).toArray();
    IntFunction<double[]> scattered =
        parameter ->
            LongStream.range(0, draws.size())
                .filter(row -> row % (1 + 2 * (draws.size() / MOST_POINTS / 2)) == 0)
                .mapToDouble(row -> draws.value(row, parameter))
                .toArray();
    List<Panel> panels = new ArrayList<>();
    List<Panel> pairs = new ArrayList<>();
    for (int i = 0; i < shown; i++) {
      int parameter = i;
      String name = draws.names().get(i);
      Panel trace = new Panel("chains of " + name, "draw", name);
      IntStream.range(0, posterior.chains())
          .forEach(
              chain ->
                  trace.line(
                      "",
                      Colour.ALL.get(chain),
                      0.5,
                      IntStream.of(traced).asDoubleStream().toArray(),
                      IntStream.of(traced)
                          .mapToDouble(
                              draw ->
                                  draws.value((long) draw * posterior.chains() + chain, parameter))
                          .toArray()));
      panels.add(trace.freeScale());
      panels.add(
          new Panel("posterior of " + name, name, "draws")
              .histogram(
                  "",
                  Colour.BLUE,
                  LongStream.range(0, draws.size())
                      .mapToDouble(row -> draws.value(row, parameter))
                      .toArray()));
      for (int j = 0; j < i; j++) {
        pairs.add(
            new Panel(name + " against " + draws.names().get(j), draws.names().get(j), name)
                .points("", Colour.BLUE, scattered.apply(j), scattered.apply(i))
                .freeScale());
      }
    }
    panels.addAll(pairs);
    return panels;
  }
}
