package dev.epikernel.cli.internal.plot;

import dev.epikernel.cli.internal.plot.Canvas.Anchor;
import java.util.ArrayList;
import java.util.List;

/** Draws one panel in its cell of a picture. */
final class PanelPainter {
  private final Canvas canvas;
  private final Panel panel;
  private final Axis x;
  private final Axis y;
  private final List<Axis.Tick> levels;
  private final double edge;
  private final double left;
  private final double right;
  private final double top;
  private final double bottom;

  PanelPainter(Canvas canvas, Panel panel, Point corner, int width, int height) {
    this.canvas = canvas;
    this.panel = panel;
    x = panel.xAxis();
    y = panel.yAxis();
    levels = y.numbers(Math.max(3, height / 40));
    edge = corner.x();
    left =
        edge
            + 32
            + Math.max(
                34,
                levels.stream()
                    .mapToDouble(tick -> Canvas.width(tick.label(), 11))
                    .max()
                    .orElse(0));
    right = edge + width - 22;
    top = corner.y() + 28;
    bottom = corner.y() + height - 44;
  }

  void paint() {
    for (Axis.Tick tick : levels) {
      double level = down(tick.value());
      rule(left, level, right, level, 0.12);
      canvas.text(tick.label(), left - 6, level + 4, 11, false, Anchor.END);
    }
    for (Axis.Tick tick : x.across(right - left, panel.start)) {
      double place = along(tick.value());
      rule(place, top, place, bottom + 4, 0.12);
      canvas.text(tick.label(), place, bottom + 17, 11, false, Anchor.MIDDLE);
    }
    rule(left, bottom, right, bottom, 0.5);
    label(
        panel.title,
        new Point((left + right) / 2, top - 9),
        right - left + 20,
        true,
        Anchor.MIDDLE);
    label(
        panel.across,
        new Point((left + right) / 2, bottom + 34),
        right - left + 40,
        false,
        Anchor.MIDDLE);
    // On its side, an I would look like a dash.
    label(
        panel.up,
        new Point(edge + 20, (top + bottom) / 2),
        bottom - top + 60,
        false,
        panel.up.length() <= 2 ? Anchor.MIDDLE : Anchor.UPWARDS);
    panel.marks.forEach(this::draw);
  }

  /** Long text is made smaller, not cut, since its end may be what tells panels apart. */
  private void label(String text, Point place, double room, boolean bold, Anchor anchor) {
    int size = (int) Math.max(7, Math.min(12, room / (Canvas.width(text, 1) * (bold ? 1.1 : 1))));
    canvas.text(text, place.x(), place.y(), size, bold, anchor);
  }

  private void draw(Mark mark) {
    List<Point> run = new ArrayList<>();
    for (Point point : mark.points()) {
      Point place = new Point(along(point.x()), down(point.y()));
      if (mark.shape() == Mark.Shape.HORIZONTAL && Double.isFinite(place.y())) {
        run.addAll(List.of(new Point(left, place.y()), new Point(right, place.y())));
      } else if (mark.shape() == Mark.Shape.VERTICAL && Double.isFinite(place.x())) {
        run.addAll(List.of(new Point(place.x(), top), new Point(place.x(), bottom)));
      } else if (place.isFinite()) {
        run.add(place);
      } else {
        draw(canvas, mark, run);
        run.clear();
      }
    }
    draw(canvas, mark, run);
  }

  /** Draws through pixels in a mark's style. */
  static void draw(Canvas canvas, Mark mark, List<Point> pixels) {
    if (mark.shape() == Mark.Shape.DOTS || pixels.size() < 2) {
      pixels.forEach(point -> canvas.dot(point, 2.5, mark.colour(), mark.opacity()));
    } else if (mark.shape() == Mark.Shape.AREA) {
      canvas.area(Outline.simplified(pixels), mark.colour(), mark.opacity());
    } else {
      canvas.line(
          Outline.simplified(pixels),
          mark.colour(),
          mark.opacity(),
          mark.shape() == Mark.Shape.LINE && mark.opacity() == 1 ? 2 : 1.2,
          mark.shape() == Mark.Shape.DASHES);
    }
  }

  private void rule(double x1, double y1, double x2, double y2, double opacity) {
    canvas.line(List.of(new Point(x1, y1), new Point(x2, y2)), Colour.BLACK, opacity, 1, false);
  }

  private double along(double value) {
    return left + x.share(value) * (right - left);
  }

  private double down(double value) {
    return bottom - y.share(value) * (bottom - top);
  }
}
