package dev.epikernel;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The simulation methods. Each runs every model. */
public enum Method {
  /** Gillespie's direct method: exact, and the fastest exact method for small models. */
  DIRECT("direct");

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
    return true;
  }
}
