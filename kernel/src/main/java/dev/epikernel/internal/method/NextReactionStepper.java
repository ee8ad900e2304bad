package dev.epikernel.internal.method;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.rates.DependencyGraph;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Outbreak;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** The event loop of {@link NextReactionMethod}, on a block of one lane. */
final class NextReactionStepper implements Stepper {
  private final NextReactionMethod method;
  private final Frame frame;
  private final RowFormulas formulas;
  private final DependencyGraph graph;
  private final SparseMatrix changes;
  private final int[] lets;
  private final Block block;
  private final double[] slots;
  private final Diagnosis diagnosis;
  private final IndexedHeap heap;
  private final ContinuousSampler exponential;
  private final Outbreak outbreak;
  private final ReplicateStream stream;

  /** The rates and conditions that the current event has made stale, each once. */
  private final int[] stale;

  private final boolean[] isStale;
  private int staleCount;

  /** For each let that depends on the time, the candidate that its value is for. */
  private final long[] evaluatedFor;

  private long candidates;
  private long furtherEvents;

  /** Whether the lane needs a new window before its next event. */
  private boolean halted;

  NextReactionStepper(NextReactionMethod method, Block block, Diagnosis diagnosis) {
    this.method = method;
    this.block = block;
    this.diagnosis = diagnosis;
    frame = method.frame;
    formulas = method.formulas;
    graph = formulas.graph();
    changes = frame.stoichiometry().changes();
    lets = graph.lets();
    slots = block.reals();
    heap = new IndexedHeap(block, method.heap);
    stream = new ReplicateStream(block.bits(), frame.randomSlot(), 1);
    exponential = ZigguratSampler.Exponential.of(stream);
    outbreak = frame.outbreak().orElse(null);
    stale = new int[graph.size()];
    isStale = new boolean[graph.size()];
    evaluatedFor = new long[graph.firstRate()];
  }

  @Override
  public void restart(int lane) {
    slots[method.fresh.index()] = 1;
  }

  @Override
  public long step(int lanes, int width) {
    double now = slots[frame.next().index()];
    halted = false;
    if (slots[method.fresh.index()] == 1) {
      drawAll(now);
    } else {
      fire(now);
    }
    double wake = slots[frame.wake().index()];
    for (int events = 1;
        events < NextReactionMethod.EVENTS_IN_STEP && heap.firstTime() <= wake && !halted;
        events++) {
      fire(heap.firstTime());
      furtherEvents++;
    }
    slots[frame.next().index()] = halted ? Double.NaN : heap.firstTime();
    return halted || heap.firstTime() > wake ? 1 : 0;
  }

  @Override
  public long furtherSteps() {
    return furtherEvents;
  }

  @Override
  public void explain(int lane) {
    // Otherwise this is only an event too soon for the clock to show.
    if (Double.isNaN(slots[frame.next().index()])) {
      throw diagnosis.invalidRate(0);
    }
  }

  private void drawAll(double now) {
    slots[method.fresh.index()] = 0;
    for (int let : lets) {
      update(let);
    }
    heap.clear();
    for (int j = 0; j < method.rates.size(); j++) {
      slots[method.rates.at(j)] = 0;
      reschedule(j, now);
    }
    if (outbreak != null) {
      outbreak.follow(block, 0, outbreak.infected(block, 0, frame.state()), now);
    }
  }

  private void fire(double now) {
    int fired = heap.first();
    slots[frame.time().index()] = now;
    staleCount = 0;
    markStale(graph.firstRate() + fired);
    boolean happens = !frame.isTimed() || accepts(fired);
    for (int i = changes.start(fired); happens && i < changes.end(fired); i++) {
      slots[frame.state().at(changes.column(i))] += changes.weight(i);
    }
    for (int i = changes.start(fired);
        happens && i < changes.end(fired) && changes.column(i) < graph.firstLet();
        i++) {
      spread(changes.column(i));
    }
    // Its wait is used up: to forget its rate makes it draw a new one.
    slots[method.rates.at(fired)] = Double.NaN;
    for (int i = 0; i < staleCount; i++) {
      isStale[stale[i]] = false;
      if (stale[i] < graph.firstCondition()) {
        reschedule(stale[i] - graph.firstRate(), now);
      } else {
        halted |= formulas.value(stale[i], block) > 0;
      }
    }
    if (outbreak != null && happens) {
      outbreak.follow(
          block, 0, outbreak.latest(block, 0) + frame.stoichiometry().infectedChange(fired), now);
    }
  }

  /**
   * Whether a candidate is an event; see {@link Thinning}. A new window costs a draw a transition.
   */
  private boolean accepts(int fired) {
    double bound = slots[method.rates.at(fired)];
    double rate = bound;
    if (graph.isTimed(graph.firstRate() + fired)) {
      candidates++;
      evaluateTimedInputs(graph.firstRate() + fired);
      rate = formulas.value(graph.firstRate() + fired, block);
    }
    boolean accepted = Rates.isValid(rate) && (rate >= bound || stream.nextDouble() * bound < rate);
    int waste = frame.window().orElseThrow().waste().index();
    slots[waste] += accepted ? -Thinning.CREDIT : 1;
    halted |= !Rates.isValid(rate) || slots[waste] > Thinning.MOST_WASTE + method.rates.size();
    return accepted;
  }

  private void evaluateTimedInputs(int node) {
    SparseMatrix inputs = graph.inputs();
    for (int i = inputs.start(node); i < inputs.end(node); i++) {
      int input = inputs.column(i);
      if (graph.isTimed(input) && evaluatedFor[input] != candidates) {
        evaluatedFor[input] = candidates;
        evaluateTimedInputs(input);
        formulas.updateValue(input, block);
      }
    }
  }

  /** Marks the rates and conditions that read a node, directly or through lets that change. */
  private void spread(int node) {
    SparseMatrix readers = graph.readers();
    for (int i = readers.start(node); i < readers.end(node); i++) {
      int reader = readers.column(i);
      if (reader >= graph.firstRate()) {
        markStale(reader);
      } else if (update(reader)) {
        spread(reader);
      }
    }
  }

  /** Between events, a let that depends on the time is known by its range over the window. */
  private boolean update(int let) {
    return graph.isTimed(let) ? formulas.updateRange(let, block) : formulas.updateValue(let, block);
  }

  private void markStale(int node) {
    if (!isStale[node]) {
      isStale[node] = true;
      stale[staleCount++] = node;
    }
  }

  private void reschedule(int transition, double now) {
    double before = slots[method.rates.at(transition)];
    double rate = formulas.bound(graph.firstRate() + transition, block);
    if (rate == before) {
      return;
    }
    if (!Rates.isValid(rate)) {
      // An intervention that this very state sets off may yet mend it, or a shorter window.
      halted = true;
      return;
    }
    slots[method.rates.at(transition)] = rate;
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
