package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Formulas;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Ranges;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The next-reaction method (Gibson and Bruck, J. Phys. Chem. A 104, 2000). Every transition keeps
 * the time at which it will fire, in a heap. After an event only the rates that read a changed
 * count are worked out again, and their remaining waits rescaled.
 *
 * <p>Exact, and the method for large sparse models: an event costs one draw and time in proportion
 * to the logarithm of the number of transitions. It runs one replicate a thread.
 */
final class NextReactionMethod implements Scheme {
  static final int EVENTS_IN_STEP = 32;

  /** A let with more terms than this is kept in a slot, and not worked out inside each rate. */
  private static final int LONGEST_INLINE_LET = 12;

  final Frame frame;
  final int transitions;

  /** The number of rates and conditions. */
  final int watched;

  /**
   * Under thinning, the entry in {@link #formulas} of each true rate; -1 where it has no time in
   * it.
   */
  final int[] trueRates;

  /**
   * One entry for each rate or its bound, one for each condition, which is 1 if it has changed, one
   * for each kept let, and then the true rates. Each stores to {@link #result}.
   */
  final Routine formulas;

  final Slot result;
  final int[] keptSlots;
  final Dependencies dependencies;
  final IndexedHeap.Slots heap;
  final int firstRate;

  /** 1 while the lane's clocks have yet to be drawn. */
  final Slot fresh;

  /**
   * Transition j adds {@code amounts[i]} to {@code changedSlots[i]}, from {@code firstChange[j]}.
   */
  final int[] firstChange;

  final int[] changedSlots;
  final double[] amounts;
  final double[] infectedChange;

  NextReactionMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Graph graph = frame.graph;
    transitions = frame.model.transitions().size();
    result = graph.slot(Pace.STEP);
    fresh = graph.slot(Pace.STEP);
    firstRate = graph.slots(transitions + 1, Pace.STEP).get(0).index();
    heap = IndexedHeap.Slots.reserve(graph, transitions);

    Formulas values = frame.formulas(frame.load(frame.state));
    List<Pass> lets = new ArrayList<>();
    IntStream.Builder kept = IntStream.builder();
    BitSet used =
        frame.model.letsUsedBy(
            Stream.concat(frame.model.rates().stream(), frame.model.conditions().stream())
                .toList());
    for (int i = used.nextSetBit(0); i >= 0; i = used.nextSetBit(i + 1)) {
      Expression formula = frame.model.lets().get(i).value();
      if (terms(formula) > LONGEST_INLINE_LET
          && !frame.reliance.onTime(formula)
          && values.value(formula).node().pace() == Pace.STEP) {
        Slot slot = graph.slot(Pace.STEP);
        lets.add(new Pass(graph).store(result, values.value(formula)));
        values.keep(i, graph.load(slot));
        kept.add(slot.index());
      }
    }
    keptSlots = kept.build().toArray();
    Rates rates = new Rates(values, true);
    List<Pass> passes = new ArrayList<>();
    List<Pass> thinned = new ArrayList<>();
    Optional<Rates> bounds = frame.window.map(window -> window.bounds(values));
    watched = transitions + frame.model.conditions().size();
    trueRates = new int[transitions];
    for (Transition transition : frame.model.transitions()) {
      Pass rate = new Pass(graph).store(result, rates.guarded(transition).value());
      boolean thins = frame.timed && frame.reliance.onTime(transition.rate());
      trueRates[passes.size()] = thins ? watched + lets.size() + thinned.size() : -1;
      passes.add(
          thins ? new Pass(graph).store(result, bounds.orElseThrow().bound(transition)) : rate);
      thinned.addAll(thins ? List.of(rate) : List.of());
    }
    frame.window.ifPresent(
        window -> {
          Ranges ranges = window.ranges(values);
          IntStream.range(0, watched - transitions)
              .forEach(
                  i ->
                      passes.add(
                          new Pass(graph).store(result, window.keeps(i, ranges).select(0, 1))));
        });
    passes.addAll(lets);
    dependencies = new Dependencies(graph, passes);
    passes.addAll(thinned);
    formulas = compiler.hot(passes);

    List<Transition.Part> changes = new ArrayList<>();
    firstChange = new int[transitions + 1];
    for (int j = 0; j < transitions; j++) {
      changes.addAll(frame.changes(j));
      firstChange[j + 1] = changes.size();
    }
    changedSlots =
        changes.stream()
            .mapToInt(change -> frame.state.get(change.compartment()).index())
            .toArray();
    amounts = changes.stream().mapToDouble(Transition.Part::count).toArray();
    infectedChange = frame.model.infectedChanges();
  }

  private static int terms(Expression expression) {
    return Math.max(1, expression.operands().stream().mapToInt(NextReactionMethod::terms).sum());
  }

  @Override
  public int stepCost() {
    return EVENTS_IN_STEP * 4 * (16 + formulas.size() / Math.max(1, transitions));
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    return new NextReactionStepper(this, block, diagnosis);
  }
}
