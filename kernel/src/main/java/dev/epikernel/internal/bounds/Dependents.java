package dev.epikernel.internal.bounds;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.rates.Rates;

/**
 * Keeps the values of a {@link RateGraph} up to date from event to event. It is the quick way for a
 * model with no condition and no rate that depends on the time, which needs no ranges. Owned by one
 * thread.
 */
public final class Dependents {
  private final RateGraph graph;
  private final SparseMatrix readers;
  private final double[] slots;
  private final Values values;
  private final RateBounds rates;
  private final Agenda stale;
  private final int[] staleRates;
  private final boolean[] isStale;
  private int staleCount;

  public Dependents(RateGraph graph, Block block, Values values, RateBounds rates) {
    this.graph = graph;
    this.values = values;
    this.rates = rates;
    readers = graph.readers;
    slots = block.reals();
    stale = new Agenda(graph.levels);
    staleRates = new int[graph.firstCondition - graph.firstRate];
    isStale = new boolean[staleRates.length];
  }

  /** To be called after {@link Boxes#reset}. */
  public void reset() {
    for (int node = 0; node < graph.firstRate; node++) {
      if (graph.computed[node]) {
        values.compute(node);
      }
    }
  }

  /** Changes the counts, and hands over the rates that read them; false if one is invalid. */
  public boolean fire(int transition) {
    SparseMatrix changes = graph.changes;
    staleCount = 0;
    for (int entry = changes.start(transition), end = changes.end(transition);
        entry < end;
        entry++) {
      slots[graph.changedSlots[entry]] += changes.weight(entry);
      spread(changes.column(entry));
    }
    while (!stale.isEmpty()) {
      int node = stale.take();
      if (slots[graph.valueSlots[node]] != values.compute(node)) {
        spread(node);
      }
    }
    boolean valid = true;
    for (int i = 0; i < staleCount; i++) {
      isStale[staleRates[i]] = false;
      double rate = values.rateAsItStands(staleRates[i]);
      if (Rates.isValid(rate)) {
        rates.set(staleRates[i], rate, rate, rate);
      } else {
        valid = false;
      }
    }
    return valid;
  }

  private void spread(int node) {
    for (int entry = readers.start(node), end = readers.end(node); entry < end; entry++) {
      int rate = readers.column(entry) - graph.firstRate;
      if (rate < 0) {
        stale.add(readers.column(entry));
      } else if (!isStale[rate]) {
        isStale[rate] = true;
        staleRates[staleCount++] = rate;
      }
    }
  }
}
