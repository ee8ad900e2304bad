package dev.epikernel.internal.jit;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DCONST_0;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LOR;
import static org.objectweb.asm.Opcodes.LSHL;
import static org.objectweb.asm.Opcodes.LSTORE;

import dev.epikernel.internal.lanes.Op;
import org.objectweb.asm.MethodVisitor;

/**
 * Lowers a chunk to the Vector API. The loop holds direct calls only: one ordinary helper method in
 * it would stop C2's inlining and box every vector.
 */
final class VectorEmitter extends Emitter {
  private static final String PACKAGE = "jdk/incubator/vector/";
  private static final String DOUBLES = PACKAGE + "DoubleVector";
  private static final String LONGS = PACKAGE + "LongVector";
  private static final String MASK = PACKAGE + "VectorMask";
  private static final String OPERATORS = PACKAGE + "VectorOperators";
  private static final String VECTOR = type(PACKAGE + "Vector");
  private static final String SPECIES = type(PACKAGE + "VectorSpecies");

  /** Before this, turning a mask into a long is not compiled to an instruction, and allocates. */
  private static final boolean CHEAP_MASK_BITS = Runtime.version().feature() >= 21;

  private final String species;
  private final boolean flagsInVector;

  VectorEmitter(MethodVisitor out, Chunk chunk, boolean inline, Layout layout, int width) {
    super(out, chunk, inline, layout, width);
    species = "SPECIES_" + width * Double.SIZE;
    flagsInVector =
        !CHEAP_MASK_BITS && chunk.shape().stream().anyMatch(step -> step.op() == Op.FLAG);
  }

  @Override
  int loadOpcode(Op.Type type) {
    return ALOAD;
  }

  @Override
  void clearFlags() {
    if (flagsInVector) {
      broadcast(LONGS, () -> out.visitInsn(LCONST_0));
    } else {
      out.visitInsn(LCONST_0);
    }
    out.visitVarInsn(flagsInVector ? ASTORE : LSTORE, FLAGS);
  }

  @Override
  void pushFlags() {
    out.visitVarInsn(flagsInVector ? ALOAD : LLOAD, FLAGS);
    if (flagsInVector) {
      call(LONGS, "reduceLanes", "(" + operator("OR", "Associative") + ")J");
    }
  }

  @Override
  void compute(Instruction step) {
    switch (step.op()) {
      case CONSTANT -> broadcast(DOUBLES, () -> pushConstant(step));
      case BITS_CONSTANT -> broadcast(LONGS, () -> out.visitLdcInsn(step.immediate()));
      case LOAD -> load(DOUBLES, () -> pushAddress(step));
      case BITS_LOAD -> load(LONGS, () -> pushAddress(step));
      case STORE -> store(DOUBLES, step);
      case BITS_STORE -> store(LONGS, step);
      case COPY -> push(step.a());
      case ADD -> binary(DOUBLES, "add", step);
      case SUBTRACT -> binary(DOUBLES, "sub", step);
      case MULTIPLY -> binary(DOUBLES, "mul", step);
      case DIVIDE -> binary(DOUBLES, "div", step);
      case NEGATE -> unary(DOUBLES, "neg", DOUBLES, step);
      case ABS -> unary(DOUBLES, "abs", DOUBLES, step);
      case SQRT -> unary(DOUBLES, "sqrt", DOUBLES, step);
      case TO_BITS -> unary(DOUBLES, "reinterpretAsLongs", LONGS, step);
      case FROM_BITS -> unary(LONGS, "reinterpretAsDoubles", DOUBLES, step);
      case BITS_ADD -> binary(LONGS, "add", step);
      case BITS_AND -> binary(LONGS, "and", step);
      case BITS_OR -> binary(LONGS, "or", step);
      case BITS_XOR -> {
        push(step.a());
        operator("XOR", "Associative");
        push(step.b());
        call(LONGS, "lanewise", "(" + type(OPERATORS + "$Binary") + VECTOR + ")" + type(LONGS));
      }
      case SHIFT_LEFT -> shift("LSHL", step);
      case SHIFT_RIGHT -> shift("LSHR", step);
      case ROTATE_LEFT -> shift("ROL", step);
      case LESS, BELOW -> compare("LT", step);
      case AT_MOST -> compare("LE", step);
      case EQUAL -> compare("EQ", step);
      case AND -> binary(MASK, "and", step);
      case OR -> binary(MASK, "or", step);
      case NOT -> unary(MASK, "not", MASK, step);
      case SELECT, BLEND -> {
        push(step.c());
        push(step.b());
        blend(step.a());
      }
      case FLAG -> flag(step);
    }
  }

  private void flag(Instruction step) {
    if (CHEAP_MASK_BITS) {
      push(step.a());
      call(MASK, "toLong", "()J");
      out.visitVarInsn(ILOAD, LANE);
      out.visitInsn(LSHL);
      out.visitVarInsn(LLOAD, FLAGS);
      out.visitInsn(LOR);
      out.visitVarInsn(LSTORE, FLAGS);
      return;
    }
    // Each lane's bit is blended in as a double, since casting a mask allocates too.
    out.visitVarInsn(ALOAD, FLAGS);
    broadcast(DOUBLES, () -> out.visitInsn(DCONST_0));
    load(
        LONGS,
        () -> {
          out.visitVarInsn(ALOAD, BITS);
          out.visitVarInsn(ILOAD, LANE);
        });
    call(LONGS, "reinterpretAsDoubles", "()" + type(DOUBLES));
    blend(step.a());
    call(DOUBLES, "reinterpretAsLongs", "()" + type(LONGS));
    call(LONGS, "or", "(" + VECTOR + ")" + type(LONGS));
    out.visitVarInsn(ASTORE, FLAGS);
  }

  private void blend(int mask) {
    push(mask);
    call(DOUBLES, "blend", "(" + VECTOR + type(MASK) + ")" + type(DOUBLES));
  }

  private void broadcast(String owner, Runnable value) {
    out.visitFieldInsn(GETSTATIC, owner, species, SPECIES);
    value.run();
    out.visitMethodInsn(
        INVOKESTATIC,
        owner,
        "broadcast",
        "(" + SPECIES + element(owner) + ")" + type(owner),
        false);
  }

  private void load(String owner, Runnable address) {
    out.visitFieldInsn(GETSTATIC, owner, species, SPECIES);
    address.run();
    out.visitMethodInsn(
        INVOKESTATIC,
        owner,
        "fromArray",
        "(" + SPECIES + "[" + element(owner) + "I)" + type(owner),
        false);
  }

  private void store(String owner, Instruction step) {
    push(step.a());
    pushAddress(step);
    call(owner, "intoArray", "([" + element(owner) + "I)V");
  }

  private void unary(String owner, String name, String result, Instruction step) {
    push(step.a());
    call(owner, name, "()" + type(result));
  }

  private void binary(String owner, String name, Instruction step) {
    push(step.a());
    push(step.b());
    call(owner, name, "(" + (owner.equals(MASK) ? type(MASK) : VECTOR) + ")" + type(owner));
  }

  private void shift(String name, Instruction step) {
    push(step.a());
    String kind = operator(name, "Binary");
    out.visitLdcInsn(step.immediate());
    call(LONGS, "lanewise", "(" + kind + "J)" + type(LONGS));
  }

  private void compare(String name, Instruction step) {
    push(step.a());
    String kind = operator(name, "Comparison");
    push(step.b());
    call(DOUBLES, "compare", "(" + kind + VECTOR + ")" + type(MASK));
  }

  /** Pushes one of VectorOperators' constants and returns its type. */
  private String operator(String name, String kind) {
    String type = type(OPERATORS + "$" + kind);
    out.visitFieldInsn(GETSTATIC, OPERATORS, name, type);
    return type;
  }

  private void call(String owner, String name, String descriptor) {
    out.visitMethodInsn(INVOKEVIRTUAL, owner, name, descriptor, false);
  }

  private static String element(String owner) {
    return owner.equals(DOUBLES) ? "D" : "J";
  }

  private static String type(String name) {
    return "L" + name + ";";
  }
}
