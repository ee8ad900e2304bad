package dev.epikernel.bench;

import dev.epikernel.Ensemble;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** The headline workloads, to be set against the yardstick. */
@State(Scope.Thread)
@Fork(3)
public class Workloads {
  @Param({
    "sir vector",
    "sir scalar",
    "seiqr vector",
    "seiqr scalar",
    "seir-leap vector",
    "seir-leap scalar",
    "sleiqr-sweep vector",
    "sleiqr-sweep scalar",
    "sleiqr-sweep vector ode",
    "ring scalar",
    "ages scalar",
    "ages-leap vector",
    "ages-leap scalar"
  })
  public String workload;

  private Ensemble ensemble;

  @Setup
  public void prepare() {
    String[] words = workload.split(" ", -1);
    ensemble =
        Workload.warmed(
            words.length > 2 ? Workload.adaptiveSweep() : Workload.named(words[0]).ensemble(),
            words[1]);
  }

  @Benchmark
  public void finalState(Done done, Blackhole sink) {
    done.add(ensemble.paths(path -> sink.consume(path.last("R"))));
  }
}
