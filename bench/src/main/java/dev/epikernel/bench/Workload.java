package dev.epikernel.bench;

import dev.epikernel.Ensemble;
import dev.epikernel.Model;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;

/** The workloads that the yardstick implements in C, as a user of the public API would run them. */
enum Workload {
  SIR("sir", 50_000),
  SEIQR("seiqr", 1024);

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
    Model model = Model.parse(resource(label + ".epi"));
    return Ensemble.of(model)
        .replicates(replicates)
        .seed(1)
        .threads(1)
        .times(model.horizon().orElseThrow());
  }

  static String resource(String name) {
    try (InputStream in = Workload.class.getResourceAsStream(name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
