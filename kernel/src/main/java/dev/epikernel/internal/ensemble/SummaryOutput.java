package dev.epikernel.internal.ensemble;

import dev.epikernel.internal.summary.Staging;
import dev.epikernel.internal.summary.Tally;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** One tally a parameter set, handed over in order as each is complete. */
public final class SummaryOutput implements Output {
  /** Takes a set's tally, and may keep it. */
  public interface Sink {
    void accept(long set, Tally tally);
  }

  static final int MAX_CELLS = 2_000_000;
  private static final int BYTES_IN_CELL = 2048;
  private static final int CELLS_IN_BATCH = 1 << 12;

  private final Plan plan;
  private final long endTask;
  private final Sink sink;
  private final int cells;
  private final int setsInBatch;

  /** The tallies of the sets in progress, which all threads add to. */
  private final Map<Long, Tally> tallies = new ConcurrentHashMap<>();

  public SummaryOutput(Plan plan, long endTask, Sink sink) {
    this.plan = plan;
    this.endTask = endTask;
    this.sink = sink;
    cells = plan.cells(MAX_CELLS, "a summary");
    setsInBatch = (int) Math.min(plan.sets.size(), Math.max(1, CELLS_IN_BATCH / cells));
  }

  @Override
  public int largestBatch() {
    return (int) Math.min(1 << 16, (long) setsInBatch * plan.replicates);
  }

  @Override
  public long collectorBytes() {
    long ofTallies =
        plan.sets.size() == 1 ? 0 : Math.min(BYTES_IN_CELL, 200L + 16L * plan.replicates);
    return (ofTallies + 2 * Double.BYTES) * cells * setsInBatch;
  }

  @Override
  public Collector collector() {
    return new Collector() {
      // A batch need not start where a set does, so it may touch one more.
      private final Staging[] stagings = new Staging[setsInBatch + 1];
      private long first;
      private int count;
      private long skipped;
      private int sets;

      @Override
      public void open(long firstTask, int tasks) {
        first = firstTask;
        count = tasks;
        skipped = firstTask % plan.replicates;
        sets = (int) ((skipped + tasks - 1) / plan.replicates) + 1;
        for (int i = 0; i < sets; i++) {
          if (stagings[i] == null) {
            stagings[i] = new Staging(plan.times.length, plan.recorded.size(), plan.replicates);
          }
          stagings[i].open(
              tallies.computeIfAbsent(
                  firstTask / plan.replicates + i,
                  set -> new Tally(plan.times.length, plan.recorded.size())));
        }
      }

      @Override
      public void rows(int ticket, int from, int to, double[] values) {
        stagings[sets == 1 ? 0 : (int) ((skipped + ticket) / plan.replicates)].add(
            from, to, values);
      }

      @Override
      public void close() {
        for (int i = 0; i < sets; i++) {
          stagings[i].close();
        }
      }

      @Override
      public void deliver() {
        for (int i = 0; i < sets; i++) {
          long set = first / plan.replicates + i;
          if (first + count >= Math.min(endTask, (set + 1) * plan.replicates)) {
            sink.accept(set, tallies.remove(set));
          }
        }
      }
    };
  }
}
