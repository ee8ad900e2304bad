package dev.epikernel.bench;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** The two exact methods that the default chooses between, on four kinds of model as they grow. */
@State(Scope.Thread)
@Fork(1)
public class Crossover {
  @Param({
    "chain 8",
    "chain 24",
    "chain 64",
    "ring 4",
    "ring 8",
    "ring 32",
    "ages 2",
    "ages 4",
    "ages 8",
    "ages-by-patch 2",
    "ages-by-patch 4"
  })
  public String shape;

  @Param({"direct", "rejection"})
  public String exact;

  private Ensemble ensemble;

  @Setup
  public void prepare() {
    Model model = model(shape.split(" ", -1)[0], Integer.parseInt(shape.split(" ", -1)[1]));
    Method method = Method.named(exact);
    ensemble =
        Workload.warmed(
            Ensemble.of(model)
                .method(method)
                .seed(1)
                .threads(1)
                .times(200)
                .record("R")
                .replicates(method.usesLanes() ? 128 : 16),
            "vector");
  }

  private static Model model(String kind, int size) {
    return switch (kind) {
      case "ring" -> Workload.ring(size);
      case "ages" -> ModelFiles.ages(size).with("p", 0.1);
      case "chain" ->
          Model.parse("compartment E = 500, R\nstages E = " + size + "\nE -> R @ E / 20");
      default ->
          Model.parse(
              """
          dimension k = 1..%d cyclic
          dimension age = 1..3
          data C[age, age] = [3, 1, 0.5, 1, 2, 0.5, 0.5, 0.5, 1]
          compartment S[k, age] = 995, I[k, age] = 5, R[k, age]
          let met[k, age] = 0.9 * I[k, age] + 0.1 * I[k + 1, age]
          S[k, age] -> I[k, age] @ 1e-4 * S[k, age] * sum(b in age, C[age, b] * met[k, b])
          I[k, age] -> R[k, age] @ 0.1 * I[k, age]
          """
                  .formatted(size));
    };
  }

  @Benchmark
  public void finalState(Done done, Blackhole sink) {
    done.add(ensemble.paths(path -> sink.consume(path.value(0, 0))));
  }
}
