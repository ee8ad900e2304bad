package dev.epikernel.bench;

import dev.epikernel.Ensemble;
import dev.epikernel.Model;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * What a lockdown and a season add to the time of an event. Rejected candidates are not counted.
 */
@State(Scope.Thread)
@Fork(3)
public class Seasons {
  private static final String PLAIN =
      """
      compartment S = 9990, I = 10, R = 0
      parameter beta = 0.3, gamma = 0.1
      S -> I @ beta * S * I / 10000
      I -> R @ gamma * I
      """;

  @Param({"plain", "lockdown and season"})
  public String rates;

  private Ensemble ensemble;

  @Setup
  public void prepare() {
    String text =
        rates.equals("plain")
            ? PLAIN
            : PLAIN.replace("@ beta", "@ beta * (1 + 0.3 * cos(2 * pi * t / 365))")
                + "at 20: beta = 0.1\nat 80: beta = 0.3";
    ensemble =
        Workload.warmed(
            Ensemble.of(Model.parse(text)).replicates(1024).seed(1).threads(1).times(400),
            "vector");
  }

  @Benchmark
  public void finalState(Done done) {
    ensemble.paths(path -> done.add(1, (long) (9990 - path.last("S") + path.last("R"))));
  }
}
