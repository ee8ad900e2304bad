package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Op;
import java.util.ArrayList;
import java.util.List;

/**
 * Shows the Vector API every operation before C2 compiles its methods. Otherwise C2 assumes that
 * the first few are the only ones, and a later one springs a trap. Java 17 counts such a trap again
 * wherever it inlines the method, gives up on class checks in a loop that passes 100, and boxes its
 * vectors for good.
 */
final class Primer {
  /** Enough to be profiled. A program that keeps C2 off the API's own methods asks for none. */
  private static final int CALLS = Integer.getInteger("epikernel.warmup.priming", 300);

  // The positions of the instructions whose values the others take.
  private static final int REAL = 0;
  private static final int BITS = 1;
  private static final int MASK = 2;

  private static boolean done;

  private Primer() {}

  static synchronized void prime(Layout layout, int width) {
    if (done || CALLS == 0) {
      return;
    }
    done = true;
    Code code = ClassGenerator.generate(everyOperation(), layout, width);
    for (int i = 0; i < CALLS; i++) {
      code.run(null, null, 0, width, null, 0, null, 0, 0);
    }
  }

  /** It touches no memory, so it needs no block. */
  private static Chunk everyOperation() {
    List<Instruction> shape = new ArrayList<>();
    shape.add(new Instruction(Op.CONSTANT, -1, -1, -1, 0));
    shape.add(new Instruction(Op.BITS_CONSTANT, -1, -1, -1, 0));
    shape.add(new Instruction(Op.LESS, REAL, REAL, -1, 0));
    for (Op op : Op.values()) {
      switch (op) {
        case TABLE, LOAD, BITS_LOAD, STORE, BITS_STORE, FLAG -> {}
        case SELECT, BLEND, AND, OR, NOT -> {
          int other = op.type() == Op.Type.MASK ? MASK : REAL;
          shape.add(new Instruction(op, MASK, other, other, 0));
        }
        case FROM_BITS, BITS_ADD, BITS_AND, BITS_OR, BITS_XOR ->
            shape.add(new Instruction(op, BITS, BITS, -1, 0));
        case SHIFT_LEFT, SHIFT_RIGHT, ROTATE_LEFT ->
            shape.add(new Instruction(op, BITS, -1, -1, 1));
        default -> shape.add(new Instruction(op, REAL, REAL, REAL, 0));
      }
    }
    return new Chunk(shape, List.of(), true);
  }
}
