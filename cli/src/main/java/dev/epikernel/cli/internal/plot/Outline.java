package dev.epikernel.cli.internal.plot;

import java.awt.geom.Line2D;
import java.util.ArrayList;
import java.util.List;

/** Drops the points that the eye would not miss, by Douglas and Peucker's method. */
final class Outline {
  private static final double PIXELS = 0.2;

  private Outline() {}

  static List<Point> simplified(List<Point> points) {
    List<Point> kept = new ArrayList<>(List.of(points.get(0)));
    keep(points, 0, points.size() - 1, kept);
    return kept;
  }

  private static void keep(List<Point> points, int from, int to, List<Point> kept) {
    Point a = points.get(from);
    Point b = points.get(to);
    int furthest = from;
    double most = PIXELS * PIXELS;
    for (int i = from + 1; i < to; i++) {
      double distance =
          Line2D.ptSegDistSq(a.x(), a.y(), b.x(), b.y(), points.get(i).x(), points.get(i).y());
      if (distance > most) {
        most = distance;
        furthest = i;
      }
    }
    if (furthest == from) {
      kept.add(b);
    } else {
      keep(points, from, furthest, kept);
      keep(points, furthest, to, kept);
    }
  }
}
