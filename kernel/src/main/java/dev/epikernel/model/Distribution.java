package dev.epikernel.model;

import java.util.Locale;

/** The families of distributions of priors and observations. Their arguments are R's. */
public enum Distribution {
  UNIFORM("min", "max"),
  NORMAL("mean", "sd"),
  LOGNORMAL("meanlog", "sdlog"),
  GAMMA("shape", "rate"),
  BETA("a", "b"),
  EXPONENTIAL("rate"),
  POISSON("mean"),
  BINOMIAL("n", "p"),
  /** The negative binomial, whose variance is mean + mean² / size. */
  NEGBIN("mean", "size");

  private final String arguments;

  Distribution(String... arguments) {
    this.arguments = String.join(", ", arguments);
  }

  /** The spelling in a model file. */
  public String symbol() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The spelling with the names of its arguments. */
  public String signature() {
    return symbol() + "(" + arguments + ")";
  }

  /** The number of arguments. */
  public int arity() {
    return arguments.contains(",") ? 2 : 1;
  }

  /** Whether its values are whole numbers. */
  public boolean isDiscrete() {
    return this == POISSON || this == BINOMIAL || this == NEGBIN;
  }

  /** Whether it is defined for these arguments; one beyond its arity is ignored. */
  public boolean admits(double a, double b) {
    return Double.isFinite(a)
        && (arity() == 1 || Double.isFinite(b))
        && switch (this) {
          case UNIFORM -> a < b;
          case NORMAL, LOGNORMAL -> b > 0;
          case GAMMA, BETA -> a > 0 && b > 0;
          case EXPONENTIAL -> a > 0;
          case POISSON -> a >= 0;
          case BINOMIAL -> a >= 0 && a == Math.rint(a) && b >= 0 && b <= 1;
          case NEGBIN -> a >= 0 && b > 0;
        };
  }
}
