package dev.epikernel.internal.bounds;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.spec.Operators;
import dev.epikernel.model.Operator;
import java.util.Arrays;

/** The true values of a {@link RateGraph}'s nodes, at the state and time of a block of one lane. */
public final class Values {
  private static final int FORM = 5;
  private static final int DIVISOR = 3;
  private static final int PENDING = 4;

  // In place of a node to work out first.
  private static final int NOTHING = -1;
  private static final int UNUSUAL = -2;

  private final RateGraph graph;
  private final SparseMatrix inputs;
  private final int[] inputSlots;
  private final SparseMatrix bySlot;
  private final double[] slots;

  /** For each node, the evaluation that its value is from. */
  private final long[] stamps;

  /**
   * For each rate of the usual form, the slots of three factors and a divisor, and the one of them
   * to work out first.
   */
  private final int[] forms;

  private long evaluation;

  public Values(RateGraph graph, Block block) {
    this.graph = graph;
    inputs = graph.inputs;
    inputSlots = graph.inputSlots;
    bySlot = inputs.withColumns(node -> graph.valueSlots[node]);
    slots = block.reals();
    stamps = new long[graph.firstRate];
    forms = new int[FORM * (graph.firstCondition - graph.firstRate)];
    Arrays.fill(forms, graph.valueSlots[graph.one]);
    for (int node = graph.firstRate; node < graph.firstCondition; node++) {
      describe(node, FORM * (node - graph.firstRate));
    }
  }

  private void describe(int node, int form) {
    int pending = NOTHING;
    for (int entry = inputs.start(node), place = 0;
        entry < inputs.end(node) && pending != UNUSUAL;
        entry++, place++) {
      boolean divides = inputs.weight(entry) == RateGraph.DIVISOR && entry == inputs.end(node) - 1;
      boolean computed = graph.computed[inputs.column(entry)];
      if ((divides || (inputs.weight(entry) == RateGraph.FACTOR && place < DIVISOR))
          && (!computed || pending == NOTHING)) {
        forms[form + (divides ? DIVISOR : place)] = inputSlots[entry];
        pending = computed ? inputs.column(entry) : pending;
      } else {
        pending = UNUSUAL;
      }
    }
    forms[form + PENDING] = pending;
  }

  /** A transition's rate: 0 where its sources hold too few, or a factor is 0. */
  public double rate(int transition) {
    evaluation++;
    int pending = forms[FORM * transition + PENDING];
    if (pending >= 0) {
      refresh(pending);
    } else if (pending == UNUSUAL) {
      refreshInputs(graph.firstRate + transition);
    }
    return rateAsItStands(transition);
  }

  /** The same from the values that its inputs have stored. */
  double rateAsItStands(int transition) {
    int form = FORM * transition;
    double rate =
        slots[forms[form]]
            * slots[forms[form + 1]]
            * slots[forms[form + 2]]
            / slots[forms[form + DIVISOR]];
    return forms[form + PENDING] == UNUSUAL || Double.isNaN(rate) ? anyRate(transition) : rate;
  }

  private double anyRate(int transition) {
    int node = graph.firstRate + transition;
    double rate = 1;
    for (int entry = inputs.start(node), end = inputs.end(node); entry < end; entry++) {
      double value = slots[inputSlots[entry]];
      double role = inputs.weight(entry);
      if (role == RateGraph.FACTOR) {
        if (value == 0) {
          return 0;
        }
        rate *= value;
      } else if (role == RateGraph.DIVISOR) {
        rate /= value;
      } else if (value < role) {
        return 0;
      }
    }
    return rate;
  }

  private void refresh(int node) {
    if (stamps[node] != evaluation) {
      stamps[node] = evaluation;
      if (graph.levels[node] > 1) {
        refreshInputs(node);
      }
      compute(node);
    }
  }

  private void refreshInputs(int node) {
    for (int entry = inputs.start(node); entry < inputs.end(node); entry++) {
      if (graph.computed[inputs.column(entry)]) {
        refresh(inputs.column(entry));
      }
    }
  }

  /** Stores and returns the value of a sum or operation, from its inputs as they stand. */
  double compute(int node) {
    int start = inputs.start(node);
    int end = inputs.end(node);
    Operator operator = graph.operators[node];
    double value = 0;
    if (operator == null) {
      value = bySlot.times(node, slots);
    } else {
      value =
          Operators.applyQuickly(
              operator,
              slots[inputSlots[start]],
              slots[inputSlots[Math.min(start + 1, end - 1)]],
              slots[inputSlots[end - 1]]);
    }
    slots[graph.valueSlots[node]] = value;
    return value;
  }
}
