package dev.epikernel.internal.jit;

/** What a generated class implements. */
interface Code {
  /**
   * Runs one shape on the lanes from {@code from} up to {@code to}, and returns the flagged lanes.
   * A shape that does not have its operands built in reads them from {@code table} at {@code at}.
   */
  long run(
      int shape,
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
