package dev.epikernel.internal.method;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;

/**
 * The next-reaction method (Gibson and Bruck, J. Phys. Chem. A 104, 2000). Every transition keeps
 * the time at which it will fire, in a heap. After an event only the rates that read a changed
 * count are worked out again, and their remaining waits rescaled.
 *
 * <p>Exact, and suited to large sparse models: an event costs one draw and time in proportion to
 * the logarithm of the number of transitions. It runs one replicate a thread.
 */
public final class NextReactionMethod implements Scheme {
  public static final Algorithm ALGORITHM =
      new Algorithm(
          new Traits("next-reaction", Traits.Timing.EVENTS, true, true), NextReactionMethod::new);

  static final int EVENTS_IN_STEP = 32;

  final Frame frame;
  final RowFormulas formulas;
  final IndexedHeap.Storage heap;

  /** The rates, or their bounds, that the times in the heap were drawn at. */
  final Slots rates;

  /** 1 while the lane's clocks have yet to be drawn. */
  final Slot fresh;

  private NextReactionMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Graph graph = frame.graph();
    fresh = graph.slot(Pace.STEP);
    rates = graph.slots(frame.model().flowCount(), Pace.STEP);
    heap = IndexedHeap.Storage.reserve(graph, rates.size());
    formulas = new RowFormulas(frame, compiler);
  }

  @Override
  public long stepCost() {
    return EVENTS_IN_STEP * 4 * (16 + formulas.cost());
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    return new NextReactionStepper(this, block, diagnosis);
  }
}
