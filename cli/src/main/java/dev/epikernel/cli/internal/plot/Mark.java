package dev.epikernel.cli.internal.plot;

import java.util.List;

/** One thing drawn in a panel. It is in the key unless its name is empty. */
record Mark(Mark.Shape shape, String name, Colour colour, double opacity, List<Point> points) {
  enum Shape {
    LINE,
    DASHES,
    AREA,
    DOTS,
    HORIZONTAL,
    VERTICAL
  }
}
