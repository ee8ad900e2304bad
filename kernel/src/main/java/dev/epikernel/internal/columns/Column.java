package dev.epikernel.internal.columns;

import java.io.Serializable;

/**
 * One value a row. A column whose rows are all alike holds that value once, and fits any length.
 */
public sealed interface Column extends Serializable permits IntColumn, DoubleColumn {
  /** The number of values held: 1 if all rows are alike. */
  int length();

  default boolean isUniform() {
    return length() == 1;
  }
}
