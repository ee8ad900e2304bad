package dev.epikernel.bench;

import dev.epikernel.Catalogue;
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

/** How the time grows with threads, with the population, and with the number of transitions. */
@Fork(1)
public class Scaling {
  @State(Scope.Thread)
  public static class ByThreads {
    @Param({"1", "2", "all"})
    public String threads;

    Ensemble ensemble;

    @Setup
    public void prepare() {
      ensemble =
          Workload.warmed(Workload.SIR.ensemble(), "vector")
              .replicates(200_000)
              .threads(
                  threads.equals("all")
                      ? Runtime.getRuntime().availableProcessors()
                      : Integer.parseInt(threads));
    }
  }

  /** A whole SIR outbreak from 1% infected. An exact replicate has 1.9 events an individual. */
  @State(Scope.Thread)
  public static class ByPopulation {
    @Param({
      "direct 1e2",
      "direct 1e4",
      "direct 1e6",
      "next-reaction 1e2",
      "next-reaction 1e4",
      "next-reaction 1e6",
      "rejection 1e2",
      "rejection 1e4",
      "rejection 1e6",
      "tau-leap 1e2",
      "tau-leap 1e4",
      "tau-leap 1e6",
      "tau-leap 1e9"
    })
    public String population;

    Ensemble ensemble;

    @Setup
    public void prepare() {
      double size = Double.parseDouble(population.split(" ", -1)[1]);
      ensemble =
          of(
              Catalogue.load("sir")
                  .with("N", size)
                  .with("S", size - size / 100)
                  .with("I", size / 100),
              population,
              200,
              2 * size);
    }
  }

  /** The ring, which has two transitions a patch. */
  @State(Scope.Thread)
  public static class ByTransitions {
    @Param({
      "rejection 100",
      "rejection 1000",
      "rejection 10000",
      "next-reaction 1000",
      "tau-leap 100",
      "tau-leap 10000"
    })
    public String patches;

    Ensemble ensemble;

    @Setup
    public void prepare() {
      int size = Integer.parseInt(patches.split(" ", -1)[1]);
      ensemble = of(Workload.ring(size), patches, 200, 1900.0 * size);
    }
  }

  /** Age groups that all mix, at about the R0 of {@code ages}. */
  @State(Scope.Thread)
  public static class ByGroups {
    @Param({"16", "85"})
    public int groups;

    Ensemble ensemble;

    @Setup
    public void prepare() {
      ensemble =
          of(
              ModelFiles.ages(groups).with("p", groups == 16 ? 0.025 : 0.009),
              "exact",
              200,
              2600.0 * groups);
    }
  }

  private static Ensemble of(Model model, String setting, double horizon, double events) {
    Method method = Method.named(setting.split(" ", -1)[0]).suiting(model);
    boolean lanes = method.usesLanes();
    int fewest = !lanes ? 1 : model.transitions().size() > 1000 ? 8 : 64;
    Ensemble ensemble =
        Ensemble.of(model)
            .method(method)
            .seed(1)
            .threads(1)
            .times(horizon)
            .record("R")
            .replicates((int) Math.max(fewest, 5e5 / events));
    return Workload.warmed(
        method.isStepped() ? ensemble.step(0.25) : ensemble, lanes ? "vector" : "scalar");
  }

  @Benchmark
  public void threads(ByThreads state, Done done) {
    done.add(state.ensemble.summaries(summary -> {}));
  }

  @Benchmark
  public void population(ByPopulation state, Done done, Blackhole sink) {
    done.add(state.ensemble.paths(path -> sink.consume(path.value(0, 0))));
  }

  @Benchmark
  public void groups(ByGroups state, Done done, Blackhole sink) {
    done.add(state.ensemble.paths(path -> sink.consume(path.value(0, 0))));
  }

  @Benchmark
  public void transitions(ByTransitions state, Done done, Blackhole sink) {
    done.add(state.ensemble.paths(path -> sink.consume(path.value(0, 0))));
  }
}
