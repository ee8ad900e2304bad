package dev.epikernel.bench;

import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;

/** The speed-ups over the yardstick, as a picture. */
final class RatioChart {
  private RatioChart() {}

  static void write(List<Measurement> measurements, Map<String, Double> yardstickNanos, Path file)
      throws IOException {
    List<Measurement> rows =
        measurements.stream().filter(row -> row.ratio(yardstickNanos) > 0).toList();
    if (rows.isEmpty()) {
      return;
    }
    System.setProperty("java.awt.headless", "true");
    CategoryChart chart =
        new CategoryChartBuilder()
            .width(Math.max(900, 90 * rows.size()))
            .height(520)
            .title("Speed-up over hand-written C, one core")
            .yAxisTitle("× yardstick")
            .build();
    chart
        .getStyler()
        .setXAxisLabelRotation(90)
        .setLegendVisible(false)
        .setChartBackgroundColor(Color.WHITE)
        .setDecimalPattern("0.0");
    chart
        .getStyler()
        .setLabelsVisible(true)
        .setLabelsPosition(1)
        .setLabelsFontColorAutomaticEnabled(false)
        .setLocale(Locale.ROOT);
    chart
        .addSeries(
            "ratio",
            rows.stream().map(Measurement::label).toList(),
            rows.stream().map(row -> row.ratio(yardstickNanos)).toList())
        .setFillColor(new Color(0x9ECAE1));
    BitmapEncoder.saveBitmap(chart, file.toString(), BitmapEncoder.BitmapFormat.PNG);
  }
}
