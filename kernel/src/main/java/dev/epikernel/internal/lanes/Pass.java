package dev.epikernel.internal.lanes;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One sweep over the lanes: what it stores and which lanes it flags. Every load sees the values
 * from before the pass, whatever the pass stores.
 */
public final class Pass {
  private final Graph graph;
  private final List<Node> effects = new ArrayList<>();

  public Pass(Graph graph) {
    this.graph = graph;
  }

  public Pass store(Slot slot, Real value) {
    Node node = value.node();
    if (node.op() == Op.LOAD) {
      if (node.immediate() == slot.index()) {
        return this;
      }
      // The slot keeps each store's copy a node of its own, next to the store.
      node = graph.apply(Op.COPY, slot.index(), node);
    }
    effects.add(graph.apply(Op.STORE, slot.index(), node));
    return this;
  }

  /** Stores a value in a slot of its own, and returns it as later passes see it. */
  public Real carry(Real value) {
    Slot slot = graph.slot(Pace.STEP);
    store(slot, value);
    return graph.load(slot);
  }

  void store(int bitsSlot, Bits value) {
    effects.add(graph.apply(Op.BITS_STORE, bitsSlot, value.node()));
  }

  public Pass flag(Mask lanes) {
    effects.add(graph.apply(Op.FLAG, 0, lanes.node()));
    return this;
  }

  public Graph graph() {
    return graph;
  }

  public List<Node> effects() {
    return effects;
  }

  /** The slots that the pass reads, of those that change from step to step. */
  public int[] changingSlotsRead() {
    Set<Node> seen = new HashSet<>();
    Deque<Node> pending = new ArrayDeque<>(effects);
    while (!pending.isEmpty()) {
      pending.pop().operands().stream()
          .filter(node -> node.pace() == Pace.STEP && seen.add(node))
          .forEach(pending::push);
    }
    return seen.stream()
        .filter(node -> node.op() == Op.LOAD)
        .mapToInt(node -> (int) node.immediate())
        .sorted()
        .toArray();
  }
}
