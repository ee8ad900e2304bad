package dev.epikernel.model;

import java.io.Serializable;
import java.util.List;

/**
 * A real-valued formula. Names are resolved: they are positions in the model's lists. A condition
 * is an expression too, with 1 for true and 0 for false.
 */
public sealed interface Expression extends Serializable {
  /** The expressions that this one is computed from; none for a leaf. */
  default List<Expression> operands() {
    return List.of();
  }

  /** A number. */
  record Constant(double value) implements Expression {}

  /**
   * The time since the start, which is {@code t} unless the model starts at a number other than 0.
   */
  record Time() implements Expression {}

  /** The size of the compartment at {@code index}. */
  record Count(int index) implements Expression {}

  /** The value of the parameter at {@code index}. */
  record Parameter(int index) implements Expression {}

  /** The value of the {@code let} at {@code index}. */
  record Let(int index) implements Expression {}

  /** Terms added from left to right. A difference is a sum with a negated term. */
  record Sum(List<Expression> operands) implements Expression {
    /** Copies the terms. */
    public Sum {
      operands = List.copyOf(operands);
    }
  }

  /** An operator or function applied to its operands. */
  record Apply(Operator operator, List<Expression> operands) implements Expression {
    /** Copies the operands, whose number must suit the operator. */
    public Apply {
      operands = List.copyOf(operands);
      if (operands.size() != operator.arity()) {
        throw new IllegalArgumentException(operator + " takes " + operator.arity() + " operands");
      }
    }
  }
}
