package dev.epikernel.internal.lanes;

import java.util.function.DoubleBinaryOperator;

/** A double in every lane. */
public record Real(Node node) {
  public Graph graph() {
    return node.graph;
  }

  public boolean isConstant() {
    return node.op() == Op.CONSTANT;
  }

  /** The value of a constant. */
  public double value() {
    return Double.longBitsToDouble(node.immediate());
  }

  public boolean is(double constant) {
    return isConstant() && value() == constant;
  }

  public Real constant(double value) {
    return graph().constant(value);
  }

  public Real plus(Real other) {
    return is(0) ? other : other.is(0) ? this : arithmetic(Op.ADD, other, Double::sum);
  }

  public Real plus(double other) {
    return plus(constant(other));
  }

  public Real minus(Real other) {
    return other.is(0) ? this : arithmetic(Op.SUBTRACT, other, (a, b) -> a - b);
  }

  public Real minus(double other) {
    return minus(constant(other));
  }

  public Real times(Real other) {
    return is(1) ? other : other.is(1) ? this : arithmetic(Op.MULTIPLY, other, (a, b) -> a * b);
  }

  public Real times(double other) {
    return times(constant(other));
  }

  public Real over(Real other) {
    return other.is(1) ? this : arithmetic(Op.DIVIDE, other, (a, b) -> a / b);
  }

  /** Adds a product, with one rounding unless the product can be worked out ahead. */
  public Real plusProduct(Real a, Real b) {
    Real product = a.times(b);
    return is(0)
            || product.node.op() != Op.MULTIPLY
            || a.is(1)
            || b.is(1)
            || product.node.pace().slowerThan(Pace.STEP)
        ? plus(product)
        : new Real(graph().apply(Op.FMA, 0, a.node, b.node, node));
  }

  public Real plusProduct(double a, Real b) {
    return plusProduct(constant(a), b);
  }

  /** Adds a multiple of another value, without a multiplication where a sign will do. */
  public Real plusTimes(double factor, Real other) {
    return factor == -1 ? minus(other) : plus(other.times(factor));
  }

  public Real negate() {
    return isConstant() ? constant(-value()) : unary(Op.NEGATE);
  }

  public Real abs() {
    return isConstant() ? constant(Math.abs(value())) : unary(Op.ABS);
  }

  public Real sqrt() {
    return unary(Op.SQRT);
  }

  /** The lesser of the two; {@code other} if either is NaN. */
  public Real min(Real other) {
    return less(other).select(this, other);
  }

  /** The greater of the two; {@code other} if either is NaN. */
  public Real max(Real other) {
    return other.less(this).select(this, other);
  }

  public Mask less(Real other) {
    return compare(Op.LESS, other);
  }

  public Mask less(double other) {
    return less(constant(other));
  }

  public Mask atMost(Real other) {
    return compare(Op.AT_MOST, other);
  }

  public Mask atMost(double other) {
    return atMost(constant(other));
  }

  public Mask greater(double other) {
    return constant(other).less(this);
  }

  public Mask atLeast(double other) {
    return constant(other).atMost(this);
  }

  public Mask equalTo(Real other) {
    return compare(Op.EQUAL, other);
  }

  public Mask equalTo(double other) {
    return equalTo(constant(other));
  }

  public Mask isNaN() {
    return equalTo(this).not();
  }

  /** {@link #less} for finite values whose order is left to chance. */
  public Mask below(Real other) {
    return compare(Op.BELOW, other);
  }

  Bits bits() {
    return new Bits(graph().apply(Op.TO_BITS, 0, node));
  }

  private Mask compare(Op op, Real other) {
    return new Mask(graph().apply(op, 0, node, other.node));
  }

  private Real unary(Op op) {
    return new Real(graph().apply(op, 0, node));
  }

  private Real arithmetic(Op op, Real other, DoubleBinaryOperator fold) {
    if (isConstant() && other.isConstant()) {
      return constant(fold.applyAsDouble(value(), other.value()));
    }
    return new Real(graph().apply(op, 0, node, other.node));
  }
}
