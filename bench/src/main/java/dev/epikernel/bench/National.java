package dev.epikernel.bench;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** A year of examples/national, with a row a day, in a heap of 1 GB. */
@State(Scope.Thread)
@Fork(value = 1, jvmArgsAppend = "-Xmx1g")
public class National {
  @Param({"rk4", "tau-leap"})
  public String stepped;

  private Ensemble ensemble;

  @Setup
  public void prepare() throws IOException {
    try (ModelFiles files = ModelFiles.ofNation()) {
      Method method = Method.named(stepped);
      ensemble =
          Ensemble.of(files.read())
              .method(method)
              .step(0.25)
              .replicates(method.isStochastic() ? 8 : 1)
              .seed(1)
              .threads(1)
              .until(Long.getLong("epikernel.national.days", 365));
    }
  }

  @Benchmark
  public void year(Done done, Blackhole sink) {
    done.add(ensemble.paths(path -> sink.consume(path.value(path.rows() - 1, 0))));
  }
}
