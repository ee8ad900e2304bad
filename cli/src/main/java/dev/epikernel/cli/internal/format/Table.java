package dev.epikernel.cli.internal.format;

/** A table that is written cell by cell. */
public interface Table {
  void text(String cell);

  /** NaN stands for "undefined", and is written as such. */
  void number(double cell);

  void endRow();

  /** Writes out whatever is still held back. */
  void finish();

  /** Whether a path's or summary's row is one to write. */
  default boolean shows(int row, int rows) {
    return true;
  }
}
