package dev.epikernel.bench;

import dev.epikernel.Ensemble;
import dev.epikernel.RunReport;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.command.ResultWriter;
import dev.epikernel.cli.internal.format.CsvTable;
import dev.epikernel.cli.internal.io.Destination;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.OutputKind;
import dev.epikernel.cli.internal.plot.Plot;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** What users usually ask for, beyond the final state. */
@State(Scope.Thread)
@Fork(3)
public class Jobs {
  @Param({"sir daily summary", "sir daily paths to CSV", "sir sweep of 16 summaries"})
  public String workload;

  private Ensemble ensemble;

  @Setup
  public void prepare() {
    ensemble = Workload.warmed(Workload.SIR.ensemble(), "vector").record("S", "I", "R");
    if (workload.contains("sweep")) {
      ensemble.replicates(4096).sweep(Sweep.range("beta", 0.25, 0.35, 16));
    } else {
      ensemble.every(1).replicates(workload.contains("paths") ? 2000 : 50_000);
    }
  }

  @Benchmark
  public void job(Done done, Blackhole sink) {

    done.add(
        workload.contains("paths") ? write() : ensemble.summaries(summary -> read(summary, sink)));
  }

  private static void read(Summary summary, Blackhole sink) {
    for (int row = 0; row < summary.rows(); row++) {
      for (String variable : summary.variables()) {
        Summary.Statistics cell = summary.at(row, variable);
        sink.consume(
            cell.mean()
                + cell.sd()
                + DoubleStream.of(0.05, 0.25, 0.5, 0.75, 0.95).map(cell::quantile).sum());
      }
    }
  }

  /** Through the command line's own writer, to a stream that keeps nothing. */
  private RunReport write() {
    try (Destination nowhere =
        Destination.standard(
            new StandardStreams(
                OutputStream.nullOutputStream(),
                new PrintWriter(Writer.nullWriter()),
                false,
                false))) {
      CsvTable table = new CsvTable(nowhere);
      RunReport report = new ResultWriter(table, ensemble, Plot.NONE).write(OutputKind.PATHS);
      table.finish();
      return report;
    }
  }
}
