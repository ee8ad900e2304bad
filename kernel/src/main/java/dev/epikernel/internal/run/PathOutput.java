package dev.epikernel.internal.run;

/** Every row of every replicate, handed over in order. */
public final class PathOutput implements Output {
  /** Takes one task's rows, which lie one after the other from {@code offset}. */
  public interface Sink {
    void accept(long task, double[] values, int offset);
  }

  private static final int MAX_CELLS = 5_000_000;
  private static final int CELLS_IN_BATCH = 1 << 20;

  private final int cells;
  private final int variables;
  private final int largestBatch;
  private final Sink sink;

  public PathOutput(Plan plan, Sink sink) {
    this.sink = sink;
    cells = plan.cells(MAX_CELLS, "a path");
    variables = plan.recorded.size();
    largestBatch =
        (int) Math.max(1, Math.min(plan.tasks(), Math.min(1 << 13, CELLS_IN_BATCH / cells)));
  }

  @Override
  public int largestBatch() {
    return largestBatch;
  }

  @Override
  public long collectorBytes() {
    return (long) Double.BYTES * cells * largestBatch;
  }

  @Override
  public Collector collector() {
    double[] buffer = new double[cells * largestBatch];
    return new Collector() {
      private long first;
      private int count;

      @Override
      public void open(long firstTask, int tasks) {
        first = firstTask;
        count = tasks;
      }

      @Override
      public void rows(int ticket, int from, int to, double[] values) {
        int at = ticket * cells + from * variables;
        for (int row = from; row < to; row++) {
          for (double value : values) {
            buffer[at++] = value;
          }
        }
      }

      @Override
      public void deliver() {
        for (int ticket = 0; ticket < count; ticket++) {
          sink.accept(first + ticket, buffer, ticket * cells);
        }
      }
    };
  }
}
