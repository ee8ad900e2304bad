package dev.epikernel.bench;

import dev.epikernel.RunReport;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What a benchmark got through, which JMH reports per second. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.OPERATIONS)
public class Done {
  public long replicates;

  /** Events, steps or draws. */
  public long events;

  @Setup(Level.Iteration)
  public void clear() {
    replicates = 0;
    events = 0;
  }

  void add(RunReport report) {
    add(report.replicates(), report.events());
  }

  void add(long moreReplicates, long moreEvents) {
    replicates += moreReplicates;
    events += moreEvents;
  }
}
