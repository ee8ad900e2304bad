package dev.epikernel.cli.internal.plot;

import dev.epikernel.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Histograms of the outcomes. */
final class OutcomePlot implements Plot {
  static final List<String> NAMES =
      List.of("extinction time", "peak", "time of peak", "infections");

  private static final int MOST_KEPT = 200_000;
  private static final int BINS = 50;

  private final List<double[]> kept = new ArrayList<>();

  static double[] figures(Outcome outcome) {
    return new double[] {
      outcome.extinctionTime(), outcome.peak(), outcome.peakTime(), outcome.infections()
    };
  }

  @Override
  public void add(Outcome outcome) {
    if (kept.size() < MOST_KEPT) {
      kept.add(figures(outcome));
    }
  }

  @Override
  public List<Panel> panels(String title) {
    return IntStream.range(0, NAMES.size()).mapToObj(figure -> histogram(title, figure)).toList();
  }

  private Panel histogram(String title, int figure) {
    double[] values =
        kept.stream().mapToDouble(row -> row[figure]).filter(Double::isFinite).sorted().toArray();
    Panel panel =
        new Panel(
            title,
            NAMES.get(figure)
                + (values.length < kept.size()
                    ? " (none in " + (kept.size() - values.length) + " of " + kept.size() + ")"
                    : ""),
            kept.size() < MOST_KEPT ? "replicates" : "of the first " + MOST_KEPT + " replicates");
    double low = values.length == 0 ? 0 : values[0];
    double range = values.length == 0 ? 0 : values[values.length - 1] - low;
    // Bins of whole numbers must each hold as many of them.
    boolean whole = DoubleStream.of(values).allMatch(value -> value == Math.rint(value));
    double width = whole || range == 0 ? Math.ceil((range + 1) / BINS) : range / BINS * (1 + 1e-9);
    double start = whole ? low - 0.5 : low;
    double[] counts = new double[1 + (int) ((low + range - start) / width)];
    DoubleStream.of(values)
        .forEach(value -> counts[Math.min(counts.length - 1, (int) ((value - start) / width))]++);
    panel.band(
        0,
        0.8,
        IntStream.range(1, 2 * counts.length + 1)
            .map(i -> i / 2)
            .mapToDouble(edge -> start + edge * width)
            .toArray(),
        new double[2 * counts.length],
        IntStream.range(0, 2 * counts.length).mapToDouble(i -> counts[i / 2]).toArray());
    return panel;
  }
}
