package dev.epikernel.internal.spec;

import dev.epikernel.model.Operator;

/** Classes of operators that code is generated differently for. */
public final class Operators {
  private Operators() {}

  /** Whether the value jumps, so that the last bit of an operand can matter. */
  public static boolean jumps(Formula formula) {
    return formula instanceof Formula.Apply apply
        && switch (apply.operator()) {
          case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, NOT_EQUAL, FLOOR, CEIL ->
              true;
          default -> false;
        };
  }

  public static boolean compares(Formula.Apply apply) {
    return jumps(apply) && apply.operator() != Operator.FLOOR && apply.operator() != Operator.CEIL;
  }

  /** Whether the value is 0 or 1. */
  public static boolean isCondition(Formula.Apply apply) {
    return compares(apply)
        || apply.operator() == Operator.AND
        || apply.operator() == Operator.OR
        || apply.operator() == Operator.NOT;
  }

  /**
   * An operator's value, without the allocations of StrictMath; its last bit may vary between JVMs.
   */
  public static double applyQuickly(Operator operator, double a, double b, double c) {
    return switch (operator) {
      case POWER -> Math.pow(a, b);
      case EXP -> Math.exp(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      default -> operator.apply(a, b, c);
    };
  }

  /** Whether it takes tens of instructions. */
  public static boolean isCostly(Formula formula) {
    return formula instanceof Formula.Apply apply
        && switch (apply.operator()) {
          case SIN, COS, EXP, LOG, POWER, ATAN -> true;
          default -> false;
        };
  }
}
