package dev.epikernel.internal.ensemble;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Outbreak;

/** Every row of every replicate, handed over in order. */
public final class PathOutput implements Output {
  /** Takes one task's rows, which lie one after the other from {@code offset}. */
  public interface Sink {
    void accept(long task, double[] values, int offset);
  }

  // The figures that follow a task's rows in a run that asks for outcomes.
  public static final int EXTINCTION_TIME = 0;
  public static final int PEAK = 1;
  public static final int PEAK_TIME = 2;
  public static final int INFECTIONS = 3;
  private static final int FIGURES = 4;

  private static final int MAX_CELLS = 5_000_000;
  private static final int CELLS_IN_BATCH = 1 << 20;

  private final Frame frame;
  private final double horizon;
  private final int cells;
  private final int variables;
  private final int largestBatch;
  private final Sink sink;

  public PathOutput(Plan plan, Sink sink) {
    this.sink = sink;
    frame = plan.program.frame();
    horizon = plan.times[plan.times.length - 1];
    cells = plan.cells(MAX_CELLS, "a path") + (frame.outbreak().isPresent() ? FIGURES : 0);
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
      public void end(int ticket, Block block, int lane) {
        if (frame.outbreak().isPresent()) {
          Outbreak outbreak = frame.outbreak().get();
          outbreak.follow(block, lane, outbreak.infected(block, lane, frame.shown()), horizon);
          int at = (ticket + 1) * cells - FIGURES;
          buffer[at + EXTINCTION_TIME] = outbreak.extinctionTime(block, lane);
          buffer[at + PEAK] = outbreak.peak(block, lane);
          buffer[at + PEAK_TIME] = outbreak.peakTime(block, lane);
          buffer[at + INFECTIONS] = block.get(frame.shown().at(frame.shown().size() - 1), lane);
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
