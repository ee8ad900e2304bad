package dev.epikernel.internal.jit;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LRETURN;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Defines a hidden class with one static method a shape; it is unloaded with its routine. */
final class ClassGenerator {
  static final String NAME = Type.getInternalName(Code.class) + "Generated";
  private static final String SHAPE = "([D[JII[II[DII)J";

  private ClassGenerator() {}

  static Code generate(List<Chunk> shapes, Layout layout, int width) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    writer.visit(
        V17,
        ACC_FINAL,
        NAME,
        null,
        "java/lang/Object",
        new String[] {Type.getInternalName(Code.class)});
    constructor(writer);
    if (width > Routine.SCALAR) {
      VectorEmitter.declareClasses(writer, width);
    }
    dispatcher(writer, shapes.size());
    for (int i = 0; i < shapes.size(); i++) {
      MethodVisitor method = writer.visitMethod(ACC_STATIC, "shape" + i, SHAPE, null, null);
      Emitter emitter =
          width == Routine.SCALAR
              ? new ScalarEmitter(method, shapes.get(i), layout)
              : new VectorEmitter(method, shapes.get(i), layout, width);
      emitter.emit();
      method.visitMaxs(0, 0);
    }
    try {
      Class<?> generated =
          MethodHandles.lookup().defineHiddenClass(writer.toByteArray(), true).lookupClass();
      return (Code) generated.getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot define generated lane code", e);
    }
  }

  private static void constructor(ClassWriter writer) {
    MethodVisitor method = writer.visitMethod(0, "<init>", "()V", null, null);
    method.visitVarInsn(ALOAD, 0);
    method.visitMethodInsn(INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    method.visitInsn(RETURN);
    method.visitMaxs(0, 0);
  }

  private static void dispatcher(ClassWriter writer, int count) {
    MethodVisitor method =
        writer.visitMethod(ACC_PUBLIC, "run", "(I" + SHAPE.substring(1), null, null);
    Label none = new Label();
    Label[] cases = new Label[count];
    Arrays.setAll(cases, i -> new Label());
    method.visitVarInsn(ILOAD, 1);
    method.visitLookupSwitchInsn(none, IntStream.range(0, count).toArray(), cases);
    Type[] arguments = Type.getArgumentTypes(SHAPE);
    for (int i = 0; i < count; i++) {
      method.visitLabel(cases[i]);
      for (int argument = 0; argument < arguments.length; argument++) {
        method.visitVarInsn(arguments[argument].getOpcode(ILOAD), 2 + argument);
      }
      method.visitMethodInsn(INVOKESTATIC, NAME, "shape" + i, SHAPE, false);
      method.visitInsn(LRETURN);
    }
    method.visitLabel(none);
    method.visitInsn(LCONST_0);
    method.visitInsn(LRETURN);
    method.visitMaxs(0, 0);
  }
}
