package dev.epikernel.internal.method;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.rates.DependencyGraph;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Ranges;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Equations;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.state.Frame;

/**
 * A model's lets, rates and conditions, evaluated one node of the {@link DependencyGraph} at a time
 * on a block of one lane. Each takes its inputs as they stand. Shared between threads.
 */
final class RowFormulas {
  /** One group of sums, with slots for columns; the ends of its range are null if it has none. */
  private record Sums(SparseMatrix values, SparseMatrix lows, SparseMatrix highs) {}

  private final DependencyGraph graph;
  private final Equations lets;
  private final Routine routine;
  private final int result;
  private final Sums[] sums;

  // For each node, the entries of its value and of its range, and for each let their slots.
  private final int[] valueEntries;
  private final int[] rangeEntries;
  private final int[] valueSlots;
  private final int[] lowSlots;
  private final int[] highSlots;

  RowFormulas(Frame frame, LaneCompiler compiler) {
    EquationSystem system = frame.system();
    graph = new DependencyGraph(frame.model(), system);
    lets = system.lets();
    sums = new Sums[lets.groupCount()];
    valueEntries = new int[graph.size()];
    rangeEntries = new int[graph.size()];
    valueSlots = new int[graph.firstRate()];
    lowSlots = new int[graph.firstRate()];
    highSlots = new int[graph.firstRate()];
    Slot resultSlot = frame.graph().slot(Pace.STEP);
    result = resultSlot.index();

    Procedure code = frame.procedure();
    Formulas values = frame.lowering().lasting(code, frame.state(), () -> code.get(frame.time()));
    Ranges ranges = frame.window().map(window -> window.ranges(values)).orElse(null);
    for (int group : graph.letGroups()) {
      compileLets(group, values, system.dependence(lets.group(group)).onTime() ? ranges : null);
    }
    Rates rates = new Rates(values, true);
    for (Equation rate : system.rates().groups()) {
      entries(
          code,
          rate,
          graph.firstRate(),
          valueEntries,
          () -> code.set(resultSlot, rates.guarded(rate).value()));
      if (system.dependence(rate.formula()).onTime()) {
        entries(
            code,
            rate,
            graph.firstRate(),
            rangeEntries,
            () -> code.set(resultSlot, new Rates(values, ranges).bound(rate)));
      }
    }
    for (Equation condition : system.conditions().groups()) {
      entries(
          code,
          condition,
          graph.firstCondition(),
          valueEntries,
          () ->
              code.set(
                  resultSlot, frame.window().orElseThrow().keeps(condition, ranges).select(0, 1)));
    }
    routine = compiler.hot(code);
  }

  private void compileLets(int group, Formulas values, Ranges ranges) {
    Procedure code = values.code();
    Equation let = lets.group(group);
    IntColumn nodes = let.members().map(member -> graph.firstLet() + member);
    for (int row = 0; row < let.rows(); row++) {
      int node = nodes.at(row);
      valueSlots[node] = values.slotOf(node);
      if (ranges != null) {
        lowSlots[node] = ranges.slotOf(node, false);
        highSlots[node] = ranges.slotOf(node, true);
      }
    }
    if (let.formula() instanceof Formula.WeightedSum sum) {
      sums[group] =
          new Sums(
              sum.matrix().withColumns(values::slotOf),
              ranges == null ? null : ranges.end(sum, false),
              ranges == null ? null : ranges.end(sum, true));
      return;
    }
    entries(
        code,
        let,
        graph.firstLet(),
        valueEntries,
        () -> code.set(nodes.map(node -> valueSlots[node]), values.value(let.formula())));
    if (ranges != null) {
      entries(code, let, graph.firstLet(), rangeEntries, () -> ranges.store(group));
    }
  }

  /** Makes an entry of each row of an equation. */
  private static void entries(
      Procedure code, Equation equation, int firstNode, int[] entries, Runnable body) {
    for (int row = 0; row < equation.rows(); row++) {
      entries[firstNode + equation.members().at(row)] = code.entry() + row;
    }
    code.each(
        equation.rows(),
        () -> {
          body.run();
          code.pause();
        });
  }

  DependencyGraph graph() {
    return graph;
  }

  /** The instructions of an evaluation, on average. */
  long cost() {
    return (routine.size() + graph.inputs().entries()) / routine.entries();
  }

  /** A rate; or for a condition, 1 if it may not stay as it was throughout the window. */
  double value(int node, Block block) {
    routine.runLane(valueEntries[node], block, 0);
    return block.reals()[result];
  }

  /** A bound on a rate throughout the window. */
  double bound(int node, Block block) {
    routine.runLane(graph.isTimed(node) ? rangeEntries[node] : valueEntries[node], block, 0);
    return block.reals()[result];
  }

  /** Brings the value of a let up to date, and tells whether it has changed. */
  boolean updateValue(int node, Block block) {
    double[] slots = block.reals();
    double before = slots[valueSlots[node]];
    Sums own = sums[lets.groupOf(node - graph.firstLet())];
    if (own == null) {
      routine.runLane(valueEntries[node], block, 0);
    } else {
      slots[valueSlots[node]] = own.values().times(lets.rowOf(node - graph.firstLet()), slots);
    }
    return slots[valueSlots[node]] != before;
  }

  /** The same for its range. */
  boolean updateRange(int node, Block block) {
    double[] slots = block.reals();
    double low = slots[lowSlots[node]];
    double high = slots[highSlots[node]];
    Sums own = sums[lets.groupOf(node - graph.firstLet())];
    if (own == null) {
      routine.runLane(rangeEntries[node], block, 0);
    } else {
      int row = lets.rowOf(node - graph.firstLet());
      slots[lowSlots[node]] = own.lows().times(row, slots);
      slots[highSlots[node]] = own.highs().times(row, slots);
    }
    return slots[lowSlots[node]] != low || slots[highSlots[node]] != high;
  }
}
