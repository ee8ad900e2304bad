package dev.epikernel.cli.internal.plot;

/** A place in a panel's units, or in pixels from the top left. */
record Point(double x, double y) {
  boolean isFinite() {
    return Double.isFinite(x) && Double.isFinite(y);
  }
}
