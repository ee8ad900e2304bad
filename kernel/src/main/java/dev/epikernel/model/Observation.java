package dev.epikernel.model;

import java.io.Serializable;
import java.util.List;

/**
 * How a column of data follows from the state.
 *
 * @param arguments the positions of the lets that hold the distribution's arguments
 * @param firings the transitions that those read
 */
public record Observation(
    String name, Distribution distribution, List<Integer> arguments, List<Firings> firings)
    implements Serializable {
  /**
   * A parameter that at each row holds how often some transitions have fired since the previous
   * one.
   */
  public record Firings(int parameter, List<Integer> transitions) implements Serializable {
    /** Copies the transitions. */
    public Firings {
      transitions = List.copyOf(transitions);
    }
  }

  /** Copies the lists. */
  public Observation {
    arguments = List.copyOf(arguments);
    firings = List.copyOf(firings);
  }
}
