package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Outbreak;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.ReplicateStream;
import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** The event loop of {@link NextReactionMethod}, on a block of one lane. */
final class NextReactionStepper implements Stepper {
  private final NextReactionMethod method;
  private final Frame frame;
  private final Block block;
  private final double[] slots;
  private final Diagnosis diagnosis;
  private final IndexedHeap heap;
  private final ContinuousSampler exponential;
  private final Outbreak outbreak;
  private final ReplicateStream stream;

  /** The transitions whose rates the current event has made stale, each once. */
  private final int[] stale;

  private final boolean[] isStale;
  private int staleCount;
  private long furtherEvents;

  /** Whether the lane needs a new window before its next event. */
  private boolean halted;

  NextReactionStepper(NextReactionMethod method, Block block, Diagnosis diagnosis) {
    this.method = method;
    this.block = block;
    this.diagnosis = diagnosis;
    frame = method.frame;
    slots = block.reals();
    heap = new IndexedHeap(block, method.heap);
    stream = new ReplicateStream(block.bits(), frame.randomSlot, 1);
    exponential = ZigguratSampler.Exponential.of(stream);
    outbreak = frame.outbreak.orElse(null);
    stale = new int[method.watched];
    isStale = new boolean[method.watched];
  }

  @Override
  public void restart(int lane) {
    slots[method.fresh.index()] = 1;
  }

  @Override
  public long step(int lanes, int width) {
    double now = slots[frame.next.index()];
    halted = false;
    if (slots[method.fresh.index()] == 1) {
      drawAll(now);
    } else {
      fire(now);
    }
    double wake = slots[frame.wake.index()];
    for (int events = 1;
        events < NextReactionMethod.EVENTS_IN_STEP && heap.firstTime() <= wake && !halted;
        events++) {
      fire(heap.firstTime());
      furtherEvents++;
    }
    slots[frame.next.index()] = halted ? Double.NaN : heap.firstTime();
    return halted || heap.firstTime() > wake ? 1 : 0;
  }

  @Override
  public long furtherSteps() {
    return furtherEvents;
  }

  @Override
  public void explain(int lane) {
    // Otherwise this is only an event too soon for the clock to show.
    if (Double.isNaN(slots[frame.next.index()])) {
      throw diagnosis.invalidRate(0);
    }
  }

  private void drawAll(double now) {
    slots[method.fresh.index()] = 0;
    Arrays.fill(isStale, false);
    for (int i = 0; i < method.keptSlots.length; i++) {
      slots[method.keptSlots[i]] = evaluate(method.watched + i);
    }
    heap.clear();
    for (int j = 0; j < method.transitions; j++) {
      slots[method.firstRate + j] = 0;
      reschedule(j, now);
    }
    if (outbreak != null) {
      outbreak.follow(block, 0, outbreak.infected(block, 0, frame.state), now);
    }
  }

  private void fire(double now) {
    int fired = heap.first();
    slots[frame.time.index()] = now;
    staleCount = 0;
    markStale(fired);
    boolean happens = !frame.timed || accepts(fired);
    for (int i = method.firstChange[fired]; happens && i < method.firstChange[fired + 1]; i++) {
      slots[method.changedSlots[i]] += method.amounts[i];
      spread(method.changedSlots[i]);
    }
    // Its wait is used up: to forget its rate makes it draw a new one.
    slots[method.firstRate + fired] = Double.NaN;
    for (int i = 0; i < staleCount; i++) {
      isStale[stale[i]] = false;
      if (stale[i] < method.transitions) {
        reschedule(stale[i], now);
      } else {
        halted |= evaluate(stale[i]) > 0;
      }
    }
    if (outbreak != null && happens) {
      outbreak.follow(block, 0, outbreak.latest(block, 0) + method.infectedChange[fired], now);
    }
  }

  /**
   * Whether a candidate is an event; see {@link Thinning}. A new window costs a draw a transition.
   */
  private boolean accepts(int fired) {
    double bound = slots[method.firstRate + fired];
    double rate = method.trueRates[fired] < 0 ? bound : evaluate(method.trueRates[fired]);
    boolean accepted = Rates.isValid(rate) && (rate >= bound || stream.nextDouble() * bound < rate);
    int waste = frame.window.orElseThrow().waste.index();
    slots[waste] += accepted ? -Thinning.CREDIT : 1;
    halted |= !Rates.isValid(rate) || slots[waste] > Thinning.MOST_WASTE + method.transitions;
    return accepted;
  }

  /** Marks the rates that read a slot, directly or through kept lets. */
  private void spread(int slot) {
    Dependencies graph = method.dependencies;
    for (int i = graph.start[slot]; i < graph.start[slot + 1]; i++) {
      int reader = graph.readers[i];
      if (reader < method.watched) {
        markStale(reader);
      } else {
        updateLet(reader);
      }
    }
  }

  private void updateLet(int formula) {
    int slot = method.keptSlots[formula - method.watched];
    double value = evaluate(formula);
    if (value != slots[slot]) {
      slots[slot] = value;
      spread(slot);
    }
  }

  private void markStale(int transition) {
    if (!isStale[transition]) {
      isStale[transition] = true;
      stale[staleCount++] = transition;
    }
  }

  private void reschedule(int transition, double now) {
    double before = slots[method.firstRate + transition];
    double rate = evaluate(transition);
    if (rate == before) {
      return;
    }
    if (!Rates.isValid(rate)) {
      // An intervention that this very state sets off may yet mend it, or a shorter window.
      halted = true;
      return;
    }
    slots[method.firstRate + transition] = rate;
    double due = heap.time(transition);
    double hazardLeft =
        rate == 0
            ? 1
            : before > 0 && due < Double.POSITIVE_INFINITY
                ? before * (due - now)
                : exponential.sample();
    heap.update(transition, now + hazardLeft / Math.abs(rate));
  }

  private double evaluate(int formula) {
    method.formulas.runLane(formula, block, 0);
    return slots[method.result.index()];
  }
}
