package dev.epikernel.bench;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Observations;
import dev.epikernel.inference.Inference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * One particle filter of 10,000 particles on influenza in a boarding school, which counts as a
 * replicate here.
 */
@State(Scope.Thread)
@Fork(3)
public class Filters {
  /**
   * pomp 6.4 takes as long over this filter as the yardstick over so many replicates of seir-leap.
   */
  static final int POMP_IN_LEAP_REPLICATES = 2600;

  private static final int PARTICLES = 10_000;
  private static final int REPEATS = 10;
  private static final int DAYS = 14;
  private static final int STEPS_A_DAY = 12;

  private static final String INFLUENZA =
      """
      compartment S = 762, I = 1, R
      parameter beta = 1.8, gamma = 0.5, k = 10
      S -> I @ beta * S * I / 763
      I -> R @ gamma * I
      observe B ~ negbin(I, k)
      """;

  @Param({"pomp-filter vector", "pomp-filter scalar"})
  public String workload;

  private Inference inference;

  /** The data are simulated from the differential equations. */
  @Setup
  public void prepare() throws IOException {
    Model model = Model.parse(INFLUENZA);
    StringBuilder rows = new StringBuilder("day,B\n");
    Ensemble.of(model)
        .method(Method.ODE)
        .replicates(1)
        .seed(1)
        .until(DAYS)
        .every(1)
        .record("B")
        .paths(
            path ->
                IntStream.rangeClosed(1, DAYS)
                    .forEach(day -> rows.append(day + "," + path.value(day, 0) + "\n")));
    Path file = Files.writeString(Files.createTempFile("influenza", ".csv"), rows);
    inference =
        Inference.of(model, Observations.read(file, model, note -> {}))
            .method(Method.TAU_LEAP)
            .step(1.0 / STEPS_A_DAY)
            .particles(PARTICLES)
            .repeats(REPEATS)
            .seed(1)
            .threads(1)
            .backend(workload.endsWith("scalar") ? Backend.SCALAR : Backend.AUTO);
    Files.delete(file);
    Workload.warmUp(() -> inference.likelihood().value());
  }

  @Benchmark
  public double filter(Done done) {
    done.add(REPEATS, (long) REPEATS * PARTICLES * DAYS * STEPS_A_DAY);
    return inference.likelihood().value();
  }
}
