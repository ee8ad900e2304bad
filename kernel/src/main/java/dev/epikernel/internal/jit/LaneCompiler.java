package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Node;
import dev.epikernel.internal.lanes.Op;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Turns the passes of one program into routines that share a layout. */
public final class LaneCompiler {
  private static final int MOST_LANES = 64;
  private static final int FEWEST_LANES = 8;

  /** Large models get fewer lanes, so that a block takes at most about this many doubles. */
  private static final int BLOCK_BUDGET = 1 << 18;

  /** Longer chunks run out of registers, and take C2 longer to compile. */
  private static final int LONGEST_CHUNK = 190;

  /** Beyond this many operations, code for each would take C2 longer than it could save. */
  private static final int MOST_INLINE_OPERATIONS = 1500;

  private static final int MOST_SHAPES = 100;

  /** Ever shorter chunks, tried until their shapes repeat enough. */
  private static final List<Schedule.Cuts> TABLE_CUTS =
      List.of(new Schedule.Cuts(48, 12), new Schedule.Cuts(12, 4), new Schedule.Cuts(1, 0));

  private final Graph graph;
  private final Scratch scratch = new Scratch();
  private final Map<Node, Operand> hoisted = new LinkedHashMap<>();
  private final List<Routine> routines = new ArrayList<>();

  public LaneCompiler(Graph graph) {
    this.graph = graph;
  }

  /** A routine with one entry a pass, which computes everything itself. */
  public Routine plain(Pass... passes) {
    return compile(
        Stream.of(passes).map(pass -> new Schedule(pass.effects(), node -> null)).toList());
  }

  /** A routine with one entry a pass, which leaves what changes seldom to {@link #hoistedWork}. */
  public Routine hot(List<Pass> passes) {
    return compile(passes.stream().map(pass -> new Schedule(pass.effects(), this::hoist)).toList());
  }

  /** The routine that computes what the hot routines so far have left to it. */
  public Routine hoistedWork() {
    Pass pass = new Pass(graph);
    hoisted.forEach(
        (node, slot) ->
            pass.store(
                new Slot((int) slot.value(), node.pace()),
                node.op().type() == Op.Type.MASK ? new Mask(node).select(1, 0) : new Real(node)));
    return plain(pass);
  }

  /** Fixes the layout, after which the routines can run. */
  public Layout finish(boolean oneLane) {
    int slots = graph.realSlotCount() + scratch.reals();
    int stride =
        Math.max(
            FEWEST_LANES,
            Math.min(MOST_LANES, Integer.highestOneBit(BLOCK_BUDGET / Math.max(1, slots))));
    Layout layout =
        new Layout(
            oneLane ? 1 : stride,
            graph.realSlotCount(),
            graph.bitsSlotCount(),
            scratch.reals(),
            scratch.bits());
    routines.forEach(routine -> routine.link(layout));
    graph.seal();
    return layout;
  }

  private Operand hoist(Node node) {
    if (node.pace() == Pace.STEP || node.op().type() == Op.Type.BITS || node.op() == Op.COPY) {
      return null;
    }
    return hoisted.computeIfAbsent(
        node, key -> new Operand(Operand.Kind.REAL_SLOT, graph.slot(key.pace()).index()));
  }

  private Routine compile(List<Schedule> passes) {
    boolean inline =
        passes.size() <= MOST_SHAPES / 2
            && passes.stream().mapToInt(Schedule::size).sum() <= MOST_INLINE_OPERATIONS;
    List<List<Chunk>> entries = List.of();
    for (Schedule.Cuts cuts :
        inline ? List.of(new Schedule.Cuts(LONGEST_CHUNK, Integer.MAX_VALUE)) : TABLE_CUTS) {
      Map<List<Instruction>, List<Instruction>> shapes = new HashMap<>();
      entries = new ArrayList<>();
      for (Schedule pass : passes) {
        // Equal shapes share one list, or a large model would hold thousands of copies.
        entries.add(
            pass.cut(cuts, scratch).stream()
                .map(
                    chunk ->
                        new Chunk(
                            shapes.computeIfAbsent(chunk.shape(), shape -> shape),
                            chunk.operands()))
                .toList());
      }
      if (shapes.size() <= MOST_SHAPES) {
        break;
      }
    }
    Routine routine = new Routine(entries, inline);
    routines.add(routine);
    return routine;
  }
}
