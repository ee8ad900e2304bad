package dev.epikernel.internal.jit;

import java.util.Arrays;

/** The code for all chunks that have the same instructions. It is generated at first use. */
final class Shape {
  final Chunk chunk;

  /** Its position among all shapes of the program. */
  int number;

  private final Code[] codeByWidth = new Code[VectorSupport.WIDEST + 1];
  private Layout layout;
  private double[] constants;

  /** A table with just its first row. */
  private int[] sample;

  Shape(Chunk chunk) {
    this.chunk = chunk;
  }

  int size() {
    return chunk.shape().size();
  }

  /** The entries of a table that one row takes; 1 if it takes none. */
  int words() {
    return chunk.inline() ? 1 : Math.max(1, chunk.operands().size());
  }

  /** {@code at} is where the operands of its first row start in the routine's table. */
  void link(Layout fixed, double[] numbers, int[] table, int at) {
    layout = fixed;
    constants = numbers;
    sample = Arrays.copyOfRange(table, at - 1, at + words());
    sample[0] = sample.length;
  }

  Code code(int width) {
    // The race is harmless: generated objects have no fields.
    Code code = codeByWidth[width];
    return code != null ? code : firstCode(width);
  }

  private synchronized Code firstCode(int width) {
    if (codeByWidth[width] == null) {
      codeByWidth[width] = width == Routine.AUTOMATIC ? code(Routine.SCALAR) : generate(width);
    }
    return codeByWidth[width];
  }

  Code generate(int width) {
    return ClassGenerator.generate(chunk, layout, width);
  }

  /** Makes this the code that runs where the width is left open. */
  synchronized void adopt(Code code) {
    codeByWidth[Routine.AUTOMATIC] = code;
  }

  /** Runs code for this shape on whatever a block holds, and returns the nanoseconds it took. */
  long rehearse(Code code, Block block, int lanes, int times) {
    long start = System.nanoTime();
    for (int i = 0; i < times; i++) {
      code.run(
          block.reals, block.bits, 0, lanes, sample, 1, constants, block.realsBase, block.bitsBase);
    }
    return System.nanoTime() - start;
  }
}
