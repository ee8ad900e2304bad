package dev.epikernel.bench;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** The headline workloads, to be set against the yardstick. */
@State(Scope.Thread)
public class Workloads {
  @Param({"sir", "seiqr", "seir-leap", "sleiqr-sweep", "ring"})
  public String workload;

  @Param({"VECTOR", "SCALAR"})
  public Backend backend;

  private Ensemble ensemble;

  @Setup
  public void prepare() {
    ensemble = Workload.named(workload).ensemble().backend(backend);
  }

  @Benchmark
  public void finalState(Done done, Blackhole sink) {
    done.add(ensemble.paths(path -> sink.consume(path.last("R"))));
  }
}
