package dev.epikernel.internal.lanes;

/** How often a value changes. What changes less often than every step is computed ahead of it. */
public enum Pace {
  CONSTANT,
  PARAMETER,
  STEP;

  public boolean slowerThan(Pace other) {
    return compareTo(other) < 0;
  }
}
