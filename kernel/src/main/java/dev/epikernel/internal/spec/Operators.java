package dev.epikernel.internal.spec;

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

  /** Whether it takes tens of instructions. */
  public static boolean isCostly(Formula formula) {
    return formula instanceof Formula.Apply apply
        && switch (apply.operator()) {
          case SIN, COS, EXP, LOG, POWER -> true;
          default -> false;
        };
  }
}
