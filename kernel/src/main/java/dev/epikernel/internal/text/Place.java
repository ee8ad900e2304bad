package dev.epikernel.internal.text;

import dev.epikernel.ModelException;

/**
 * A position in a user's text.
 *
 * @param source the file or builder call; may be empty
 * @param line counted from 1, or 0 when the source has no lines
 * @param column counted from 1, in characters as a reader sees them
 */
public record Place(String source, int line, int column) {
  /** An error whose message starts with this place. */
  public ModelException error(String cause) {
    return new ModelException(this + ": " + cause, line, column);
  }

  /** The same line at another column. */
  public Place atColumn(int other) {
    return new Place(source, line, other);
  }

  @Override
  public String toString() {
    return (source.isEmpty() ? "" : source + ", ")
        + (line > 0 ? "line " + line + ", " : "")
        + "column "
        + column;
  }
}
