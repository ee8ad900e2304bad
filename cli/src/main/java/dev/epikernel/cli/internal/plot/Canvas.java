package dev.epikernel.cli.internal.plot;

import java.util.List;

/** A surface to draw on, in pixels from the top left. */
interface Canvas {
  enum Anchor {
    START,
    MIDDLE,
    END,
    UPWARDS
  }

  void line(List<Point> points, Colour colour, double opacity, double width, boolean dashed);

  void area(List<Point> points, Colour colour, double opacity);

  void dot(Point centre, double radius, Colour colour, double opacity);

  /** Text on a baseline; {@link Anchor#UPWARDS} is centred, and turned to read upwards. */
  void text(String text, double x, double y, int size, boolean bold, Anchor anchor);

  byte[] bytes();

  /** An estimate, since the reader's viewer chooses the font of an SVG. */
  static double width(String text, int size) {
    return 0.6 * size * text.length();
  }
}
