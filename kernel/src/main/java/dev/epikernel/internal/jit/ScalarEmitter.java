package dev.epikernel.internal.jit;

import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DCMPG;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IFEQ;
import static org.objectweb.asm.Opcodes.IFLE;
import static org.objectweb.asm.Opcodes.IFLT;
import static org.objectweb.asm.Opcodes.IFNE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.L2I;
import static org.objectweb.asm.Opcodes.LADD;
import static org.objectweb.asm.Opcodes.LALOAD;
import static org.objectweb.asm.Opcodes.LAND;
import static org.objectweb.asm.Opcodes.LASTORE;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LCONST_1;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LOR;
import static org.objectweb.asm.Opcodes.LSHL;
import static org.objectweb.asm.Opcodes.LSHR;
import static org.objectweb.asm.Opcodes.LSTORE;
import static org.objectweb.asm.Opcodes.LUSHR;
import static org.objectweb.asm.Opcodes.LXOR;
import static org.objectweb.asm.Opcodes.NOP;

import dev.epikernel.internal.lanes.Op;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Lowers a chunk to plain doubles and longs. A mask is a long, 0 or -1. */
final class ScalarEmitter extends Emitter {
  ScalarEmitter(MethodVisitor out, Chunk chunk, Layout layout) {
    super(out, chunk, layout, Routine.SCALAR);
  }

  @Override
  int loadOpcode(Op.Type type) {
    return type == Op.Type.REAL ? DLOAD : LLOAD;
  }

  @Override
  void clearFlags() {
    out.visitInsn(LCONST_0);
    out.visitVarInsn(LSTORE, FLAGS);
  }

  @Override
  void pushFlags() {
    out.visitVarInsn(LLOAD, FLAGS);
  }

  @Override
  void compute(Instruction step) {
    switch (step.op()) {
      case CONSTANT, TABLE -> pushConstant(step);
      case BITS_CONSTANT -> out.visitLdcInsn(step.immediate());
      case LOAD -> access(step, DALOAD);
      case BITS_LOAD -> access(step, LALOAD);
      case STORE -> access(step, DASTORE);
      case BITS_STORE -> access(step, LASTORE);
      case COPY -> push(step.a());
      case ADD -> apply(step, DADD);
      case SUBTRACT -> apply(step, DSUB);
      case MULTIPLY -> apply(step, DMUL);
      case DIVIDE -> apply(step, DDIV);
      case FMA -> {
        push(step.a());
        push(step.b());
        push(step.c());
        out.visitMethodInsn(
            INVOKESTATIC,
            Type.getInternalName(
                FusedMultiplyAdd.IN_HARDWARE ? Math.class : FusedMultiplyAdd.class),
            FusedMultiplyAdd.IN_HARDWARE ? "fma" : "emulated",
            "(DDD)D",
            false);
      }
      case NEGATE -> apply(step, DNEG);
      case ABS -> math(step, "abs");
      case SQRT -> math(step, "sqrt");
      case BITS_ADD -> apply(step, LADD);
      case BITS_AND, AND -> apply(step, LAND);
      case BITS_OR, OR -> apply(step, LOR);
      case BITS_XOR -> apply(step, LXOR);
      case SHIFT_LEFT -> shift(step, LSHL);
      case SHIFT_RIGHT -> shift(step, LUSHR);
      case ROTATE_LEFT -> {
        shift(step, NOP);
        out.visitMethodInsn(INVOKESTATIC, "java/lang/Long", "rotateLeft", "(JI)J", false);
      }
      case TO_BITS -> pushBits(step.a());
      case FROM_BITS -> {
        push(step.a());
        fromBits();
      }
      case LESS -> compare(step, IFLT);
      case AT_MOST -> compare(step, IFLE);
      case EQUAL -> compare(step, IFEQ);
      case BELOW -> {
        apply(step, DSUB);
        toBits();
        out.visitLdcInsn(63);
        out.visitInsn(LSHR);
      }
      case NOT -> {
        push(step.a());
        out.visitLdcInsn(-1L);
        out.visitInsn(LXOR);
      }
      case SELECT -> {
        push(step.a());
        out.visitInsn(L2I);
        branch(IFNE, () -> push(step.b()), () -> push(step.c()));
      }
      case BLEND -> blend(step);
      case FLAG -> flag(step);
    }
  }

  /** On x86 C2 has no conditional move for doubles, so this works on their bits. */
  private void blend(Instruction step) {
    pushBits(step.b());
    pushBits(step.c());
    out.visitInsn(LXOR);
    push(step.a());
    out.visitInsn(LAND);
    pushBits(step.c());
    out.visitInsn(LXOR);
    fromBits();
  }

  private void flag(Instruction step) {
    push(step.a());
    out.visitInsn(LCONST_1);
    out.visitInsn(LAND);
    out.visitVarInsn(ILOAD, LANE);
    out.visitInsn(LSHL);
    pushFlags();
    out.visitInsn(LOR);
    out.visitVarInsn(LSTORE, FLAGS);
  }

  private void compare(Instruction step, int jump) {
    // DCMPG gives 1 for NaN, which fails all three tests.
    apply(step, DCMPG);
    branch(jump, () -> out.visitLdcInsn(-1L), () -> out.visitInsn(LCONST_0));
  }

  private void branch(int jump, Runnable taken, Runnable otherwise) {
    Label yes = new Label();
    Label done = new Label();
    out.visitJumpInsn(jump, yes);
    otherwise.run();
    out.visitJumpInsn(GOTO, done);
    out.visitLabel(yes);
    taken.run();
    out.visitLabel(done);
  }

  private void access(Instruction step, int opcode) {
    pushAddress(step);
    apply(step, opcode);
  }

  private void apply(Instruction step, int opcode) {
    if (step.a() >= 0) {
      push(step.a());
    }
    if (step.b() >= 0) {
      push(step.b());
    }
    out.visitInsn(opcode);
  }

  private void shift(Instruction step, int opcode) {
    push(step.a());
    out.visitLdcInsn((int) step.immediate());
    out.visitInsn(opcode);
  }

  private void math(Instruction step, String function) {
    push(step.a());
    out.visitMethodInsn(INVOKESTATIC, "java/lang/Math", function, "(D)D", false);
  }

  private void pushBits(int position) {
    push(position);
    toBits();
  }

  private void toBits() {
    out.visitMethodInsn(INVOKESTATIC, "java/lang/Double", "doubleToRawLongBits", "(D)J", false);
  }

  private void fromBits() {
    out.visitMethodInsn(INVOKESTATIC, "java/lang/Double", "longBitsToDouble", "(J)D", false);
  }
}
