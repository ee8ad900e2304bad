package dev.epikernel.analysis;

/** A quantity that does not exist for a model, or is out of reach. The message says why. */
public final class UndefinedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The reason should read on from "because". */
  public UndefinedException(String reason) {
    super(reason);
  }
}
