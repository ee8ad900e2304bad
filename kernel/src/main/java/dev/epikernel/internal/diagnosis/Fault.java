package dev.epikernel.internal.diagnosis;

/** A failure in one lane, before it is known which replicate that is. */
public final class Fault extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Fault(String message) {
    super(message, null, false, false);
  }
}
