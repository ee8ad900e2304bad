package dev.epikernel.cli.internal.command;

/** The exit statuses, which scripts depend on. */
public final class ExitStatus {
  public static final int DONE = 0;

  /** A run or a check failed. */
  public static final int FAILED = 1;

  public static final int BAD_INPUT = 2;

  private ExitStatus() {}
}
