package dev.epikernel;

/** A model, or a setting for it, that cannot be used. The message names the cause and the place. */
public final class ModelException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** The line, or 0. */
  private final int line;

  /** The column, or 0. */
  private final int column;

  /** A fault that has no place in a file. */
  public ModelException(String message) {
    this(message, 0, 0);
  }

  /** A fault at a place in a file, which the message should name too. */
  public ModelException(String message, int line, int column) {
    super(message);
    this.line = line;
    this.column = column;
  }

  /** The line of the fault, counted from 1; 0 if it has none. */
  public int line() {
    return line;
  }

  /** The column of the fault, counted from 1; 0 if it has none. */
  public int column() {
    return column;
  }
}
