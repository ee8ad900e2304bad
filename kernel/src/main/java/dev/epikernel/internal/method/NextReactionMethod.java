package dev.epikernel.internal.method;

import dev.epikernel.internal.bounds.Boxes;
import dev.epikernel.internal.bounds.Dependents;
import dev.epikernel.internal.bounds.RateBounds;
import dev.epikernel.internal.bounds.RateGraph;
import dev.epikernel.internal.bounds.Values;
import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Outbreak;
import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * The next-reaction method (Gibson and Bruck, J. Phys. Chem. A 104, 2000). Every transition keeps
 * the time at which it will fire, in a heap. After an event only the rates that read a changed
 * count are worked out again, and their remaining waits rescaled.
 *
 * <p>Exact. An event costs one draw and time in proportion to the logarithm of the number of
 * transitions. It runs one replicate a thread. {@link RejectionMethod} is faster; this is an
 * independent check on it.
 */
public final class NextReactionMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(
          new Traits("next-reaction", Traits.Timing.EVENTS, true, true),
          (frame, compiler) -> new NextReactionMethod(frame));

  private static final int EVENTS_IN_STEP = 32;

  private final Frame frame;
  private final RateGraph graph;
  private final IndexedHeap.Storage storage;

  /**
   * The rates, or their bounds over the window of time, that the times in the heap were drawn at.
   */
  private final Slots rates;

  /** 1 while the lane's clocks have yet to be drawn. */
  private final Slot fresh;

  private NextReactionMethod(Frame frame) {
    this.frame = frame;
    graph = new RateGraph(frame);
    fresh = frame.graph().slot(Pace.STEP);
    rates = frame.graph().slots(frame.model().flowCount(), Pace.STEP);
    storage = IndexedHeap.Storage.reserve(frame.graph(), rates.size());
  }

  @Override
  public long stepCost() {
    return EVENTS_IN_STEP * 256L;
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    return new Clocks(block, diagnosis);
  }

  private final class Clocks implements Stepper, RateBounds {
    private final Block block;
    private final double[] slots;
    private final Diagnosis diagnosis;
    private final IndexedHeap heap;
    private final Values values;
    private final Boxes boxes;

    /** Null if the model needs ranges. */
    private final Dependents dependents;

    private final ReplicateStream stream;
    private final ZigguratSampler.Exponential exponential;
    private final Outbreak outbreak = frame.outbreak().orElse(null);
    private final int firstRate = rates.first();
    private Boxes.Obstacle obstacle;
    private double now;
    private long furtherEvents;

    /** The transition whose wait is used up, until it has drawn a new one; else -1. */
    private int spent = -1;

    Clocks(Block block, Diagnosis diagnosis) {
      this.block = block;
      this.diagnosis = diagnosis;
      slots = block.reals();
      heap = new IndexedHeap(block, storage);
      values = new Values(graph, block);
      boxes = Boxes.ofPoints(graph, block, values, this);
      dependents =
          frame.isTimed() || frame.system().conditions().size() > 0
              ? null
              : new Dependents(graph, block, values, this);
      stream = new ReplicateStream(block.bits(), frame.randomSlot(), 1);
      exponential = ZigguratSampler.Exponential.of(stream);
    }

    @Override
    public void restart(int lane) {
      slots[fresh.index()] = 1;
    }

    @Override
    public long step(int lanes, int width) {
      now = slots[frame.next().index()];
      obstacle = slots[fresh.index()] == 1 ? drawAll() : fire();
      double wake = slots[frame.wake().index()];
      for (int events = 1;
          events < EVENTS_IN_STEP && heap.firstTime() <= wake && obstacle == Boxes.Obstacle.NONE;
          events++) {
        now = heap.firstTime();
        obstacle = fire();
        furtherEvents++;
      }
      slots[frame.next().index()] = obstacle == Boxes.Obstacle.NONE ? heap.firstTime() : Double.NaN;
      return slots[frame.next().index()] <= wake ? 0 : 1;
    }

    private Boxes.Obstacle drawAll() {
      slots[fresh.index()] = 0;
      heap.clear();
      Arrays.fill(slots, firstRate, firstRate + rates.size(), 0);
      if (outbreak != null) {
        outbreak.follow(block, 0, outbreak.infected(block, 0, frame.state()), now);
      }
      Boxes.Obstacle met =
          boxes.reset(
              now, frame.window().isPresent() ? block.get(frame.window().get().last(), 0) : now);
      if (dependents != null) {
        dependents.reset();
      }
      return met;
    }

    private Boxes.Obstacle fire() {
      int fired = heap.first();
      slots[frame.time().index()] = now;
      spent = fired;
      Boxes.Obstacle met = Boxes.Obstacle.NONE;
      boolean happens = true;
      if (frame.isTimed()) {
        // See Thinning. A new window costs a draw a transition.
        double rate = graph.isTimed(fired) ? values.rate(fired) : slots[firstRate + fired];
        happens = Rates.isValid(rate) && stream.nextDouble() * slots[firstRate + fired] < rate;
        int waste = frame.window().orElseThrow().waste().index();
        slots[waste] += happens ? -Thinning.CREDIT : 1;
        met =
            Rates.isValid(rate) && slots[waste] <= Thinning.MOST_WASTE + rates.size()
                ? met
                : Boxes.Obstacle.RATE;
      }
      if (dependents != null) {
        met = dependents.fire(fired) ? met : Boxes.Obstacle.RATE;
      } else if (happens && boxes.fire(fired)) {
        met = boxes.follow(fired);
      }
      if (spent == fired) {
        set(fired, slots[firstRate + fired], 0, 0);
      }
      if (outbreak != null && happens) {
        outbreak.follow(
            block, 0, outbreak.latest(block, 0) + frame.stoichiometry().infectedChange(fired), now);
      }
      return met;
    }

    @Override
    public void set(int transition, double rate, double lowPerHead, double highPerHead) {
      double before = transition == spent ? Double.NaN : slots[firstRate + transition];
      spent = transition == spent ? -1 : spent;
      if (rate != before) {
        slots[firstRate + transition] = rate;
        double due = heap.time(transition);
        double hazardLeft =
            rate == 0
                ? 1
                : before > 0 && due < Double.POSITIVE_INFINITY
                    ? before * (due - now)
                    : exponential.sample();
        heap.update(transition, now + hazardLeft / Math.abs(rate));
      }
    }

    @Override
    public long furtherSteps() {
      return furtherEvents;
    }

    @Override
    public void explain(int lane) {
      RejectionMethod.explain(obstacle, this, frame, block, diagnosis);
    }
  }
}
