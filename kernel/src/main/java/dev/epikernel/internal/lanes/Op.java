package dev.epikernel.internal.lanes;

/** The primitive operations of lane code. */
public enum Op {
  CONSTANT(Type.REAL),
  /** A number that differs from row to row of a loop. */
  TABLE(Type.REAL),
  LOAD(Type.REAL),
  /** The identity; it pins a loaded value down before its slot is overwritten. */
  COPY(Type.REAL),
  ADD(Type.REAL),
  SUBTRACT(Type.REAL),
  MULTIPLY(Type.REAL),
  DIVIDE(Type.REAL),
  /** The first times the second plus the third, with one rounding. */
  FMA(Type.REAL),
  NEGATE(Type.REAL),
  ABS(Type.REAL),
  SQRT(Type.REAL),
  SELECT(Type.REAL),
  /** A SELECT whose mask is a coin toss, so that scalar code must not branch on it. */
  BLEND(Type.REAL),
  FROM_BITS(Type.REAL),
  BITS_CONSTANT(Type.BITS),
  BITS_LOAD(Type.BITS),
  TO_BITS(Type.BITS),
  BITS_ADD(Type.BITS),
  BITS_AND(Type.BITS),
  BITS_OR(Type.BITS),
  BITS_XOR(Type.BITS),
  SHIFT_LEFT(Type.BITS),
  SHIFT_RIGHT(Type.BITS),
  ROTATE_LEFT(Type.BITS),
  LESS(Type.MASK),
  /** LESS for a coin toss. Unspecified for NaN, two infinities, and -0 against 0. */
  BELOW(Type.MASK),
  AT_MOST(Type.MASK),
  EQUAL(Type.MASK),
  AND(Type.MASK),
  OR(Type.MASK),
  NOT(Type.MASK),
  STORE(Type.NONE),
  BITS_STORE(Type.NONE),
  /** Sets the lane's bit in the routine's result. */
  FLAG(Type.NONE);

  /** What an operation yields in each lane. */
  public enum Type {
    REAL,
    BITS,
    MASK,
    NONE
  }

  private final Type type;

  Op(Type type) {
    this.type = type;
  }

  public Type type() {
    return type;
  }
}
