package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Node;
import dev.epikernel.internal.lanes.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** A pass as a straight line of operations, which can be cut into chunks at any point. */
final class Schedule {
  /**
   * Where to cut: within a number of instructions, and after any value that is next used far off.
   *
   * @param literal whether constants are built into the code
   * @param inline whether addresses are
   */
  record Cuts(int longest, int far, boolean literal, boolean inline) {}

  private final List<Node> line = new ArrayList<>();
  private final Map<Node, Integer> lastUse = new HashMap<>();
  private final Function<Node, Operand.Address> precomputed;

  /**
   * Lines up what the effects need. {@code precomputed} gives the slot of a value that is computed
   * ahead of this pass, or null.
   */
  Schedule(List<Node> effects, boolean looped, Function<Node, Operand.Address> precomputed) {
    this.precomputed = precomputed;
    List<Node> values = needed(effects);
    Map<Node, Integer> position = new HashMap<>();
    Map<Operand.Address, Integer> lastRead = new HashMap<>();
    for (Node value : values) {
      position.put(value, position.size());
      for (Node operand : value.operands()) {
        if (operand.op() == Op.LOAD || operand.op() == Op.BITS_LOAD) {
          lastRead.put(slotOf(operand), position.size() - 1);
        }
      }
    }
    // An effect comes as early as it may: after its value, and after every read of its slot.
    Map<Integer, List<Node>> after = new HashMap<>();
    for (Node effect : effects) {
      // Two columns may name one slot in some row, so a loop stores only after all its reads.
      int read =
          effect.op() == Op.FLAG
              ? -1
              : looped ? values.size() - 1 : lastRead.getOrDefault(slotOf(effect), -1);
      after
          .computeIfAbsent(
              Math.max(read, position.getOrDefault(effect.operands().get(0), -1)),
              key -> new ArrayList<>())
          .add(effect);
    }
    line.addAll(after.getOrDefault(-1, List.of()));
    for (int i = 0; i < values.size(); i++) {
      line.add(values.get(i));
      line.addAll(after.getOrDefault(i, List.of()));
    }
    for (int i = 0; i < line.size(); i++) {
      for (Node operand : line.get(i).operands()) {
        lastUse.put(operand, i);
      }
    }
  }

  int size() {
    return line.size();
  }

  private List<Node> needed(List<Node> effects) {
    Set<Node> found = new HashSet<>();
    Deque<Node> pending = new ArrayDeque<>(effects);
    while (!pending.isEmpty()) {
      for (Node operand : pending.pop().operands()) {
        if (!operand.operands().isEmpty()
            && precomputed.apply(operand) == null
            && found.add(operand)) {
          pending.push(operand);
        }
      }
    }
    return found.stream().sorted(Comparator.comparingInt(Node::id)).toList();
  }

  private static Operand.Address slotOf(Node access) {
    boolean bits = access.op() == Op.BITS_LOAD || access.op() == Op.BITS_STORE;
    return new Operand.Address(
        bits ? Operand.Space.BITS_SLOT : Operand.Space.REAL_SLOT, access.slots());
  }

  /** Cuts the line. Values that cross a cut travel through scratch slots. */
  List<Chunk> cut(Cuts cuts, Scratch scratch) {
    List<Chunk> chunks = new ArrayList<>();
    Map<Node, Operand.Address> spilled = new HashMap<>();
    for (int end = 0; end < line.size(); ) {
      int start = end;
      end = endOfChunk(start, cuts);
      ChunkBuilder chunk = new ChunkBuilder(cuts);
      for (Node node : line.subList(start, end)) {
        for (Node operand : node.operands()) {
          if (!chunk.has(operand)) {
            fetch(chunk, operand, spilled);
          }
        }
        if (node.op() == Op.STORE || node.op() == Op.BITS_STORE) {
          chunk.store(node.operands().get(0), slotOf(node));
        } else {
          chunk.compute(node);
        }
      }
      // Every load of this chunk precedes its spills, so a slot last read here is free for them.
      for (Node node : line.subList(start, end)) {
        for (Node operand : node.operands()) {
          if (lastUse.get(operand) < end && spilled.containsKey(operand)) {
            scratch.release(spilled.remove(operand));
          }
        }
      }
      for (Node node : line.subList(start, end)) {
        if (lastUse.getOrDefault(node, 0) >= end) {
          spilled.put(node, scratch.take(node.op().type() == Op.Type.BITS));
          chunk.store(node, spilled.get(node));
        }
      }
      chunks.add(chunk.build());
    }
    return chunks;
  }

  /** Of the ends that fill at least half a chunk, the last with the fewest values to carry over. */
  private int endOfChunk(int start, Cuts cuts) {
    Set<Node> present = new HashSet<>();
    Set<Node> carried = new HashSet<>();
    int stores = 0;
    int best = start + 1;
    int fewest = Integer.MAX_VALUE;
    for (int at = start; at < line.size(); at++) {
      Node node = line.get(at);
      for (Node operand : node.operands()) {
        present.add(operand);
        if (lastUse.get(operand) == at) {
          carried.remove(operand);
        }
      }
      if (node.op().type() == Op.Type.NONE) {
        stores++;
      } else {
        present.add(node);
        carried.add(node);
      }
      int size = present.size() + stores + carried.size();
      if (size > cuts.longest()) {
        break;
      }
      if (at + 1 == line.size() || endsPhrase(at, cuts.far())) {
        return at + 1;
      }
      if (2 * size < cuts.longest() || carried.size() <= fewest) {
        best = at + 1;
        fewest = 2 * size < cuts.longest() ? Integer.MAX_VALUE : carried.size();
      }
    }
    return best;
  }

  private boolean endsPhrase(int at, int far) {
    if (far == Integer.MAX_VALUE || line.get(at + 1).op().type() == Op.Type.NONE) {
      return false;
    }
    return line.get(at).op().type() == Op.Type.NONE || lastUse.get(line.get(at)) - at > far;
  }

  private void fetch(ChunkBuilder chunk, Node node, Map<Node, Operand.Address> spilled) {
    switch (node.op()) {
      case CONSTANT -> chunk.constant(node);
      case TABLE -> chunk.table(node);
      case BITS_CONSTANT -> chunk.compute(node);
      case LOAD, BITS_LOAD -> chunk.load(node, slotOf(node));
      default ->
          chunk.load(node, spilled.containsKey(node) ? spilled.get(node) : precomputed.apply(node));
    }
  }
}
