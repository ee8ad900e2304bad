package dev.epikernel.bench;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Sweep;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;

/** The workloads that the yardstick implements in C, as a user of the public API would run them. */
enum Workload {
  SIR("sir", 50_000),
  SEIQR("seiqr", 1024),
  SEIR_LEAP("seir-leap", 4096),
  SLEIQR_SWEEP("sleiqr-sweep", 1),
  RING("ring", 1),
  AGES("ages", 32),
  AGES_LEAP("ages-leap", 512);

  final String label;
  private final int replicates;

  Workload(String label, int replicates) {
    this.label = label;
    this.replicates = replicates;
  }

  static Workload named(String label) {
    return Stream.of(values())
        .filter(workload -> workload.label.equals(label))
        .findFirst()
        .orElseThrow();
  }

  /** One thread, the final state only, and the model read from its text. */
  Ensemble ensemble() {
    Model model = model();
    Ensemble ensemble =
        Ensemble.of(model)
            .replicates(replicates)
            .seed(1)
            .threads(1)
            .times(model.horizon().orElseThrow())
            .record("R");
    return switch (this) {
      case SIR, SEIQR, AGES, RING -> ensemble;
      case SEIR_LEAP, AGES_LEAP -> ensemble.method(Method.TAU_LEAP).step(0.25);
      case SLEIQR_SWEEP ->
          ensemble.method(Method.RK4).step(0.1).sweep(Sweep.range("beta1", 0.5, 1.5, 4096));
    };
  }

  /** The sweep under ode, at its default tolerance. */
  static Ensemble adaptiveSweep() {
    return Ensemble.of(SLEIQR_SWEEP.model())
        .method(Method.ODE)
        .threads(1)
        .times(100)
        .record("R")
        .sweep(Sweep.range("beta1", 0.5, 1.5, 4096));
  }

  private Model model() {
    return switch (this) {
      case SIR, SEIQR, SEIR_LEAP, SLEIQR_SWEEP -> Model.parse(resource(label + ".epi"));
      case RING -> ring(1000);
      case AGES -> ModelFiles.ages(16);
      case AGES_LEAP -> ModelFiles.ages(16).with("N", 62_500).with("seeded", 10);
    };
  }

  /** Sets a back end. Vector code is compiled first, by running as an ordinary program would. */
  static Ensemble warmed(Ensemble ensemble, String backend) {
    if (backend.equals("scalar")
        || !ensemble.method().usesLanes()
        || Backend.whyNoVectors().isPresent()) {
      return ensemble.backend(Backend.SCALAR);
    }
    long deadline =
        System.nanoTime() + Long.getLong("epikernel.warmup.seconds", 15) * 1_000_000_000;
    Backend reached = Backend.SCALAR;
    while (reached == Backend.SCALAR && System.nanoTime() - deadline < 0) {
      reached = ensemble.paths(path -> {}).backend();
    }
    // The shapes that do less of the work follow, until the JIT compiler falls idle.
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    for (long busy = Long.MAX_VALUE; busy > 50 && System.nanoTime() - deadline < 0; ) {
      long before = compiler.getTotalCompilationTime();
      for (long end = System.nanoTime() + 1_000_000_000; System.nanoTime() - end < 0; ) {
        ensemble.paths(path -> {});
      }
      busy = compiler.getTotalCompilationTime() - before;
    }
    return ensemble;
  }

  /** For code that the JIT compiler takes longer over than JMH's short warm-up. */
  static void warmUp(DoubleSupplier work) {
    long deadline = System.nanoTime() + Long.getLong("epikernel.warmup.seconds", 4) * 1_000_000_000;
    while (System.nanoTime() - deadline < 0) {
      double unused = work.getAsDouble();
    }
  }

  /** SIR patches in a ring, each infected by itself and its two neighbours. */
  static Model ring(int patches) {
    return Model.parse(resource("ring.epi").replace("1..1000", "1.." + patches));
  }

  static String resource(String name) {
    try (InputStream in = Workload.class.getResourceAsStream(name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
