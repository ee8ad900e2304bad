package dev.epikernel.internal.jit;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.DCONST_0;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.LALOAD;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LOR;
import static org.objectweb.asm.Opcodes.LSHL;
import static org.objectweb.asm.Opcodes.LSTORE;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SWAP;

import dev.epikernel.internal.lanes.Op;
import java.util.List;
import org.objectweb.asm.ClassWriter;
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
  private static final List<String> PINNED = List.of(DOUBLES, LONGS);
  private static final String CLASS = "Ljava/lang/Class;";
  private static final String VECTOR = type(PACKAGE + "Vector");
  private static final String SPECIES = type(PACKAGE + "VectorSpecies");

  /** On Java 17 there is no instruction behind a rotation, or behind turning a mask into a long. */
  private static final boolean MODERN = Runtime.version().feature() >= 21;

  private final String species;
  private final boolean flagsInMemory;
  private final int flagAddress;
  private final int width;

  VectorEmitter(MethodVisitor out, Chunk chunk, Layout layout, int width) {
    super(out, chunk, layout, width);
    species = speciesName(width);
    this.width = width;
    flagAddress = layout.flagAddress();
    flagsInMemory = !MODERN && chunk.shape().stream().anyMatch(step -> step.op() == Op.FLAG);
  }

  @Override
  int loadOpcode(Op.Type type) {
    return ALOAD;
  }

  @Override
  void clearFlags() {
    out.visitInsn(LCONST_0);
    out.visitVarInsn(LSTORE, FLAGS);
    if (flagsInMemory) {
      broadcast(LONGS, () -> out.visitInsn(LCONST_0));
      store(LONGS, () -> pushFlagAddress(0));
    }
  }

  @Override
  void pushFlags() {
    out.visitVarInsn(LLOAD, FLAGS);
    for (int i = 0; flagsInMemory && i < width; i++) {
      pushFlagAddress(i);
      out.visitInsn(LALOAD);
      out.visitInsn(LOR);
    }
  }

  private void pushFlagAddress(int offset) {
    out.visitVarInsn(ALOAD, BITS);
    out.visitLdcInsn(flagAddress + offset);
    pushBase(true);
    out.visitInsn(IADD);
  }

  @Override
  void compute(Instruction step) {
    switch (step.op()) {
      case CONSTANT, TABLE -> broadcast(DOUBLES, () -> pushConstant(step));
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
      case FMA -> {
        push(step.a());
        push(step.b());
        push(step.c());
        call(DOUBLES, "fma", "(" + VECTOR + VECTOR + ")" + type(DOUBLES));
      }
      case NEGATE -> unary(DOUBLES, "neg", DOUBLES, step);
      case ABS -> unary(DOUBLES, "abs", DOUBLES, step);
      case SQRT -> unary(DOUBLES, "sqrt", DOUBLES, step);
      case TO_BITS -> {
        push(step.a());
        toBits();
      }
      case FROM_BITS -> {
        push(step.a());
        fromBits();
      }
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
      case ROTATE_LEFT -> rotate(step);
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
    if (MODERN) {
      push(step.a());
      call(MASK, "toLong", "()J");
      out.visitVarInsn(ILOAD, LANE);
      out.visitInsn(LSHL);
      out.visitVarInsn(LLOAD, FLAGS);
      out.visitInsn(LOR);
      out.visitVarInsn(LSTORE, FLAGS);
      return;
    }
    // Each lane's bit is blended in as a double, since casting a mask allocates too. The bits
    // gather in memory: a vector carried round the loop is boxed once type profiles are mixed.
    load(LONGS, () -> pushFlagAddress(0));
    broadcast(DOUBLES, () -> out.visitInsn(DCONST_0));
    load(
        LONGS,
        () -> {
          out.visitVarInsn(ALOAD, BITS);
          pushLaneIndex(true);
        });
    fromBits();
    blend(step.a());
    toBits();
    call(LONGS, "or", "(" + VECTOR + ")" + type(LONGS));
    store(LONGS, () -> pushFlagAddress(0));
  }

  private void toBits() {
    reinterpret(DOUBLES, LONGS);
  }

  private void fromBits() {
    reinterpret(LONGS, DOUBLES);
  }

  /**
   * The species is named, since C2 may inline a search for it too late to see that it is constant.
   */
  private void reinterpret(String from, String to) {
    pinClass(from);
    out.visitFieldInsn(GETSTATIC, to, species, SPECIES);
    out.visitInsn(ICONST_0);
    call(from, "reinterpretShape", "(" + SPECIES + "I)" + VECTOR);
    out.visitTypeInsn(CHECKCAST, to);
  }

  /**
   * Tells C2 the exact class of the vector on the stack. Otherwise a store or a cast relies on type
   * profiles that all users of the API share, and on Java 17 boxes for good once one of them has
   * misled C2.
   */
  private void pinClass(String owner) {
    // A cast alone would leave a path for null, which is enough to defeat an intrinsic.
    out.visitInsn(DUP);
    out.visitMethodInsn(INVOKEVIRTUAL, "java/lang/Object", "getClass", "()" + CLASS, false);
    out.visitInsn(POP);
    out.visitFieldInsn(GETSTATIC, ClassGenerator.NAME, owner.substring(PACKAGE.length()), CLASS);
    out.visitInsn(SWAP);
    out.visitMethodInsn(
        INVOKEVIRTUAL, "java/lang/Class", "cast", "(Ljava/lang/Object;)Ljava/lang/Object;", false);
    out.visitTypeInsn(CHECKCAST, owner);
  }

  /** Adds the constants that hold the exact vector classes, which cannot be named from outside. */
  static void declareClasses(ClassWriter writer, int width) {
    MethodVisitor initialiser = writer.visitMethod(ACC_STATIC, "<clinit>", "()V", null, null);
    for (String owner : PINNED) {
      String field = owner.substring(PACKAGE.length());
      writer.visitField(ACC_STATIC | ACC_FINAL, field, CLASS, null, null);
      initialiser.visitFieldInsn(GETSTATIC, owner, speciesName(width), SPECIES);
      initialiser.visitMethodInsn(
          INVOKEINTERFACE, PACKAGE + "VectorSpecies", "vectorType", "()" + CLASS, true);
      initialiser.visitFieldInsn(PUTSTATIC, ClassGenerator.NAME, field, CLASS);
    }
    initialiser.visitInsn(RETURN);
    initialiser.visitMaxs(0, 0);
  }

  private static String speciesName(int width) {
    return "SPECIES_" + width * Double.SIZE;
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
    store(owner, () -> pushAddress(step));
  }

  /** Stores the vector on the stack. */
  private void store(String owner, Runnable address) {
    pinClass(owner);
    address.run();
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

  private void rotate(Instruction step) {
    if (MODERN) {
      shift("ROL", step);
    } else {
      shift("LSHL", step);
      shift(
          "LSHR", new Instruction(Op.SHIFT_RIGHT, step.a(), -1, -1, Long.SIZE - step.immediate()));
      call(LONGS, "or", "(" + VECTOR + ")" + type(LONGS));
    }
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
