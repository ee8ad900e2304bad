package dev.epikernel.cli.internal.plot;

import dev.epikernel.cli.internal.format.Numbers;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** One chart of a picture. */
public final class Panel {
  /** Okabe and Ito's colours, which the colour-blind can tell apart. */
  private static final int[] COLOURS = {
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000, 0x999999
  };

  final XYChart chart;

  Panel(String title, String across, String up) {
    // The library reads this when its first class loads.
    System.setProperty("java.awt.headless", "true");
    chart = new XYChartBuilder().title(title).xAxisTitle(across).yAxisTitle(up).build();
    chart
        .getStyler()
        .setChartBackgroundColor(Color.WHITE)
        .setPlotBorderVisible(false)
        .setLegendBorderColor(Color.WHITE)
        .setLegendVisible(false)
        .setMarkerSize(4)
        .setChartTitleFont(new Font(Font.SANS_SERIF, Font.BOLD, 13));
    chart
        .getStyler()
        .setxAxisTickLabelsFormattingFunction(tick -> Numbers.rounded(tick, 8))
        .setyAxisTickLabelsFormattingFunction(tick -> Numbers.rounded(tick, 8));
    chart
        .getStyler()
        .setPlotGridLinesColor(new Color(0xE6E6E6))
        .setPlotGridLinesStroke(new BasicStroke(1))
        .setLocale(Locale.ROOT);
  }

  Stream<String> words() {
    return Stream.concat(
            Stream.of(chart.getTitle(), chart.getXAxisTitle(), chart.getYAxisTitle()),
            chart.getSeriesMap().values().stream()
                .filter(XYSeries::isShowInLegend)
                .map(XYSeries::getLabel))
        .filter(word -> !word.isEmpty());
  }

  /** A line, named in the legend unless the name is empty. */
  void line(String name, int colour, double opacity, double[] x, double[] y) {
    add(name, colour, opacity, x, y)
        .setMarker(x.length == 1 ? SeriesMarkers.CIRCLE : SeriesMarkers.NONE)
        .setLineStyle(
            new BasicStroke(opacity < 1 ? 1 : 2, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
  }

  void points(double[] x, double[] y) {
    add("", 0, 0.5, x, y)
        .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.Scatter)
        .setMarker(SeriesMarkers.CIRCLE);
  }

  /** The area between two lines. */
  void band(int colour, double opacity, double[] x, double[] low, double[] high) {
    int last = 2 * x.length - 1;
    add(
            "",
            colour,
            opacity,
            IntStream.rangeClosed(0, last).mapToDouble(i -> x[Math.min(i, last - i)]).toArray(),
            IntStream.rangeClosed(0, last)
                .mapToDouble(i -> i < x.length ? high[i] : low[last - i])
                .toArray())
        .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.PolygonArea)
        .setMarker(SeriesMarkers.NONE)
        .setLineStyle(new BasicStroke(0))
        .setLineColor(new Color(0, true));
  }

  private XYSeries add(String name, int colour, double opacity, double[] x, double[] y) {
    if (chart.getSeriesMap().isEmpty()) {
      // The library puts its ticks on evenly spaced data, and on round numbers only if it is
      // uneven.
      double range = DoubleStream.of(x).max().orElseThrow() - x[0];
      chart
          .addSeries(
              "ticks", new double[] {x[0], x[0] + 0.97 * range, x[0] + 0.11 * range}, new double[3])
          .setMarker(SeriesMarkers.NONE)
          .setLineColor(new Color(0, true))
          .setShowInLegend(false);
    }
    Color ink = new Color(COLOURS[colour % COLOURS.length] | ((int) (255 * opacity) << 24), true);
    XYSeries series =
        chart.addSeries(
            String.valueOf(chart.getSeriesMap().size()),
            x,
            DoubleStream.of(y).map(value -> Double.isFinite(value) ? value : Double.NaN).toArray());
    series.setMarkerColor(ink).setLineColor(ink).setFillColor(ink).setShowInLegend(!name.isEmpty());
    if (!name.isEmpty()) {
      series.setLabel(name);
      chart.getStyler().setLegendVisible(true);
    }
    return series;
  }
}
