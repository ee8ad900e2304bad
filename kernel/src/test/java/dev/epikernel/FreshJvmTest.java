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
  private static final String RING =
      """
      dimension k = 1..8 cyclic
      compartment S[k] = 995, I[k] = 5, R[k]
      S[k] -> I[k] @ S[k] * (0.28 * I[k] + 0.01 * I[k - 1] + 0.01 * I[k + 1]) / 1000
      I[k] -> R[k] @ 0.1 * I[k]
      """;

  @RepeatedTest(3)
  void adaptiveSweepStopsAllocating() throws IOException, InterruptedException {
    assertStopsAllocating(Method.ODE);
  }

  @RepeatedTest(3)
  void exactRingStopsAllocating() throws IOException, InterruptedException {
    assertStopsAllocating(Method.DIRECT);
  }

  private static void assertStopsAllocating(Method method)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                // As docs/library.md asks.
                "-XX:PerMethodTrapLimit=5000",
                "-cp",
                System.getProperty("java.class.path"),
                FreshJvmTest.class.getName(),
                method.name())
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

  /** Returns once a run of over a million steps, again and again, allocates under a megabyte. */
  public static void main(String[] arguments) {
    ThreadMXBean meter = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Method method = Method.valueOf(arguments[0]);
    Ensemble job =
        method == Method.ODE
            ? Ensemble.of(Catalogue.load("sleiqr-lockdown").with("epsilon", 0.5))
                .sweep(Sweep.range("beta1", 0.5, 1.5, 4096))
            : Ensemble.of(Model.parse(RING)).replicates(128).seed(1);
    job = job.method(method).threads(1).times(100).record("R");
    for (int clean = 0; clean < 30; ) {
      long before = meter.getCurrentThreadAllocatedBytes();
      boolean warm =
          job.paths(path -> {}).backend() == Backend.VECTOR || Backend.whyNoVectors().isPresent();
      clean = warm && meter.getCurrentThreadAllocatedBytes() - before < 1_000_000 ? clean + 1 : 0;
    }
  }
}
