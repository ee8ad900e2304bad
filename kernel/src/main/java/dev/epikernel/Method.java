package dev.epikernel;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The simulation methods. Each runs every model. */
public enum Method {
  /** Gillespie's direct method: exact, and the fastest exact method for small models. */
  DIRECT("direct"),
  /** Gibson and Bruck's next-reaction method: exact, and the one for large sparse models. */
  NEXT_REACTION("next-reaction"),
  /** Binomial tau-leaping, or the chain binomial: a fixed step, for large populations. */
  TAU_LEAP("tau-leap"),
  /** The discrete-time chain with at most one transition a step. */
  DTMC("dtmc"),
  /** The classical Runge-Kutta method on the model's differential equations. */
  RK4("rk4"),
  /** The chain binomial with each draw replaced by its mean. */
  MEAN_FIELD("mean-field");

  private final String label;

  Method(String label) {
    this.label = label;
  }

  /** The method that the command line spells this way. */
  public static Method named(String label) {
    for (Method method : values()) {
      if (method.label.equals(label)) {
        return method;
      }
    }
    throw new ModelException(
        "unknown method '"
            + label
            + "'; the methods are "
            + Stream.of(values()).map(Method::label).collect(Collectors.joining(", ")));
  }

  /** The spelling on the command line. */
  public String label() {
    return label;
  }

  /** Whether replicates differ by chance, and counts are whole numbers. */
  public boolean isStochastic() {
    return this != RK4 && this != MEAN_FIELD;
  }

  /** Whether time moves in steps of a fixed length, and not from event to event. */
  public boolean isStepped() {
    return this != DIRECT && this != NEXT_REACTION;
  }
}
