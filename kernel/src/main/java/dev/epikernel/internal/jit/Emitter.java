package dev.epikernel.internal.jit;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.IF_ICMPLT;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.LRETURN;
import static org.objectweb.asm.Opcodes.NOP;

import dev.epikernel.internal.lanes.Op;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/**
 * Writes the method of one chunk: a loop over the lanes, with each value in a local variable.
 * Unless its addresses are built in, that lies in a loop over the rows of its table.
 */
abstract sealed class Emitter permits ScalarEmitter, VectorEmitter {
  // The local variables, after "this".
  static final int REALS = 1;
  static final int BITS = 2;
  static final int LANE = 3;
  private static final int TO = 4;
  private static final int TABLE = 5;
  private static final int AT = 6;
  private static final int CONSTANTS = 7;
  private static final int REALS_BASE = 8;
  private static final int BITS_BASE = 9;
  static final int FLAGS = 10;
  private static final int FIRST_LANE = 12;
  private static final int END = 13;
  private static final int FIRST_FREE = 14;

  /** Keeps every lane number as it is. */
  private static final int LANE_MASK = 127;

  /** HotSpot's FreqInlineSize: it does not inline a method with more bytes than this. */
  private static final int INLINING_LIMIT = 325;

  final MethodVisitor out;
  final Chunk chunk;
  private final boolean inline;
  private final Layout layout;
  private final int width;

  Emitter(MethodVisitor out, Chunk chunk, Layout layout, int width) {
    this.out = out;
    this.chunk = chunk;
    inline = chunk.inline();
    this.layout = layout;
    this.width = width;
  }

  /** Sets {@link #FLAGS} to "none". */
  abstract void clearFlags();

  /** Pushes the flagged lanes as a long. */
  abstract void pushFlags();

  /** Leaves the instruction's value, if it has one, on the stack. */
  abstract void compute(Instruction instruction);

  /** The load opcode for a value of this type. */
  abstract int loadOpcode(Op.Type type);

  final void emit() {
    boolean loop = layout.stride() > 1;
    if (loop) {
      // Inlined into its caller, a loop would share C2's node budget, and its vectors be boxed.
      for (int i = chunk.shape().size(); i < INLINING_LIMIT; i++) {
        out.visitInsn(NOP);
      }
    }
    clearFlags();
    Label nextRow = new Label();
    if (!inline) {
      beginRow(nextRow);
    }
    Label top = new Label();
    out.visitLabel(top);
    for (int i = 0; i < chunk.shape().size(); i++) {
      Instruction instruction = chunk.shape().get(i);
      compute(instruction);
      if (instruction.op().type() != Op.Type.NONE) {
        out.visitVarInsn(loadOpcode(instruction.op().type()) + ISTORE - ILOAD, valueLocal(i));
      }
    }
    if (loop) {
      // The mask hides from C2 that the loop is counted. It would unroll it, and wrap it in more
      // loops and range tests than a few rounds can repay: that cost a third of the time.
      out.visitIincInsn(LANE, width);
      out.visitVarInsn(ILOAD, LANE);
      out.visitLdcInsn(LANE_MASK);
      out.visitInsn(IAND);
      out.visitInsn(DUP);
      out.visitVarInsn(ISTORE, LANE);
      out.visitVarInsn(ILOAD, TO);
      out.visitJumpInsn(IF_ICMPLT, top);
    }
    if (!inline) {
      out.visitIincInsn(AT, chunk.operands().size());
      out.visitVarInsn(ILOAD, AT);
      out.visitVarInsn(ILOAD, END);
      out.visitJumpInsn(IF_ICMPLT, nextRow);
    }
    pushFlags();
    out.visitInsn(LRETURN);
  }

  private void beginRow(Label nextRow) {
    out.visitVarInsn(ILOAD, LANE);
    out.visitVarInsn(ISTORE, FIRST_LANE);
    pushFromTable(-1);
    out.visitVarInsn(ISTORE, END);
    out.visitLabel(nextRow);
    out.visitVarInsn(ILOAD, FIRST_LANE);
    out.visitVarInsn(ISTORE, LANE);
    readOperands();
  }

  private void pushFromTable(int offset) {
    out.visitVarInsn(ALOAD, TABLE);
    out.visitVarInsn(ILOAD, AT);
    out.visitLdcInsn(offset);
    out.visitInsn(IADD);
    out.visitInsn(IALOAD);
  }

  final void push(int position) {
    out.visitVarInsn(loadOpcode(chunk.shape().get(position).op().type()), valueLocal(position));
  }

  /** Pushes the array and the current lane's index in it. */
  final void pushAddress(Instruction access) {
    Operand.Address operand = (Operand.Address) chunk.operands().get((int) access.immediate());
    out.visitVarInsn(ALOAD, operand.holdsBits() ? BITS : REALS);
    if (inline) {
      out.visitLdcInsn(layout.addresses(operand).at(0));
    } else {
      out.visitVarInsn(ILOAD, operandLocal((int) access.immediate()));
    }
    if (layout.stride() > 1) {
      pushLaneIndex(operand.holdsBits());
      out.visitInsn(IADD);
    }
  }

  /** Pushes the current lane's index in the first slot of the longs or the doubles. */
  final void pushLaneIndex(boolean ofBits) {
    out.visitVarInsn(ILOAD, LANE);
    pushBase(ofBits);
    out.visitInsn(IADD);
  }

  final void pushBase(boolean ofBits) {
    out.visitVarInsn(ILOAD, ofBits ? BITS_BASE : REALS_BASE);
  }

  final void pushConstant(Instruction constant) {
    if (constant.op() == Op.CONSTANT) {
      out.visitLdcInsn(Double.longBitsToDouble(constant.immediate()));
    } else {
      out.visitVarInsn(DLOAD, operandLocal((int) constant.immediate()));
    }
  }

  private void readOperands() {
    for (int i = 0; i < chunk.operands().size(); i++) {
      boolean constant = chunk.operands().get(i) instanceof Operand.Values;
      if (constant) {
        out.visitVarInsn(ALOAD, CONSTANTS);
      }
      pushFromTable(i);
      if (constant) {
        out.visitInsn(DALOAD);
      }
      out.visitVarInsn(constant ? DSTORE : ISTORE, operandLocal(i));
    }
  }

  private static int operandLocal(int operand) {
    return FIRST_FREE + 2 * operand;
  }

  private int valueLocal(int position) {
    return operandLocal(inline ? 0 : chunk.operands().size())
        + (width == Routine.SCALAR ? 2 : 1) * position;
  }
}
