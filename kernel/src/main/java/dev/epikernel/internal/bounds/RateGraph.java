package dev.epikernel.internal.bounds;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Window;
import dev.epikernel.model.Operator;
import java.util.Arrays;
import java.util.BitSet;
import org.agrona.collections.IntArrayList;

/**
 * A model's rates and conditions as tables of nodes, each after those that it reads. The first
 * nodes are the variables of the state, and the last are the rates and then the conditions. Shared
 * between threads.
 */
public final class RateGraph {
  enum Kind {
    COUNT,
    /**
     * Counts added and subtracted. Events keep it up to date, so that it serves as one more count.
     */
    TOTAL,
    TIME,
    PARAMETER,
    CONSTANT,
    SUM,
    /** A sum of many terms, whose bounds have room to spare and are updated term by term. */
    LONG_SUM,
    OPERATION,
    RATE,
    CONDITION;

    boolean hasBox() {
      return this == COUNT || this == TOTAL;
    }
  }

  // The weight of a rate's input is one of these, or how many it needs from that source.
  static final double FACTOR = -1;
  static final double DIVISOR = -2;

  final Kind[] kinds;
  final Operator[] operators;
  final double[] constants;
  final SparseMatrix inputs;

  /** Of the nodes that move between restarts; nobody reads a count through a total. */
  final SparseMatrix readers;

  final int one;
  final int firstRate;
  final int firstCondition;

  /** One more than the highest of its inputs; 0 for what events change, and the time. */
  final int[] levels;

  /** Whether a node's value has to be worked out from its inputs whenever it is wanted. */
  final boolean[] computed;

  final boolean[] timed;
  final boolean[] rises;
  final boolean[] falls;

  /** The slot of each node's value, and of that of each entry of the inputs. */
  final int[] valueSlots;

  final int[] inputSlots;

  /**
   * The first of the slots that hold a low and a high end for each node, and of those for the terms
   * of long sums.
   */
  final int ranges;

  final int termRanges;
  final Slots held;

  /** For each transition, the counts and totals that it changes. */
  final SparseMatrix changes;

  final int[] changedSlots;

  /**
   * For each transition that only moves one individual, at a multiple of its source, the counts
   * that it is from and to; else -1.
   */
  final int[] moves;

  public RateGraph(Frame frame) {
    RateNodes nodes = new RateNodes(frame);
    kinds = nodes.kinds.toArray(new Kind[0]);
    operators = nodes.operators.toArray(new Operator[0]);
    constants = nodes.constants.build().toArray();
    inputs = nodes.inputs.build();
    one = nodes.one;
    firstCondition = kinds.length - frame.system().conditions().size();
    firstRate = firstCondition - frame.model().flowCount();
    held = frame.window().map(Window::held).orElse(null);
    levels = new int[kinds.length];
    computed = new boolean[kinds.length];
    timed = new boolean[kinds.length];
    BitSet needed = needed();
    readers = link(needed).transposed(kinds.length);
    changes = withTotals(frame.stoichiometry().changes(), needed);
    rises = new boolean[kinds.length];
    falls = new boolean[kinds.length];
    for (int entry = 0; entry < changes.entries(); entry++) {
      (changes.weight(entry) > 0 ? rises : falls)[changes.column(entry)] = true;
    }
    valueSlots = place(frame);
    moves = moves();
    inputSlots = slotsOf(inputs);
    changedSlots = slotsOf(changes);
    ranges = frame.graph().slots(2 * kinds.length, Pace.STEP).first();
    termRanges =
        frame.graph().slots(2 * (nodes.kinds.lastIndexOf(Kind.LONG_SUM) + 1), Pace.STEP).first();
  }

  public boolean isTimed(int transition) {
    return timed[firstRate + transition];
  }

  private int[] moves() {
    int[] ends = new int[2 * changes.rows()];
    Arrays.fill(ends, -1);
    for (int j = 0; j < changes.rows(); j++) {
      int first = changes.start(j);
      int loss = first < changes.end(j) && changes.weight(first) < 0 ? 0 : 1;
      if (changes.end(j) == first + 2
          && changes.weight(first) * changes.weight(first + 1) == -1
          && kinds[changes.column(first + 1)] == Kind.COUNT
          && isFactor(changes.column(first + loss), firstRate + j)) {
        ends[2 * j] = changes.column(first + loss);
        ends[2 * j + 1] = changes.column(first + 1 - loss);
      }
    }
    return ends;
  }

  private boolean isFactor(int count, int rate) {
    for (int entry = inputs.start(rate); entry < inputs.end(rate); entry++) {
      if (inputs.column(entry) == count && inputs.weight(entry) == FACTOR) {
        return true;
      }
    }
    return false;
  }

  private BitSet needed() {
    BitSet needed = new BitSet();
    needed.set(firstRate, kinds.length);
    for (int node = kinds.length - 1; node >= 0; node--) {
      for (int entry = inputs.start(node);
          needed.get(node) && kinds[node] != Kind.TOTAL && entry < inputs.end(node);
          entry++) {
        needed.set(inputs.column(entry));
      }
    }
    return needed;
  }

  /** Fills in what follows from the inputs, and returns those of them that move. */
  private SparseMatrix link(BitSet needed) {
    SparseMatrix.Builder moving = new SparseMatrix.Builder();
    for (int node = 0; node < kinds.length; node++) {
      timed[node] = kinds[node] == Kind.TIME;
      for (int entry = inputs.start(node);
          needed.get(node) && kinds[node] != Kind.TOTAL && entry < inputs.end(node);
          entry++) {
        int input = inputs.column(entry);
        if (computed[input] || timed[input] || kinds[input].hasBox()) {
          moving.add(input, inputs.weight(entry));
          computed[node] = true;
          timed[node] |= timed[input];
          levels[node] = Math.max(levels[node], levels[input] + 1);
        }
      }
      moving.endRow();
    }
    return moving.build();
  }

  private SparseMatrix withTotals(SparseMatrix ofCounts, BitSet needed) {
    SparseMatrix.Builder terms = new SparseMatrix.Builder();
    for (int node = 0; node < kinds.length; node++) {
      for (int entry = inputs.start(node);
          needed.get(node) && kinds[node] == Kind.TOTAL && entry < inputs.end(node);
          entry++) {
        terms.add(inputs.column(entry), inputs.weight(entry));
      }
      terms.endRow();
    }
    SparseMatrix totals = terms.build().transposed(kinds.length);
    double[] net = new double[kinds.length];
    SparseMatrix.Builder all = new SparseMatrix.Builder();
    IntArrayList touched = new IntArrayList();
    for (int j = 0; j < ofCounts.rows(); j++) {
      touched.clear();
      for (int entry = ofCounts.start(j); entry < ofCounts.end(j); entry++) {
        int count = ofCounts.column(entry);
        all.add(count, ofCounts.weight(entry));
        for (int i = totals.start(count); i < totals.end(count); i++) {
          touched.addInt(totals.column(i));
          net[totals.column(i)] += totals.weight(i) * ofCounts.weight(entry);
        }
      }
      for (int i = 0; i < touched.size(); i++) {
        if (net[touched.getInt(i)] != 0) {
          all.add(touched.getInt(i), net[touched.getInt(i)]);
          net[touched.getInt(i)] = 0;
        }
      }
      all.endRow();
    }
    return all.build();
  }

  private int[] place(Frame frame) {
    int[] slots = new int[kinds.length];
    for (int node = 0; node < slots.length; node++) {
      slots[node] =
          switch (kinds[node]) {
            case COUNT -> frame.state().at(node);
            case TIME -> frame.time().index();
            case PARAMETER -> frame.parameters().at(node - frame.state().size() - 1);
            case RATE, CONDITION -> -1;
            default -> frame.graph().slot(Pace.STEP).index();
          };
    }
    return slots;
  }

  private int[] slotsOf(SparseMatrix matrix) {
    int[] slots = new int[matrix.entries()];
    Arrays.setAll(slots, entry -> valueSlots[matrix.column(entry)]);
    return slots;
  }
}
