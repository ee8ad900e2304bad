package dev.epikernel.internal.jit;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;

/** What a load, store or number of a chunk refers to, in each row of its loop. */
sealed interface Operand {
  enum Space {
    REAL_SLOT,
    BITS_SLOT,
    REAL_SCRATCH,
    BITS_SCRATCH
  }

  record Address(Space space, IntColumn slots) implements Operand {
    boolean holdsBits() {
      return space == Space.BITS_SLOT || space == Space.BITS_SCRATCH;
    }
  }

  record Values(DoubleColumn numbers) implements Operand {}
}
