package dev.epikernel.internal.ensemble;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Runs a range of tasks in batches and delivers them in order on the calling thread. A fixed number
 * of collectors goes round, so memory does not grow with the number of tasks. No thread outlives
 * the run.
 */
public final class Dispatcher {
  /** What the engines did. */
  public record Effort(long steps, boolean vectors, int threads, List<String> warnings) {}

  private static final int MOST_WARNINGS = 10;

  private static final class Batch {
    final Output.Collector collector;
    long first;
    int count;
    boolean done;

    Batch(Output.Collector collector) {
      this.collector = collector;
    }
  }

  private final Plan plan;
  private final Output output;
  private final int width;
  private final int threads;
  private final Watch watch;
  private final long total;
  private final long endTask;
  private final AtomicLong finished = new AtomicLong();
  private final Deque<Batch> free = new ArrayDeque<>();
  private final Deque<Batch> inOrder = new ArrayDeque<>();
  private final Set<String> warnings = new TreeSet<>();
  private int unmade;
  private long nextTask;
  private long steps;
  private boolean vectors;
  private Throwable failure;
  private volatile boolean stopping;

  public Dispatcher(
      Plan plan,
      long firstTask,
      long endTask,
      Output output,
      int width,
      int mostThreads,
      Watch watch) {
    this.plan = plan;
    this.output = output;
    this.width = width;
    this.watch = watch;
    this.endTask = endTask;
    nextTask = firstTask;
    total = endTask - firstTask;
    long affordable =
        Math.max(1, Runtime.getRuntime().maxMemory() / 3 / Math.max(1, output.collectorBytes()));
    long useful = (total + smallestBatch() - 1) / smallestBatch();
    threads = (int) Math.max(1, Math.min(mostThreads, Math.min(affordable, useful)));
    unmade = (int) Math.min(affordable, 2L * threads);
  }

  public Effort run() {
    watch.tick(0, total);
    if (threads == 1) {
      runHere();
    } else {
      runOnThreads();
    }
    watch.finish(total);
    return new Effort(steps, vectors, threads, warnings.stream().limit(MOST_WARNINGS).toList());
  }

  private void runHere() {
    Worker worker =
        new Worker(plan, width, finished, total, () -> watch.tick(finished.get(), total));
    Output.Collector collector = output.collector();
    while (nextTask < endTask) {
      int count = (int) Math.min(output.largestBatch(), endTask - nextTask);
      worker.run(nextTask, count, collector);
      collector.deliver();
      nextTask += count;
    }
    account(worker);
  }

  private void runOnThreads() {
    List<Thread> started = new ArrayList<>();
    try {
      for (int i = 0; i < threads; i++) {
        Thread thread = new Thread(this::work, "epikernel-" + i);
        thread.setDaemon(true);
        thread.start();
        started.add(thread);
      }
      for (long delivered = 0; delivered < total; ) {
        Batch batch = awaitFirst();
        watch.tick(finished.get(), total);
        if (batch != null) {
          batch.collector.deliver();
          delivered += batch.count;
          recycle(batch);
        }
      }
    } finally {
      stop(started);
    }
  }

  private void work() {
    try {
      Worker worker =
          new Worker(
              plan,
              width,
              finished,
              total,
              () -> {
                if (stopping) {
                  throw new CancellationException();
                }
              });
      for (Batch batch; (batch = claim()) != null; ) {
        worker.run(batch.first, batch.count, batch.collector);
        complete(batch);
      }
      account(worker);
    } catch (RuntimeException | Error | InterruptedException e) {
      fail(e);
    }
  }

  private int smallestBatch() {
    return Math.min(plan.program.lanes(), output.largestBatch());
  }

  /** Batches shrink towards the end of the run, so that the threads finish together. */
  private synchronized Batch claim() throws InterruptedException {
    while (!stopping && nextTask < endTask && free.isEmpty() && unmade == 0) {
      wait();
    }
    if (stopping || nextTask == endTask) {
      return null;
    }
    if (free.isEmpty()) {
      free.push(new Batch(output.collector()));
      unmade--;
    }
    Batch batch = free.pop();
    long left = endTask - nextTask;
    long share = Math.max(smallestBatch(), left / (2L * threads));
    batch.first = nextTask;
    batch.count = (int) Math.min(left, Math.min(share, output.largestBatch()));
    batch.done = false;
    nextTask += batch.count;
    inOrder.add(batch);
    return batch;
  }

  private synchronized void complete(Batch batch) {
    batch.done = true;
    notifyAll();
  }

  private synchronized void recycle(Batch batch) {
    free.push(batch);
    notifyAll();
  }

  private synchronized void account(Worker worker) {
    steps += worker.engine().steps();
    warnings.addAll(worker.warnings());
    vectors |= worker.engine().usesVectors();
  }

  private synchronized void fail(Throwable cause) {
    failure = failure == null ? cause : failure;
    notifyAll();
  }

  /** The next batch to deliver, or null if it is not ready after a short wait. */
  @SuppressWarnings("WaitNotInLoop") // The loop is the caller's.
  private synchronized Batch awaitFirst() {
    try {
      if (failure == null && !firstIsDone()) {
        wait(Watch.INTERVAL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure != null) {
      throw failure instanceof RuntimeException exception
          ? exception
          : new CancellationException("a worker was interrupted");
    }
    return firstIsDone() ? inOrder.poll() : null;
  }

  private boolean firstIsDone() {
    return !inOrder.isEmpty() && inOrder.peek().done;
  }

  private void stop(List<Thread> started) {
    synchronized (this) {
      stopping = true;
      notifyAll();
    }
    boolean interrupted = Thread.interrupted();
    for (Thread thread : started) {
      while (thread.isAlive()) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
