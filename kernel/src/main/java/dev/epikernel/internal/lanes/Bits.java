package dev.epikernel.internal.lanes;

/** A long in every lane. */
record Bits(Node node) {
  Bits plus(Bits other) {
    return apply(Op.BITS_ADD, other);
  }

  Bits plus(long other) {
    return plus(node.graph.bits(other));
  }

  Bits and(long other) {
    return apply(Op.BITS_AND, node.graph.bits(other));
  }

  Bits or(long other) {
    return apply(Op.BITS_OR, node.graph.bits(other));
  }

  Bits xor(Bits other) {
    return apply(Op.BITS_XOR, other);
  }

  Bits shiftLeft(int distance) {
    return new Bits(node.graph.apply(Op.SHIFT_LEFT, distance, node));
  }

  /** Shifts zeros in. */
  Bits shiftRight(int distance) {
    return new Bits(node.graph.apply(Op.SHIFT_RIGHT, distance, node));
  }

  Bits rotateLeft(int distance) {
    return new Bits(node.graph.apply(Op.ROTATE_LEFT, distance, node));
  }

  Real asReal() {
    return new Real(node.graph.apply(Op.FROM_BITS, 0, node));
  }

  private Bits apply(Op op, Bits other) {
    return new Bits(node.graph.apply(op, 0, node, other.node));
  }
}
