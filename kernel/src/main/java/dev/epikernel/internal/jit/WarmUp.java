package dev.epikernel.internal.jit;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Moves a program from scalar to vector code, shape by shape. Until C2 has compiled it, vector code
 * is many times slower than scalar code, so it never does real work before then. A shape whose
 * remaining work will repay it is called on a spare block just often enough to be compiled, and
 * takes over once it proves faster there. Both give the same bits, so no result changes.
 *
 * <p>Shared by all threads that run the program.
 */
public final class WarmUp {
  /** Lane-instructions still to come, about 0.7 s of scalar work, below which nothing is begun. */
  private static final double LEAST_WORK = 1.7e9;

  /** C2 takes about as long for a vector instruction as this many scalar ones take to run. */
  private static final double LEAST_RUNS = 2e6;

  /** The calls after which C2 compiles a method, unless the JVM was told otherwise. */
  private static final int CALLS = Integer.getInteger("epikernel.warmup.calls", 6000);

  /** Enough to keep C2 busy. A longer queue would raise its thresholds. */
  private static final int AT_ONCE = 3;

  /**
   * Code that is still slow after this was compiled from a poor profile, and is generated afresh.
   */
  private static final long PATIENCE_NANOS = 1_500_000_000;

  private static final int MOST_ATTEMPTS = 3;

  /** A shape's way to vector code. */
  private static final class Candidate {
    final Shape shape;
    double runs;
    Code code;
    int calls;
    int wins;
    int attempts;
    boolean adopted;

    Candidate(Shape shape) {
      this.shape = shape;
    }

    double work() {
      return runs * shape.size();
    }
  }

  private final Layout layout;
  private final Candidate[] candidates;
  private final List<Candidate> waiting = new ArrayList<>(AT_ONCE);
  private final ReentrantLock lock = new ReentrantLock();
  private final boolean possible = VectorSupport.evidentObstacle().isEmpty();
  private Block spare;
  private long firstWaitingSince;
  private volatile double work;
  private volatile double vectorWork;

  WarmUp(Layout layout, List<Shape> shapes) {
    this.layout = layout;
    candidates = shapes.stream().map(Candidate::new).toArray(Candidate[]::new);
  }

  /** The lane-instructions that have been reported so far. */
  public double work() {
    return work;
  }

  /** Whether most of the work now falls to vector code. */
  public boolean usesVectors() {
    return vectorWork > work / 2;
  }

  /**
   * Takes note of what a block has run since its last report, and returns the lane-instructions.
   */
  public double report(Block block) {
    if (!lock.tryLock()) {
      return 0;
    }
    try {
      double before = work;
      double all = 0;
      double adopted = 0;
      for (Candidate candidate : candidates) {
        candidate.runs += (double) block.usage[candidate.shape.number] / candidate.shape.words();
        block.usage[candidate.shape.number] = 0;
        all += candidate.work();
        adopted += candidate.adopted ? candidate.work() : 0;
      }
      work = all;
      vectorWork = adopted;
      return all - before;
    } finally {
      lock.unlock();
    }
  }

  /** Does a little towards vector code, given the lane-instructions that are expected yet. */
  public void advance(double workAhead) {
    if (!possible || !lock.tryLock()) {
      return;
    }
    try {
      for (int i = waiting.size() - 1; i >= 0; i--) {
        if (isDecided(waiting.get(i), i == 0)) {
          waiting.remove(i);
          firstWaitingSince = System.nanoTime();
        }
      }
      if (waiting.size() < AT_ONCE && workAhead > (spare == null ? LEAST_WORK : LEAST_WORK / 4)) {
        beginNext(LEAST_RUNS * work / workAhead);
      }
    } finally {
      lock.unlock();
    }
  }

  private void beginNext(double leastRuns) {
    Candidate next = null;
    for (Candidate candidate : candidates) {
      if (candidate.code == null
          && candidate.attempts < MOST_ATTEMPTS
          && candidate.runs > leastRuns
          && (next == null || candidate.work() > next.work())) {
        next = candidate;
      }
    }
    if (next == null || VectorSupport.width() == Routine.SCALAR) {
      return;
    }
    spare = spare == null ? new Block(layout) : spare;
    next.code = next.shape.generate(VectorSupport.width());
    next.attempts++;
    next.calls = 0;
    call(next, CALLS);
    firstWaitingSince = waiting.isEmpty() ? System.nanoTime() : firstWaitingSince;
    waiting.add(next);
  }

  private void call(Candidate candidate, int times) {
    candidate.shape.rehearse(candidate.code, spare, VectorSupport.width(), times);
    candidate.calls += times;
  }

  private boolean isDecided(Candidate candidate, boolean isFirst) {
    candidate.wins = isFaster(candidate) ? candidate.wins + 1 : 0;
    if (candidate.wins == 2) {
      candidate.shape.adopt(candidate.code);
      candidate.adopted = true;
      return true;
    }
    if (isFirst
        && candidate.calls >= 4 * CALLS
        && System.nanoTime() - firstWaitingSince > PATIENCE_NANOS) {
      candidate.code = null;
      return true;
    }
    if (candidate.wins == 0 && candidate.calls < 4 * CALLS) {
      call(candidate, CALLS / 16);
    }
    return false;
  }

  private boolean isFaster(Candidate candidate) {
    Shape shape = candidate.shape;
    Code scalar = shape.code(Routine.SCALAR);
    int times = 1 + 4096 / (shape.size() * spare.lanes());
    long toBeat =
        Math.min(
            shape.rehearse(scalar, spare, spare.lanes(), times),
            shape.rehearse(scalar, spare, spare.lanes(), times));
    long first = shape.rehearse(candidate.code, spare, spare.lanes(), times);
    return first < toBeat
        || (first < 3 * toBeat
            && shape.rehearse(candidate.code, spare, spare.lanes(), times) < toBeat);
  }

  /** Runs the shapes that do most of the work once each, and returns the nanoseconds. */
  long rehearse(Block block, int width) {
    long nanos = 0;
    for (Candidate candidate : candidates) {
      if (candidate.work() > work / 200) {
        nanos += candidate.shape.rehearse(candidate.shape.code(width), block, block.lanes(), 3);
      }
    }
    return nanos;
  }
}
