package dev.epikernel.internal.jit;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Defines a hidden class for a shape; it is unloaded with its routine. */
final class ClassGenerator {
  private static final String PARENT = Type.getInternalName(Code.class);
  static final String NAME = PARENT + "Generated";

  private ClassGenerator() {}

  static Code generate(Chunk shape, Layout layout, int width) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    writer.visit(V17, ACC_FINAL, NAME, null, PARENT, null);
    constructor(writer);
    if (width > Routine.SCALAR) {
      VectorEmitter.declareClasses(writer, width);
    }
    MethodVisitor method = writer.visitMethod(0, "run", "([D[JII[II[DII)J", null, null);
    Emitter emitter =
        width == Routine.SCALAR
            ? new ScalarEmitter(method, shape, layout)
            : new VectorEmitter(method, shape, layout, width);
    emitter.emit();
    method.visitMaxs(0, 0);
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
    method.visitMethodInsn(INVOKESPECIAL, PARENT, "<init>", "()V", false);
    method.visitInsn(RETURN);
    method.visitMaxs(0, 0);
  }
}
