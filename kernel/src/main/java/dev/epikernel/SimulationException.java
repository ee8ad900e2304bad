package dev.epikernel;

/** A run that cannot go on, such as one that meets a negative rate. */
public final class SimulationException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** A failure whose message names the cause, the time and the state. */
  public SimulationException(String message) {
    super(message);
  }
}
