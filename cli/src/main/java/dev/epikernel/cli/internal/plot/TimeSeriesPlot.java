package dev.epikernel.cli.internal.plot;

import dev.epikernel.Ensemble;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.Trajectory;
import dev.epikernel.cli.internal.format.Numbers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Variables over time: a panel for each, and a column for each scenario. */
final class TimeSeriesPlot implements Plot {
  private static final int MOST_PANELS = 36;
  private static final int MOST_ROWS = 16;

  private final SortedMap<Long, Course> courses = new TreeMap<>();
  private final Caption caption;
  private final Sweep sweep;
  private final List<String> recorded;
  private final List<String> shown;
  private final List<Integer> infected;
  private final boolean[] coversInterval;
  private final Map<String, Consumer<Panel>> data = new HashMap<>();
  private double spacing;

  TimeSeriesPlot(Ensemble ensemble, Caption caption) {
    this.caption = caption;
    sweep = ensemble.sweep();
    recorded = ensemble.variables();
    shown = recorded.stream().limit(sweep.size() > 1 ? MOST_ROWS : MOST_PANELS - 1).toList();
    coversInterval = new boolean[shown.size()];
    for (int i = 0; i < shown.size(); i++) {
      coversInterval[i] = ensemble.coversInterval(shown.get(i));
    }
    // A total over strata is 0 only where each of them is.
    List<Integer> positions =
        caption.infected().stream()
            .map(
                name ->
                    recorded.indexOf(
                        recorded.contains(name) ? name : name.replaceFirst("\\[.*", "")))
            .distinct()
            .toList();
    infected =
        positions.contains(-1) || caption.differences() || !ensemble.method().isStochastic()
            ? List.of()
            : positions;
  }

  @Override
  public void add(Summary summary) {
    course(summary.set(), summary.rows(), summary::time).ifPresent(course -> course.add(summary));
  }

  @Override
  public void add(Trajectory path) {
    course(path.set(), path.rows(), path::time).ifPresent(course -> course.add(path));
  }

  @Override
  public void add(String variable, double[] times, double[] values) {
    if (!caption.differences()) {
      data.put(variable, panel -> panel.points("data", Colour.BLACK, times, values));
    }
  }

  /** Firings mean nothing without their interval. */
  private String measure(int variable) {
    String unit = caption.startDate().isEmpty() ? "" : spacing == 1 ? " day" : " days";
    return shown.get(variable)
        + (coversInterval[variable] && spacing > 0
            ? " per " + Numbers.rounded(spacing, 4) + unit
            : "");
  }

  private Optional<Course> course(long set, int rows, IntToDoubleFunction time) {
    spacing = rows > 1 ? time.applyAsDouble(1) - time.applyAsDouble(0) : 0;
    // The first scenario's difference from itself would be a column of zeros.
    if (courses.size() < MOST_SCENARIOS
        && !(set == 0 && caption.differences() && sweep.size() > 1)) {
      courses.computeIfAbsent(set, key -> new Course(rows, time, coversInterval, infected));
    }
    return Optional.ofNullable(courses.get(set));
  }

  @Override
  public Picture picture() {
    List<String> notes = Notes.of(caption, sweep);
    if (courses.isEmpty()) {
      return Picture.grid(caption.title(), notes, List.of());
    }
    if (shown.size() < recorded.size()) {
      notes.add(shown.size() + " of " + recorded.size() + " variables; choose with --record");
    }
    if (courses.size() + (caption.differences() ? 1 : 0) < sweep.size()) {
      notes.add(courses.size() + " of " + sweep.size() + " scenarios");
    }
    Course first = courses.get(courses.firstKey());
    if (sweep.size() == 1
        && first.runs() == 1
        && data.keySet().stream().noneMatch(shown::contains)
        && suitOneScale(first)) {
      Panel panel = panel("", shown.size() == 1 ? measure(0) : "value");
      for (int i = 0; i < shown.size(); i++) {
        panel.line(shown.get(i), Colour.of(shown.get(i)), 1, first.times, first.only(i));
      }
      return Picture.grid(caption.title(), notes, List.of(panel));
    }
    List<Panel> panels = new ArrayList<>();
    for (int i = 0; i < shown.size(); i++) {
      int variable = i;
      String name = shown.get(i);
      panels.addAll(
          row(
              name,
              (caption.differences() ? "difference in " : "") + measure(i),
              (panel, course) -> {
                course.draw(panel, variable, Colour.of(name));
                data.getOrDefault(name, none -> {}).accept(panel);
              }));
    }
    if (!infected.isEmpty() && first.runs() > 1) {
      panels.addAll(row("died out", "% of runs with none infected", TimeSeriesPlot::drawDiedOut));
      courses.forEach(
          (set, course) ->
              notes.add(
                  (sweep.size() > 1 ? Notes.scenario(caption, sweep, set) + ": " : "")
                      + diedOut(course)));
    }
    String title =
        caption.title()
            + (first.runs() > 1 ? String.format(Locale.ROOT, ": %,d runs", first.runs()) : "");
    return courses.size() > 1
        ? new Picture(title, notes, courses.size(), panels)
        : Picture.grid(title, notes, panels);
  }

  /** Whether lines would differ in colour, with none under a tenth of the tallest. */
  private boolean suitOneScale(Course course) {
    double[] heights =
        IntStream.range(0, shown.size())
            .mapToDouble(
                i ->
                    DoubleStream.of(course.only(i))
                        .filter(Double::isFinite)
                        .map(Math::abs)
                        .max()
                        .orElse(0))
            .sorted()
            .toArray();
    return !caption.differences()
        && heights.length > 0
        && 10 * heights[0] >= heights[heights.length - 1]
        && shown.stream().map(Colour::of).distinct().count() == shown.size();
  }

  private List<Panel> row(String title, String up, BiConsumer<Panel, Course> drawing) {
    List<Panel> panels = new ArrayList<>();
    courses.forEach(
        (set, course) -> {
          Panel panel = panel(sweep.size() > 1 ? Notes.scenario(caption, sweep, set) : title, up);
          if (caption.differences()) {
            panel.horizontal("", 0);
          }
          drawing.accept(panel, course);
          panels.add(panel);
        });
    Panel.shareScales(panels);
    return panels;
  }

  private Panel panel(String title, String up) {
    Panel panel =
        new Panel(
            title, caption.startDate().map(date -> "date (from " + date + ")").orElse("time"), up);
    caption.startDate().ifPresent(panel::dates);
    return panel;
  }

  private static void drawDiedOut(Panel panel, Course course) {
    double[] least = DoubleStream.of(course.leastWithNone()).map(share -> 100 * share).toArray();
    double[] most = DoubleStream.of(course.mostWithNone()).map(share -> 100 * share).toArray();
    if (IntStream.range(0, most.length).anyMatch(i -> most[i] - least[i] > 1e-9)) {
      panel.band("bounds on the share that died out", Colour.BLACK, 0.6, course.times, least, most);
    }
    panel.reaching(100).line("", Colour.BLACK, 1, course.times, least);
  }

  /**
   * In the end most epidemics die out, so the share at the peak is what tells of early failures.
   */
  private static String diedOut(Course course) {
    int last = course.times.length - 1;
    int peak = course.peak();
    return share(course, last)
        + " of runs had died out by the end"
        + (peak > 0 && peak < last
            ? ", and " + share(course, peak) + " before the mean number infected peaked"
            : "");
  }

  private static String share(Course course, int time) {
    String least = Notes.percent(course.leastWithNone()[time]);
    String most = Notes.percent(course.mostWithNone()[time]);
    return least.equals(most) ? most : least + " to " + most;
  }
}
