package dev.epikernel.inference;

import java.util.List;

/** A point of the line with its value. */
final class Optimum {
  static final int NONE_FIXED = -1;

  final double[] point;
  final double value;

  Optimum(double[] point, double value) {
    this.point = point;
    this.value = value;
  }

  static Optimum best(List<Optimum> all) {
    return all.stream().reduce((a, b) -> b.value > a.value ? b : a).orElseThrow();
  }

  /** The point with one coordinate changed. */
  double[] with(int coordinate, double position) {
    double[] moved = point.clone();
    moved[coordinate] = position;
    return moved;
  }
}
