package dev.epikernel.internal.spec;

/**
 * All that the rest of the kernel knows of a method.
 *
 * @param label its name in messages and on the command line
 * @param stochastic whether replicates differ by chance, and counts are whole numbers
 * @param sequential whether it takes one replicate at a time, and changes its state in place
 */
public record Traits(String label, Timing timing, boolean stochastic, boolean sequential) {
  /** How a method's clock moves. */
  public enum Timing {
    /** From event to event. */
    EVENTS,
    /** In steps, with at most one event in each. */
    CHAIN,
    /** In steps, throughout each of which the rates are taken to stand still. */
    LEAPS,
    /** In steps, between which the state moves smoothly. */
    CONTINUOUS,
    /** The same, in steps whose lengths follow from a tolerance. */
    ADAPTIVE
  }

  /** Whether its steps have a fixed length. */
  public boolean isStepped() {
    return timing != Timing.EVENTS && !adapts();
  }

  public boolean adapts() {
    return timing == Timing.ADAPTIVE;
  }

  public boolean isExact() {
    return timing == Timing.EVENTS;
  }

  /** Whether transitions fire one by one, so that rates which move with the time are thinned. */
  public boolean firesSingly() {
    return timing == Timing.EVENTS || timing == Timing.CHAIN;
  }

  /** Whether it follows the differential equations, and has a state for any time within a step. */
  public boolean isContinuous() {
    return timing == Timing.CONTINUOUS || adapts();
  }

  /** Whether a step that is broken off must be taken again from its start. */
  public boolean leaps() {
    return timing == Timing.LEAPS;
  }
}
