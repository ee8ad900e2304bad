package dev.epikernel.internal.method;

import dev.epikernel.internal.bounds.Boxes;
import dev.epikernel.internal.bounds.RateGraph;
import dev.epikernel.internal.bounds.Trials;
import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;

/**
 * The rejection-based method, RSSA (Thanh, Priami and Zunino, J. Chem. Phys. 141, 2014). Each rate
 * has a low and a high bound that hold while the counts stay in their boxes. Candidates come in
 * proportion to the high bounds. One that falls below its low bound is an event at once; only for
 * the others is the rate worked out.
 *
 * <p>Exact, and the choice for all but small models: an event costs about the same whatever the
 * number of transitions. It runs one replicate a thread, from tables, with no code to warm up.
 */
public final class RejectionMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(
          new Traits("rejection", Traits.Timing.EVENTS, true, true),
          (frame, compiler) -> new RejectionMethod(frame));

  private final Frame frame;
  private final RateGraph graph;
  private final Trials.Storage storage;

  /** 1 while the lane's bounds have yet to be worked out. */
  private final int freshSlot;

  private RejectionMethod(Frame frame) {
    this.frame = frame;
    graph = new RateGraph(frame);
    storage = Trials.Storage.reserve(frame);
    freshSlot = frame.graph().slot(Pace.STEP).index();
  }

  @Override
  public long stepCost() {
    return Trials.BATCH * 64L;
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    Trials trials = new Trials(frame, graph, storage, block);
    return new Stepper() {
      /** The calls that the engine has counted as events. */
      private long calls;

      @Override
      public void restart(int lane) {
        block.set(freshSlot, 0, 1);
      }

      @Override
      public long step(int lanes, int width) {

        double wake = block.get(frame.wake(), 0);
        boolean fresh = block.get(freshSlot, 0) == 1;
        calls += fresh ? 0 : 1;
        double next = fresh ? begin() : trials.run(block.get(frame.next(), 0), wake);
        boolean halts = trials.obstacle() != Boxes.Obstacle.NONE;
        block.set(frame.next(), 0, halts ? Double.NaN : next);
        return halts || next > wake ? 1 : 0;
      }

      private double begin() {
        double now = block.get(frame.time(), 0);
        block.set(freshSlot, 0, 0);
        return trials.begin(
            now, frame.window().isPresent() ? block.get(frame.window().get().last(), 0) : now);
      }

      @Override
      public long furtherSteps() {
        return trials.events() - calls;
      }

      @Override
      public void explain(int lane) {
        RejectionMethod.explain(trials.obstacle(), this, frame, block, diagnosis);
      }
    };
  }

  /** Looks into an obstacle that the timeline has not opened a new window for. */
  static void explain(
      Boxes.Obstacle obstacle, Stepper stepper, Frame frame, Block block, Diagnosis diagnosis) {
    if (obstacle == Boxes.Obstacle.RATE) {
      throw diagnosis.invalidRate(0);
    }
    // The condition stands after all. With no obstacle, this is only an event too soon for the
    // clock to show.
    if (obstacle == Boxes.Obstacle.CONDITION) {
      stepper.restart(0);
      block.set(frame.next(), 0, block.get(frame.time(), 0));
    }
  }
}
