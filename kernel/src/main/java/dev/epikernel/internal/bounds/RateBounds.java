package dev.epikernel.internal.bounds;

/** Takes the bounds on the rates as {@link Boxes} works them out. */
public interface RateBounds {
  /**
   * The two for each head are for a rate that is a multiple of its source; otherwise they are for
   * the whole.
   */
  void set(int transition, double high, double lowPerHead, double highPerHead);
}
