package dev.epikernel.internal.ensemble;

import dev.epikernel.internal.jit.Block;

/** One kind of result: how batches collect it, and how it reaches the caller. */
public interface Output {
  /** The most tasks that a batch should hold. */
  int largestBatch();

  /** About how much memory a collector takes. */
  long collectorBytes();

  Collector collector();

  /** The results of one batch. Filled on one thread, then delivered on the caller's, and reused. */
  interface Collector {
    void open(long firstTask, int count);

    /** Takes the same values for the rows from {@code from} up to {@code to}. */
    void rows(int ticket, int from, int to, double[] values);

    /** Looks at a replicate after its last row. */
    default void end(int ticket, Block block, int lane) {}

    /** Ends the batch, on the thread that filled it. */
    default void close() {}

    /** Called for the batches in their order. */
    void deliver();
  }
}
