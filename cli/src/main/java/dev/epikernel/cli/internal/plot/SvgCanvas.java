package dev.epikernel.cli.internal.plot;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Draws as SVG, with text that can be searched and edited. It needs no fonts. */
final class SvgCanvas implements Canvas {
  private final StringBuilder svg = new StringBuilder();

  SvgCanvas(int width, int height, String title) {
    svg.append(
        String.format(
            Locale.ROOT,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %1$d %2$d\" font-family=\"sans-serif\" stroke-linejoin=\"round\">\n",
            width,
            height));
    svg.append(String.format(Locale.ROOT, "<title>%s</title>\n", escaped(title)));
    svg.append(
        String.format(
            Locale.ROOT, "<rect width=\"%d\" height=\"%d\" fill=\"#fff\"/>\n", width, height));
  }

  @Override
  public void line(
      List<Point> points, Colour colour, double opacity, double width, boolean dashed) {
    svg.append(
        String.format(
            Locale.ROOT,
            "<polyline points=\"%s\" fill=\"none\" stroke=\"#%06x\" opacity=\"%.2f\" stroke-width=\"%.1f\"%s/>\n",
            listed(points),
            colour.rgb,
            opacity,
            width,
            dashed ? " stroke-dasharray=\"5 4\"" : ""));
  }

  @Override
  public void area(List<Point> points, Colour colour, double opacity) {
    svg.append(
        String.format(
            Locale.ROOT,
            "<polygon points=\"%s\" fill=\"#%06x\" opacity=\"%.2f\"/>\n",
            listed(points),
            colour.rgb,
            opacity));
  }

  @Override
  public void dot(Point centre, double radius, Colour colour, double opacity) {
    svg.append(
        String.format(
            Locale.ROOT,
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"#%06x\" opacity=\"%.2f\"/>\n",
            centre.x(),
            centre.y(),
            radius,
            colour.rgb,
            opacity));
  }

  @Override
  public void text(String text, double x, double y, int size, boolean bold, Anchor anchor) {
    String placing =
        switch (anchor) {
          case START -> "";
          case MIDDLE -> " text-anchor=\"middle\"";
          case END -> " text-anchor=\"end\"";
          case UPWARDS ->
              String.format(
                  Locale.ROOT, " text-anchor=\"middle\" transform=\"rotate(-90 %.1f %.1f)\"", x, y);
        };
    svg.append(
        String.format(
            Locale.ROOT,
            "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%d\"%s%s>%s</text>\n",
            x,
            y,
            size,
            bold ? " font-weight=\"bold\"" : "",
            placing,
            escaped(text)));
  }

  @Override
  public byte[] bytes() {
    return (svg + "</svg>\n").getBytes(StandardCharsets.UTF_8);
  }

  private static String listed(List<Point> points) {
    return points.stream()
        .map(point -> Math.rint(10 * point.x()) / 10 + "," + Math.rint(10 * point.y()) / 10)
        .collect(Collectors.joining(" "));
  }

  /** XML has no way to write control characters, so they become spaces. */
  private static String escaped(String text) {
    return text.replaceAll("[\\p{Cntrl}\\x{FFFE}\\x{FFFF}]", " ")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;");
  }
}
