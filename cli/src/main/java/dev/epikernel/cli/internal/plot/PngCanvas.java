package dev.epikernel.cli.internal.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import javax.imageio.ImageIO;

/** Draws as PNG, with Java 2D. */
final class PngCanvas implements Canvas {
  private final BufferedImage image;
  private final Graphics2D pen;

  PngCanvas(int width, int height) {
    System.setProperty("java.awt.headless", "true");
    image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    pen = image.createGraphics();
    pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    pen.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    pen.setColor(Color.WHITE);
    pen.fillRect(0, 0, width, height);
  }

  @Override
  public void line(
      List<Point> points, Colour colour, double opacity, double width, boolean dashed) {
    dip(colour, opacity);
    pen.setStroke(
        new BasicStroke(
            (float) width,
            BasicStroke.CAP_BUTT,
            BasicStroke.JOIN_ROUND,
            1,
            dashed ? new float[] {5, 4} : null,
            0));
    pen.draw(path(points));
  }

  @Override
  public void area(List<Point> points, Colour colour, double opacity) {
    dip(colour, opacity);
    pen.fill(path(points));
  }

  @Override
  public void dot(Point centre, double radius, Colour colour, double opacity) {
    dip(colour, opacity);
    pen.fill(
        new Ellipse2D.Double(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius));
  }

  @Override
  public void text(String text, double x, double y, int size, boolean bold, Anchor anchor) {
    pen.setColor(Color.BLACK);
    pen.setFont(new Font(Font.SANS_SERIF, bold ? Font.BOLD : Font.PLAIN, size));
    AffineTransform before = pen.getTransform();
    int width = pen.getFontMetrics().stringWidth(text);
    pen.translate(x, y);
    if (anchor == Anchor.UPWARDS) {
      pen.rotate(-Math.PI / 2);
    }
    pen.drawString(
        text, anchor == Anchor.START ? 0 : anchor == Anchor.END ? -width : -width / 2, 0);
    pen.setTransform(before);
  }

  @Override
  public byte[] bytes() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      ImageIO.write(image, "png", bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private void dip(Colour colour, double opacity) {
    pen.setColor(new Color(colour.rgb | ((int) (255 * opacity) << 24), true));
  }

  private static Path2D path(List<Point> points) {
    Path2D path = new Path2D.Double();
    path.moveTo(points.get(0).x(), points.get(0).y());
    points.stream().skip(1).forEach(point -> path.lineTo(point.x(), point.y()));
    return path;
  }
}
