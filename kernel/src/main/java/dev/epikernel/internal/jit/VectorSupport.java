package dev.epikernel.internal.jit;

import java.util.Optional;

/**
 * Finds out whether this JVM can run vector code. Only generated code names the Vector API, so the
 * kernel compiles and loads without it.
 */
public final class VectorSupport {
  /** The most doubles in a vector that generated code uses. */
  public static final int WIDEST = 8;

  private static final String MODULE = "jdk.incubator.vector";

  /**
   * A program that is given this package, as the command line is, loads the module when it first
   * needs it.
   */
  private static final String LOADER_PACKAGE = "jdk.internal.module";

  private VectorSupport() {}

  /** Why vector code cannot run or would be slow, as far as is known without loading the API. */
  public static Optional<String> evidentObstacle() {
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()
        && !Object.class.getModule().isExported(LOADER_PACKAGE, VectorSupport.class.getModule())) {
      return Optional.of("the JVM was started without --add-modules " + MODULE);
    }
    String mode = System.getProperty("java.vm.info", "");
    if (mode.contains("interpreted") || mode.contains("emulated-client")) {
      return Optional.of("the JVM's optimising compiler (C2) is switched off");
    }
    return FusedMultiplyAdd.IN_HARDWARE
        ? Optional.empty()
        : Optional.of("the processor has no fused multiply-add");
  }

  /** Why vector code cannot run or would be slow; empty if it is fine. */
  public static Optional<String> obstacle() {
    return evidentObstacle()
        .or(
            () ->
                width() > 1
                    ? Optional.empty()
                    : Optional.of(
                        "the JVM has no vectors of two or more doubles on this processor"));
  }

  /** The number of doubles in the processor's preferred vector. Needs the module. */
  public static int width() {
    return Preferred.WIDTH;
  }

  /** Loads the Vector API, which takes tens of milliseconds, at first use. */
  private static final class Preferred {
    static final int WIDTH = find();

    private static int find() {
      try {
        Module vectors = ModuleLayer.boot().findModule(MODULE).orElse(null);
        if (vectors == null) {
          vectors =
              (Module)
                  Class.forName(LOADER_PACKAGE + ".Modules")
                      .getMethod("loadModule", String.class)
                      .invoke(null, MODULE);
        }
        VectorSupport.class.getModule().addReads(vectors);
        Class<?> shape = Class.forName(vectors, MODULE + ".VectorShape");
        Object bits =
            shape.getMethod("vectorBitSize").invoke(shape.getMethod("preferredShape").invoke(null));
        return Math.min(WIDEST, Integer.highestOneBit((Integer) bits / Double.SIZE));
      } catch (ReflectiveOperationException e) {
        return 1;
      }
    }
  }
}
