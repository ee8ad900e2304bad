package dev.epikernel.internal.jit;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Loop;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Node;
import dev.epikernel.internal.lanes.Op;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Turns the procedures of one program into routines that share a layout. */
public final class LaneCompiler {
  private static final int MOST_LANES = 64;
  private static final int FEWEST_LANES = 8;

  /** Large models get fewer lanes, so that a block takes at most about this many doubles. */
  private static final int BLOCK_BUDGET = 1 << 17;

  /** Longer chunks run out of registers, and take C2 longer to compile. */
  private static final int LONGEST_CHUNK = 190;

  /** Beyond this many operations, code for each would take C2 longer than it could save. */
  private static final int MOST_INLINE_OPERATIONS = 1500;

  private static final int MOST_SHAPES = 100;

  private static final Schedule.Cuts INLINE =
      new Schedule.Cuts(LONGEST_CHUNK, Integer.MAX_VALUE, true, true);
  private static final Schedule.Cuts LOOP =
      new Schedule.Cuts(LONGEST_CHUNK, Integer.MAX_VALUE, true, false);
  private static final Schedule.Cuts PHRASES = new Schedule.Cuts(48, 12, false, false);
  private static final Schedule.Cuts WORDS = new Schedule.Cuts(12, 4, false, false);
  private static final Schedule.Cuts SINGLE = new Schedule.Cuts(1, 0, false, false);

  private record Style(Schedule.Cuts straight, Schedule.Cuts looped) {}

  /** Ever shorter and more general chunks, tried until their shapes repeat enough. */
  private static final List<Style> STYLES =
      List.of(
          new Style(INLINE, LOOP),
          new Style(PHRASES, LOOP),
          new Style(WORDS, PHRASES),
          new Style(SINGLE, SINGLE));

  private final Graph graph;
  private final Scratch scratch = new Scratch();
  private final Map<Node, Operand.Address> hoisted = new LinkedHashMap<>();
  private final List<Routine> routines = new ArrayList<>();
  private final List<Shape> shapes = new ArrayList<>();

  public LaneCompiler(Graph graph) {
    this.graph = graph;
  }

  /** A routine that computes everything itself. Each procedure, and each pause, starts an entry. */
  public Routine plain(Procedure... procedures) {
    return compile(procedures, node -> null);
  }

  /** The same, leaving what changes seldom to {@link #hoistedWork}. */
  public Routine hot(Procedure... procedures) {
    return compile(procedures, this::hoist);
  }

  /** The routine that runs a procedure, and then computes what the hot routines have left to it. */
  public Routine hoistedWork(Procedure code) {
    code.cut();
    Map<Integer, List<Node>> byRows = new TreeMap<>();
    for (Node node : hoisted.keySet()) {
      byRows.computeIfAbsent(node.rows(), rows -> new ArrayList<>()).add(node);
    }
    byRows.forEach(
        (rows, nodes) ->
            code.each(
                rows,
                () -> {
                  for (Node node : nodes) {
                    code.set(
                        hoisted.get(node).slots(),
                        node.op().type() == Op.Type.MASK
                            ? new Mask(node).select(1, 0)
                            : new Real(node));
                  }
                }));
    return plain(code);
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
            graph.lastingSlots(),
            graph.bitsSlotCount(),
            graph.intCount(),
            scratch.reals(),
            scratch.bits(),
            shapes.size());
    routines.forEach(routine -> routine.link(layout));
    graph.seal();
    return layout;
  }

  /** The number of instructions that code is generated for, over all routines. */
  public int codeSize() {
    return shapes.stream().mapToInt(Shape::size).sum();
  }

  public WarmUp warmUp(Layout layout) {
    return new WarmUp(layout, shapes);
  }

  private Operand.Address hoist(Node node) {
    if (node.pace() == Pace.STEP || node.op().type() == Op.Type.BITS || node.op() == Op.COPY) {
      return null;
    }
    return hoisted.computeIfAbsent(
        node,
        key ->
            new Operand.Address(
                Operand.Space.REAL_SLOT,
                IntColumn.range(graph.slots(key.rows(), key.pace()).first(), key.rows())));
  }

  private Routine compile(Procedure[] procedures, Function<Node, Operand.Address> precomputed) {
    List<Loop> loops = new ArrayList<>();
    for (Procedure procedure : procedures) {
      loops.addAll(procedure.loops());
      loops.add(new Loop(1, List.of(new Pass(List.of(), true))));
    }
    IdentityHashMap<Pass, Schedule> schedules = new IdentityHashMap<>();
    int straight = 0;
    for (Loop loop : loops) {
      for (Pass pass : loop.passes()) {
        schedules.computeIfAbsent(
            pass, key -> new Schedule(pass.effects(), loop.rows() > 1, precomputed));
        straight += loop.rows() > 1 ? 0 : schedules.get(pass).size();
      }
    }
    Routine routine = null;
    for (Style style : STYLES.subList(straight <= MOST_INLINE_OPERATIONS ? 0 : 1, STYLES.size())) {
      routine = new Routine();
      IdentityHashMap<Loop, Integer> added = new IdentityHashMap<>();
      for (Loop loop : loops) {
        if (added.containsKey(loop)) {
          routine.repeat(added.get(loop));
          continue;
        }
        List<Routine.Part> parts = new ArrayList<>();
        for (Pass pass : loop.passes()) {
          parts.add(
              new Routine.Part(
                  schedules
                      .get(pass)
                      .cut(loop.rows() > 1 ? style.looped() : style.straight(), scratch),
                  pass.pauses()));
        }
        added.put(loop, routine.add(loop.rows(), parts));
      }
      if (routine.shapes().size() <= MOST_SHAPES) {
        break;
      }
    }
    routines.add(routine);
    for (Shape shape : routine.shapes()) {
      shape.number = shapes.size();
      shapes.add(shape);
    }
    return routine;
  }
}
