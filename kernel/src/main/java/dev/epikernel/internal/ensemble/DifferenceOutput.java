package dev.epikernel.internal.ensemble;

import dev.epikernel.internal.summary.Staging;
import dev.epikernel.internal.summary.Tally;

/**
 * One tally a parameter set, of each replicate's values less those of the same replicate in the
 * first set. Its plan is {@link Plan#paired}, so a batch holds both and no path is kept beyond it.
 */
public final class DifferenceOutput implements Output {
  private final Plan plan;
  private final long endPair;
  private final SummaryOutput.Sink sink;
  private final PathOutput paths;
  private final double[] own;
  private final double[] row;
  private final Staging staging;
  private Tally tally;

  public DifferenceOutput(Plan plan, long endPair, SummaryOutput.Sink sink) {
    this.plan = plan;
    this.endPair = endPair;
    this.sink = sink;
    own = new double[plan.cells(SummaryOutput.MAX_CELLS, "a summary")];
    row = new double[plan.recorded.size()];
    staging = new Staging(plan.times.length, row.length, plan.replicates);
    paths = new PathOutput(plan, this::accept);
  }

  private void accept(long task, double[] values, int offset) {
    if (task % 2 == 0) {
      System.arraycopy(values, offset, own, 0, own.length);
      return;
    }
    if (tally == null) {
      tally = new Tally(plan.times.length, row.length);
      staging.open(tally);
    }
    for (int at = 0; at < own.length; at += row.length) {
      for (int i = 0; i < row.length; i++) {
        row[i] = own[at + i] - values[offset + at + i];
      }
      staging.add(at / row.length, at / row.length + 1, row);
    }
    long done = task / 2 + 1;
    if (done == endPair || done % plan.replicates == 0) {
      staging.close();
      Tally complete = tally;
      tally = null;
      sink.accept(task / 2 / plan.replicates, complete);
    }
  }

  @Override
  public int largestBatch() {
    return paths.largestBatch();
  }

  @Override
  public long collectorBytes() {
    return paths.collectorBytes();
  }

  @Override
  public Collector collector() {
    return paths.collector();
  }
}
