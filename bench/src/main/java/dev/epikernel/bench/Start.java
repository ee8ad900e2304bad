package dev.epikernel.bench;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Summary;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The time to a first result. Here a "replicate" is one load. */
@Fork(1)
public class Start {
  @State(Scope.Thread)
  public static class Source {
    @Param({"sir", "seiqr", "ring 1000", "ring 10000"})
    public String source;
  }

  /** Age groups that all mix with each other. */
  @State(Scope.Thread)
  public static class DenseMatrix {
    @Param("500")
    public int groups;

    private ModelFiles files;

    @Setup
    public void write() throws IOException {
      files = ModelFiles.ofAges(groups);
    }

    @TearDown
    public void delete() throws IOException {
      files.close();
    }
  }

  /** Reads a model, generates its code and takes its first step, in a warm JVM. */
  @Benchmark
  public Summary compile(Source state, Done done) {
    boolean ring = state.source.startsWith("ring");
    Model model =
        ring
            ? Workload.ring(Integer.parseInt(state.source.substring("ring ".length())))
            : Model.parse(Workload.resource(state.source + ".epi"));
    done.add(1, 0);
    return firstResult(model, Method.EXACT);
  }

  /** As {@link #compile}, for a model whose contact matrix is read from a file. */
  @Benchmark
  public Summary denseMatrix(DenseMatrix state, Done done) {
    done.add(1, 0);
    return firstResult(state.files.read(), Method.DIRECT);
  }

  private static Summary firstResult(Model model, Method method) {
    return Ensemble.of(model).method(method).replicates(1).record("R").times(0).summary();
  }
}
