package dev.epikernel.spark;

import dev.epikernel.Ensemble;
import org.apache.spark.TaskContext;

/** The replicates of one task. */
record ReplicateRange(long from, long to) {
  /** They run on the task's own thread, until Spark kills the task. */
  Ensemble of(Ensemble whole) {
    return whole.copy().range(from, to).threads(1).cancelWhen(TaskContext.get()::isInterrupted);
  }
}
