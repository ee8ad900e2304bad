package dev.epikernel.internal.jit;

/** What a load, store or constant of a chunk refers to. */
record Operand(Kind kind, long value) {
  enum Kind {
    REAL_SLOT,
    BITS_SLOT,
    REAL_SCRATCH,
    BITS_SCRATCH,
    CONSTANT
  }

  boolean holdsBits() {
    return kind == Kind.BITS_SLOT || kind == Kind.BITS_SCRATCH;
  }
}
