package dev.epikernel.bench;

import dev.epikernel.Catalogue;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** Every catalogue model by method and back end. The suite fills in both lists. */
@State(Scope.Thread)
@Fork(1)
public class Models {
  private static final double MOST_EVENTS = 20_000;

  @Param("sir")
  public String model;

  @Param("direct vector")
  public String method;

  private Ensemble ensemble;

  @Setup
  public void prepare() {
    Model loaded = Catalogue.load(model);
    String[] words = method.split(" ", -1);
    Method chosen = Method.named(words[0]);
    double horizon = loaded.horizon().orElseThrow();
    if (chosen.isStochastic() && chosen != Method.TAU_LEAP) {
      // A model of millions is followed event by event for a short while only.
      horizon =
          Math.min(
              horizon, MOST_EVENTS / DoubleStream.of(loaded.rates(loaded.initialState())).sum());
    }
    ensemble = Ensemble.of(loaded).method(chosen).replicates(256).seed(1).threads(1).times(horizon);
    ensemble.step().ifPresent(ensemble::step);
    Workload.warmed(ensemble, words[1]);
  }

  @Benchmark
  public void finalState(Done done, Blackhole sink) {
    done.add(ensemble.paths(path -> sink.consume(path.value(0, 0))));
  }
}
