package dev.epikernel.cli.internal.plot;

import dev.epikernel.Outcome;
import dev.epikernel.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;

/** Histograms of the outcomes, with a column for each scenario. */
final class OutcomePlot implements Plot {
  static final List<String> NAMES =
      List.of("extinction time", "peak", "time of peak", "infections");

  private static final int MOST_KEPT = 200_000;

  private final SortedMap<Long, List<double[]>> sets = new TreeMap<>();
  private final Sweep sweep;
  private final Caption caption;

  OutcomePlot(Sweep sweep, Caption caption) {
    this.sweep = sweep;
    this.caption = caption;
  }

  static double[] figures(Outcome outcome) {
    return new double[] {
      outcome.extinctionTime(), outcome.peak(), outcome.peakTime(), outcome.infections()
    };
  }

  @Override
  public void add(Outcome outcome) {
    if (sets.size() < MOST_SCENARIOS || sets.containsKey(outcome.set())) {
      List<double[]> kept = sets.computeIfAbsent(outcome.set(), set -> new ArrayList<>());
      if (kept.size() < MOST_KEPT / Math.min(MOST_SCENARIOS, sweep.size())) {
        kept.add(figures(outcome));
      }
    }
  }

  @Override
  public Picture picture() {
    List<String> notes = Notes.of(caption, sweep);
    if (sets.size() < sweep.size()) {
      notes.add(sets.size() + " of " + sweep.size() + " scenarios");
    }
    sets.forEach(
        (set, rows) ->
            notes.add(
                String.format(
                    Locale.ROOT,
                    "%s%s of the %,d runs shown died out by the horizon",
                    sweep.size() > 1 ? Notes.scenario(caption, sweep, set) + ": " : "",
                    Notes.percent(
                        rows.stream().filter(row -> Double.isFinite(row[0])).count()
                            / (double) rows.size()),
                    rows.size())));
    List<Panel> panels = new ArrayList<>();
    for (int figure = 0; figure < NAMES.size(); figure++) {
      panels.addAll(histograms(figure));
    }
    return new Picture(caption.title(), notes, Math.max(2, sets.size()), panels);
  }

  private List<Panel> histograms(int figure) {
    double[] pool =
        sets.values().stream().flatMap(List::stream).mapToDouble(row -> row[figure]).toArray();
    List<Panel> panels = new ArrayList<>();
    sets.forEach(
        (set, rows) -> {
          double[] values =
              rows.stream().mapToDouble(row -> row[figure]).filter(Double::isFinite).toArray();
          String missing =
              values.length < rows.size()
                  ? " (none in " + (rows.size() - values.length) + " of " + rows.size() + ")"
                  : "";
          Panel panel =
              new Panel(Notes.scenario(caption, sweep, set), NAMES.get(figure) + missing, "runs");
          if (NAMES.get(figure).contains("time")) {
            caption.startDate().ifPresent(panel::dates);
          }
          panels.add(panel.histogram("", Colour.BLUE, values, pool));
        });
    Panel.shareScales(panels);
    return panels;
  }
}
