package dev.epikernel.internal.lanes;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.agrona.collections.Int2ObjectHashMap;

/**
 * Lane code in the making: statements that read and write slots, in order. A loop over strata is
 * kept as a loop, with its indices and numbers in columns. In an <em>unrolled</em> procedure it is
 * written out instead, and values stay in registers. So an algorithm is stated once for both.
 *
 * <p>A {@link Real} is an expression in what the slots hold when its pass starts. A loop and a
 * {@link #cut} each start a new pass, so a value that must outlive a change to the slots that it
 * reads is {@link #carry}d. Within one row of a loop, two different columns must not write the same
 * slot, nor one read what the other wrote.
 */
public final class Procedure {
  private record Write(Real value, Node store) {}

  /** A temporary of an unrolled procedure. It gets a slot only if a later pass reads it. */
  private static final class Temporary {
    final Real value;
    final List<Node> pass;
    Real stored;

    Temporary(Real value, List<Node> pass) {
      this.value = value;
      this.pass = pass;
    }
  }

  private static final int ALL_ROWS = -1;

  private final Graph graph;
  private final boolean unrolled;
  private final List<Loop> loops = new ArrayList<>();
  private final Map<IntColumn, Write> written = new LinkedHashMap<>();
  private final Int2ObjectHashMap<Temporary> temporaries = new Int2ObjectHashMap<>();
  private List<Pass> passes = new ArrayList<>();
  private List<Node> effects = new ArrayList<>();
  private int lowestTemporary;
  private int passCount;
  private int pauses;
  private int rows = 1;
  private int row;

  public Procedure(Graph graph, boolean unrolled) {
    this.graph = graph;
    this.unrolled = unrolled;
  }

  public Graph graph() {
    return graph;
  }

  public boolean isUnrolled() {
    return unrolled;
  }

  public Real constant(double value) {
    return graph.constant(value);
  }

  /** Runs the body for each row of the columns that it uses. Loops do not nest. */
  public void each(int count, Runnable body) {
    if (count <= 1 || unrolled) {
      for (row = 0; row < count; row++) {
        body.run();
      }
    } else {
      endLoop();
      rows = count;
      row = ALL_ROWS;
      int before = pauses;
      body.run();
      pauses += (pauses - before) * (count - 1);
      endLoop();
      rows = 1;
    }
    row = 0;
  }

  /**
   * Statements that can be run several times. Where loops are kept, their tables are made only
   * once, so the body must read all that differs from time to time from slots. It must not pause.
   */
  public Runnable subroutine(Runnable body) {
    List<Loop> recorded = new ArrayList<>();
    return unrolled
        ? body
        : () -> {
          endLoop();
          if (recorded.isEmpty()) {
            int first = loops.size();
            body.run();
            endLoop();
            recorded.addAll(loops.subList(first, loops.size()));
          } else {
            loops.addAll(recorded);
          }
        };
  }

  /** Slots that only this procedure uses, and writes before it reads them. */
  public Slots temporaries(int count) {
    if (!unrolled) {
      return graph.temporarySlots(count);
    }
    lowestTemporary -= count;
    return new Slots(lowestTemporary, count, Pace.STEP);
  }

  public Slot temporary(Real initial) {
    Slot slot = new Slot(temporaries(1).first(), Pace.STEP);
    set(slot, initial);
    return slot;
  }

  /** A value, from outside any loop, for this and later passes. */
  public Supplier<Real> carry(Real value) {
    if (value.node().pace().slowerThan(Pace.STEP)) {
      return () -> value;
    }
    Slot slot = temporary(value);
    return () -> get(slot);
  }

  public Real number(DoubleColumn numbers) {
    return row == ALL_ROWS ? graph.table(numbers) : constant(numbers.at(row));
  }

  public Real get(Slot slot) {
    return read(IntColumn.of(slot.index()), slot.pace());
  }

  /** In each row, the slot of that number. */
  public Real get(Slots slots) {
    return read(inOrder(slots), slots.pace());
  }

  public Real get(Slots slots, IntColumn positions) {
    return read(among(slots, positions), slots.pace());
  }

  /** In each row, the slot with that index. */
  public Real get(IntColumn indices, Pace pace) {
    return read(current(indices), pace);
  }

  public Real get(IntColumn indices) {
    return get(indices, Pace.STEP);
  }

  public void set(Slot slot, Real value) {
    write(IntColumn.of(slot.index()), value);
  }

  public void set(Slots slots, Real value) {
    write(inOrder(slots), value);
  }

  public void set(Slots slots, IntColumn positions, Real value) {
    write(among(slots, positions), value);
  }

  public void set(IntColumn indices, Real value) {
    write(current(indices), value);
  }

  public void add(Slot slot, Real value) {
    set(slot, get(slot).plus(value));
  }

  public void copy(Slots from, Slots to) {
    each(from.size(), () -> set(to, get(from)));
  }

  void setBits(int slot, Bits value) {
    effects.add(graph.access(Op.BITS_STORE, IntColumn.of(slot), value.node()));
  }

  /** Sets these lanes' bits in the result of the entry. */
  public void flag(Mask lanes) {
    effects.add(graph.apply(Op.FLAG, 0, lanes.node()));
  }

  /** Starts a new pass. Short passes let the processor overlap more lanes than a long one does. */
  public void cut() {
    endPass(false);
  }

  /** Ends an entry of the compiled routine, so that its caller can act before it runs the next. */
  public void pause() {
    pauses++;
    endPass(true);
  }

  /** The number of the entry that the next statement belongs to. */
  public int entry() {
    return pauses;
  }

  /** A number that changes with each new pass. */
  public int pass() {
    return passCount;
  }

  /** Ends the procedure. */
  public List<Loop> loops() {
    endLoop();
    return loops;
  }

  private IntColumn inOrder(Slots slots) {
    return row == ALL_ROWS ? IntColumn.range(slots.first(), rows) : IntColumn.of(slots.at(row));
  }

  private IntColumn among(Slots slots, IntColumn positions) {
    return row == ALL_ROWS ? positions.map(slots::at) : IntColumn.of(slots.at(positions.at(row)));
  }

  private IntColumn current(IntColumn column) {
    return row == ALL_ROWS || column.isUniform() ? column : IntColumn.of(column.at(row));
  }

  private Real read(IntColumn slots, Pace pace) {
    if (slots.at(0) >= 0) {
      Write write = written.get(slots);
      return write == null ? graph.load(slots, pace) : write.value();
    }
    Temporary temporary = temporaries.get(slots.at(0));
    if (temporary.pass == effects || temporary.value.node().pace().slowerThan(Pace.STEP)) {
      return temporary.value;
    }
    if (temporary.stored == null) {
      IntColumn slot = IntColumn.of(graph.temporarySlot().index());
      temporary.pass.add(store(slot, temporary.value.node()));
      temporary.stored = graph.load(slot, Pace.STEP);
    }
    return temporary.stored;
  }

  private void write(IntColumn slots, Real value) {
    if (slots.at(0) < 0) {
      temporaries.put(slots.at(0), new Temporary(value, effects));
    } else if (value.node().op() == Op.LOAD && value.node().slots().equals(slots)) {
      written.remove(slots);
    } else {
      written.put(slots, new Write(value, store(slots, value.node())));
    }
  }

  private Node store(IntColumn slots, Node value) {
    // The slots keep each store's copy a node of its own, next to the store.
    return graph.access(
        Op.STORE, slots, value.op() == Op.LOAD ? graph.access(Op.COPY, slots, value) : value);
  }

  private void endPass(boolean pausing) {
    for (Write write : written.values()) {
      effects.add(write.store());
    }
    written.clear();
    passes.add(new Pass(effects, pausing));
    effects = new ArrayList<>();
    passCount++;
  }

  private void endLoop() {
    endPass(false);
    loops.add(new Loop(rows, passes));
    passes = new ArrayList<>();
  }
}
