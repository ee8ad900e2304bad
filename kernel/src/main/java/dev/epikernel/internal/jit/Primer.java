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
  private static final int CALLS = Integer.getInteger("epikernel.warmup.priming", 1000);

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
    run(List.of(Op.values()), 1, layout, width);
    // Any loop mixes several of the other kinds, but may have just one of these.
    run(List.of(Op.NEGATE, Op.ABS, Op.SQRT), CALLS, layout, width);
  }

  private static void run(List<Op> operations, int times, Layout layout, int width) {
    List<Instruction> shape = new ArrayList<>();
    shape.add(new Instruction(Op.CONSTANT, -1, -1, -1, 0));
    shape.add(new Instruction(Op.BITS_CONSTANT, -1, -1, -1, 0));
    shape.add(new Instruction(Op.LESS, REAL, REAL, -1, 0));
    for (Op op : operations) {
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
    Code code = ClassGenerator.generate(new Chunk(shape, List.of(), true), layout, width);
    for (int i = 0; i < times; i++) {
      code.run(null, null, 0, width, null, 0, null, 0, 0);
    }
  }
}
