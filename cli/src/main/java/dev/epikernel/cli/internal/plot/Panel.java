package dev.epikernel.cli.internal.plot;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One chart of a picture. Marks are drawn in the order given, and those with a name that is not
 * empty are in the picture's key. Values that are not finite are left out.
 */
public final class Panel {
  private static final int BINS = 40;

  final String title;
  final String across;
  final String up;
  final List<Mark> marks = new ArrayList<>();
  Optional<LocalDate> start = Optional.empty();
  private List<Panel> sameScales = List.of(this);
  private boolean fromZero = true;

  public Panel(String title, String across, String up) {
    this.title = title;
    this.across = across;
    this.up = up;
  }

  /** Gives these panels the same scales, so that they can be compared by eye. */
  public static void shareScales(List<Panel> panels) {
    panels.forEach(panel -> panel.sameScales = List.copyOf(panels));
  }

  /** Labels x, in days since a date, with dates. */
  public Panel dates(LocalDate atZero) {
    start = Optional.of(atZero);
    return this;
  }

  /** A line, which is thin unless it is opaque. */
  public Panel line(String name, Colour colour, double opacity, double[] x, double[] y) {
    return add(Mark.Shape.LINE, name, colour, opacity, zip(x, y));
  }

  public Panel dashes(String name, Colour colour, double[] x, double[] y) {
    return add(Mark.Shape.DASHES, name, colour, 1, zip(x, y));
  }

  public Panel points(String name, Colour colour, double[] x, double[] y) {
    return add(Mark.Shape.DOTS, name, colour, 0.7, zip(x, y));
  }

  /** The area between two lines. */
  public Panel band(
      String name, Colour colour, double opacity, double[] x, double[] low, double[] high) {
    int[] kept =
        IntStream.range(0, x.length)
            .filter(i -> Double.isFinite(low[i]) && Double.isFinite(high[i]))
            .toArray();
    List<Point> outline = new ArrayList<>();
    IntStream.of(kept).forEach(i -> outline.add(new Point(x[i], high[i])));
    for (int i = kept.length - 1; i >= 0; i--) {
      outline.add(new Point(x[kept[i]], low[kept[i]]));
    }
    return add(Mark.Shape.AREA, name, colour, opacity, outline);
  }

  /** How many of the values fall in each of up to 40 bins. */
  public Panel histogram(String name, Colour colour, double[] values) {
    return histogram(name, colour, values, values);
  }

  /** The same, in the bins that suit a pool of which the values are a part. */
  Panel histogram(String name, Colour colour, double[] values, double[] pool) {
    double[] all = DoubleStream.of(pool).filter(Double::isFinite).toArray();
    double low = DoubleStream.of(all).min().orElse(0);
    double range = DoubleStream.of(all).max().orElse(0) - low;
    // Bins of whole numbers must each hold as many of them.
    boolean whole = DoubleStream.of(all).allMatch(value -> value == Math.rint(value));
    double width = whole || range == 0 ? Math.ceil((range + 1) / BINS) : range / BINS * (1 + 1e-9);
    double edge = whole || range == 0 ? low - 0.5 : low;
    double[] counts = new double[1 + (int) ((low + range - edge) / width)];
    DoubleStream.of(values)
        .filter(Double::isFinite)
        .forEach(value -> counts[Math.min(counts.length - 1, (int) ((value - edge) / width))]++);
    return band(
        name,
        colour,
        0.8,
        IntStream.rangeClosed(1, 2 * counts.length)
            .map(i -> i / 2)
            .mapToDouble(bin -> edge + bin * width)
            .toArray(),
        new double[2 * counts.length],
        IntStream.range(0, 2 * counts.length).mapToDouble(i -> counts[i / 2]).toArray());
  }

  /** A reference line from side to side. */
  public Panel horizontal(String name, double y) {
    return add(Mark.Shape.HORIZONTAL, name, Colour.BLACK, 1, List.of(new Point(Double.NaN, y)));
  }

  /** A reference line from top to bottom. */
  public Panel vertical(String name, double x) {
    return add(Mark.Shape.VERTICAL, name, Colour.BLACK, 1, List.of(new Point(x, Double.NaN)));
  }

  /** Makes the scale reach at least this high. */
  Panel reaching(double y) {
    return add(Mark.Shape.DOTS, "", Colour.BLACK, 0, List.of(new Point(Double.NaN, y)));
  }

  /** Lets the scale leave out 0, for values whose spread matters more than their size. */
  Panel freeScale() {
    fromZero = false;
    return this;
  }

  Axis xAxis() {
    return Axis.over(extent().stream().mapToDouble(Point::x));
  }

  /** As a rule it takes in 0, so that heights are in proportion. */
  Axis yAxis() {
    if (!fromZero) {
      return Axis.over(extent().stream().mapToDouble(Point::y));
    }
    Axis tight =
        Axis.over(DoubleStream.concat(DoubleStream.of(0), extent().stream().mapToDouble(Point::y)));
    double margin = tight.high() / 25 - tight.low() / 25;
    boolean ruled = marks.stream().anyMatch(mark -> mark.shape() == Mark.Shape.HORIZONTAL);
    return new Axis(tight.low() < 0 || ruled ? tight.low() - margin : 0, tight.high() + margin);
  }

  private List<Point> extent() {
    return sameScales.stream()
        .flatMap(panel -> panel.marks.stream())
        .flatMap(mark -> mark.points().stream())
        .toList();
  }

  private Panel add(
      Mark.Shape shape, String name, Colour colour, double opacity, List<Point> points) {
    marks.add(new Mark(shape, name, colour, opacity, points));
    return this;
  }

  private static List<Point> zip(double[] x, double[] y) {
    return IntStream.range(0, x.length).mapToObj(i -> new Point(x[i], y[i])).toList();
  }
}
