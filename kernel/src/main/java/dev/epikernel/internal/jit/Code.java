package dev.epikernel.internal.jit;

/** What a generated class extends. */
abstract class Code {
  /**
   * Runs on the lanes from {@code from} up to {@code to}, and returns the flagged lanes. A shape
   * that does not have its operands built in reads them from {@code table} at {@code at}.
   */
  abstract long run(
      double[] reals,
      long[] bits,
      int from,
      int to,
      int[] table,
      int at,
      double[] constants,
      int realsBase,
      int bitsBase);
}
