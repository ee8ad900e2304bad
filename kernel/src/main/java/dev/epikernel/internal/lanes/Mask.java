package dev.epikernel.internal.lanes;

/** A truth value in every lane. */
public record Mask(Node node) {
  public Mask and(Mask other) {
    return is(true) || other.is(false)
        ? other
        : other.is(true) || is(false) ? this : combine(Op.AND, other);
  }

  public Mask or(Mask other) {
    return is(false) || other.is(true)
        ? other
        : other.is(false) || is(true) ? this : combine(Op.OR, other);
  }

  public Mask not() {
    if (is(true) || is(false)) {
      return node.graph.truth(is(false));
    }
    return new Mask(
        node.op() == Op.NOT ? node.operands().get(0) : node.graph.apply(Op.NOT, 0, node));
  }

  /** {@code yes} in the lanes where this holds, {@code no} in the others. */
  public Real select(Real yes, Real no) {
    if (is(true) || yes.equals(no)) {
      return yes;
    }
    if (is(false)) {
      return no;
    }
    if (node.op() == Op.NOT) {
      return not().select(no, yes);
    }
    return new Real(
        node.graph.apply(
            node.op() == Op.BELOW ? Op.BLEND : Op.SELECT, 0, node, yes.node(), no.node()));
  }

  public Real select(Real yes, double no) {
    return select(yes, yes.constant(no));
  }

  public Real select(double yes, Real no) {
    return select(no.constant(yes), no);
  }

  public Real select(double yes, double no) {
    return select(node.graph.constant(yes), no);
  }

  /** Whether this is known, while compiling, to have the given value in every lane. */
  public boolean is(boolean value) {
    if (node.op() != Op.LESS) {
      return false;
    }
    Real left = new Real(node.operands().get(0));
    Real right = new Real(node.operands().get(1));
    return left.isConstant() && right.isConstant() && (left.value() < right.value()) == value;
  }

  private Mask combine(Op op, Mask other) {
    return equals(other) ? this : new Mask(node.graph.apply(op, 0, node, other.node));
  }
}
