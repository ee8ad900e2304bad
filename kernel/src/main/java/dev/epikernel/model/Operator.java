package dev.epikernel.model;

/** The operators and functions of the model language, other than addition. */
public enum Operator {
  NEGATE("-", 1),
  MULTIPLY("*", 2),
  /** Division in which 0 / 0 is 0, so that an empty group is harmless. */
  DIVIDE("/", 2),
  POWER("^", 2),
  LESS("<", 2),
  LESS_OR_EQUAL("<=", 2),
  GREATER(">", 2),
  GREATER_OR_EQUAL(">=", 2),
  EQUAL("==", 2),
  NOT_EQUAL("!=", 2),
  AND("and", 2),
  OR("or", 2),
  NOT("not", 1),
  IF("if", 3),
  MIN("min", 2),
  MAX("max", 2),
  ABS("abs", 1),
  EXP("exp", 1),
  /** The natural logarithm. */
  LOG("log", 1),
  SQRT("sqrt", 1),
  FLOOR("floor", 1),
  CEIL("ceil", 1),
  SIN("sin", 1),
  COS("cos", 1),
  ATAN("atan", 1);

  private final String symbol;
  private final int arity;

  Operator(String symbol, int arity) {
    this.symbol = symbol;
    this.arity = arity;
  }

  /** The spelling in a model file. */
  public String symbol() {
    return symbol;
  }

  /** The number of operands. */
  public int arity() {
    return arity;
  }

  /** The operator's value, the same on every JVM. Operands beyond its arity are ignored. */
  public double apply(double a, double b, double c) {
    return switch (this) {
      case NEGATE -> -a;
      case MULTIPLY -> a * b;
      case DIVIDE -> a == 0 ? 0 : a / b;
      case POWER -> StrictMath.pow(a, b);
      case LESS -> truth(a < b);
      case LESS_OR_EQUAL -> truth(a <= b);
      case GREATER -> truth(a > b);
      case GREATER_OR_EQUAL -> truth(a >= b);
      case EQUAL -> truth(a == b);
      case NOT_EQUAL -> truth(a != b);
      case AND -> truth(isTrue(a) && isTrue(b));
      case OR -> truth(isTrue(a) || isTrue(b));
      case NOT -> truth(!isTrue(a));
      case IF -> isTrue(a) ? b : c;
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case ABS -> Math.abs(a);
      case EXP -> StrictMath.exp(a);
      case LOG -> StrictMath.log(a);
      case SQRT -> Math.sqrt(a);
      case FLOOR -> Math.floor(a);
      case CEIL -> Math.ceil(a);
      case SIN -> StrictMath.sin(a);
      case COS -> StrictMath.cos(a);
      case ATAN -> StrictMath.atan(a);
    };
  }

  private static boolean isTrue(double value) {
    return Math.abs(value) > 0;
  }

  private static double truth(boolean holds) {
    return holds ? 1 : 0;
  }
}
