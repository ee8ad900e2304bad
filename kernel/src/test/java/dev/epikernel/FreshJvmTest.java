package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** What C2 makes of vector code depends on all that ran before, and differs from JVM to JVM. */
@EnabledIfSystemProperty(named = "epikernel.long", matches = "true")
final class FreshJvmTest {
  private static final int SETS = 4096;

  @RepeatedTest(5)
  void adaptiveSweepStopsAllocating() throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-cp",
                System.getProperty("java.class.path"),
                FreshJvmTest.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      assertTrue(process.waitFor(60, TimeUnit.SECONDS), "still allocating");
      assertEquals(0, process.exitValue());
    } finally {
      process.destroyForcibly();
    }
  }

  /** Returns once a sweep, again and again, allocates less than a byte a step. */
  public static void main(String[] arguments) {
    ThreadMXBean meter = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Ensemble sweep =
        Ensemble.of(Catalogue.load("sleiqr-lockdown").with("epsilon", 0.5))
            .method(Method.ODE)
            .threads(1)
            .times(100)
            .record("R")
            .sweep(Sweep.range("beta1", 0.5, 1.5, SETS));
    for (int clean = 0; clean < 30; ) {
      long before = meter.getCurrentThreadAllocatedBytes();
      boolean warm =
          sweep.paths(path -> {}).backend() == Backend.VECTOR || Backend.whyNoVectors().isPresent();
      // A set takes some 250 steps.
      clean = warm && meter.getCurrentThreadAllocatedBytes() - before < 200 * SETS ? clean + 1 : 0;
    }
  }
}
