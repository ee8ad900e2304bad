package dev.epikernel.internal.ensemble;

import dev.epikernel.ModelException;
import dev.epikernel.internal.engine.Engine;
import dev.epikernel.internal.engine.Lanes;
import dev.epikernel.internal.engine.Recorder;
import dev.epikernel.internal.engine.Snapshot;
import dev.epikernel.internal.engine.Work;
import dev.epikernel.internal.jit.Parked;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;

/** Runs batches of tasks on one engine. Owned by one thread. */
final class Worker implements Work {
  private final Plan plan;
  private final Lanes lanes;
  private final Engine engine;
  private final Recorder recorder;
  private final boolean repeats;
  private final Runnable heartbeat;
  private final AtomicLong finishedByAll;
  private final long tasksOfAll;
  private final double[] overrides;
  private final Parked start;
  private final Draws.Drawer drawer;
  private final IntPredicate isSwept;
  private long startSet = -1;
  private Output.Collector collector;
  private long firstTask;
  private int finished;
  private long begun;

  Worker(Plan plan, int width, AtomicLong finishedByAll, long tasksOfAll, Runnable heartbeat) {
    this.tasksOfAll = tasksOfAll;
    this.plan = plan;
    this.finishedByAll = finishedByAll;
    this.heartbeat = heartbeat;
    lanes = new Lanes(plan.program, plan.resolution);
    engine = new Engine(plan.program, lanes, width);
    recorder = new Recorder(plan.program, lanes, plan.recorded);
    repeats = recorder.repeats();
    overrides = new double[plan.program.frame().model().inputCount()];
    isSwept = plan.sets::sets;
    drawer = plan.draws.map(Draws::drawer).orElse(null);
    start = new Parked(lanes.block(), 1, false);
  }

  void run(long first, int count, Output.Collector results) {
    firstTask = first;
    collector = results;
    results.open(first, count);
    engine.run(this, count, plan.readAt);
    results.close();
    poll();
  }

  List<String> warnings() {
    return lanes.warnings();
  }

  Engine engine() {
    return engine;
  }

  @Override
  public boolean begin(int ticket, int lane) {
    begun++;
    long task = firstTask + ticket;
    long set = plan.setOf(task);
    long replicate = plan.replicateOf(task);
    if (!plan.starts.isEmpty()) {
      resume(set, plan.starts.get((int) (replicate % plan.starts.size())), lane);
    } else if (set == startSet) {
      start.restore(0, lane);
    } else {
      initialise(set, replicate, lane);
    }

    lanes.seed(lane, plan.seeds.applyAsLong(set), replicate);
    return false;
  }

  private void resume(long set, Snapshot snapshot, int lane) {
    plan.sets.fill(set, overrides);
    snapshot.fill(overrides, isSwept);
    lanes.initialise(lane, overrides);
    lanes.resume(lane, snapshot, isSwept);
  }

  private void initialise(long set, long replicate, int lane) {
    plan.sets.fill(set, overrides);
    try {
      if (drawer != null) {
        drawer.draw(plan.seedOfDraws(set), replicate, overrides);
      }
      lanes.initialise(lane, overrides);
    } catch (ModelException e) {
      throw plan.sets.size() == 1 && drawer == null
          ? e
          : new ModelException(e.getMessage() + describe(set, replicate, drawer != null));
    }
    if (plan.replicates > 1 && drawer == null) {
      start.save(0, lane);
      startSet = set;
    }
  }

  @Override
  public void rows(int ticket, int lane, int from, int to) {
    if (repeats) {
      collector.rows(ticket, from, to, recorder.read(lane, plan.times[from]));
      return;
    }
    for (int row = from; row < to; row++) {
      double[] values = recorder.read(lane, plan.times[row]);
      if (recorder.reports()) {
        recorder.report(
            lane,
            plan.seeds.applyAsLong(plan.setOf(firstTask + ticket)),
            plan.replicateOf(firstTask + ticket),
            row);
      }
      collector.rows(ticket, row, row + 1, values);
    }
  }

  @Override
  public void end(int ticket, int lane) {
    collector.end(ticket, lanes.block(), lane);
    finished++;
  }

  @Override
  public String describe(int ticket) {
    return describe(
        plan.setOf(firstTask + ticket),
        plan.replicateOf(firstTask + ticket),
        drawer != null || plan.program.frame().method().stochastic());
  }

  private String describe(long number, long replicate, boolean byChance) {
    String set = plan.sets.describe(number);
    if (!byChance) {
      return set.isEmpty() ? "" : " (" + set + ")";
    }
    return " (replicate "
        + replicate
        + ", seed "
        + plan.seeds.applyAsLong(0)
        + (set.isEmpty() ? "" : ", " + set)
        + ")";
  }

  @Override
  public void poll() {
    finishedByAll.addAndGet(finished);
    finished = 0;
    heartbeat.run();
  }

  @Override
  public double ahead() {
    return (double) (tasksOfAll - finishedByAll.get()) / begun;
  }
}
