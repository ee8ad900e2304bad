package dev.epikernel.internal.jit;

import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.Object2IntHashMap;

/**
 * Compiled procedures. There is code for each distinct shape of chunk, and a table of the slots and
 * numbers that it runs on, so the code does not grow with the model. Only short straight chunks
 * have theirs built in. Safe to share between threads.
 */
public final class Routine {
  /** The width that asks for scalar code. */
  public static final int SCALAR = 1;

  /** The width that asks, shape by shape, for the code that {@link WarmUp} has found fastest. */
  public static final int AUTOMATIC = 0;

  /** A lane that is run by itself takes as long as about so many in vector code. */
  private static final int LANES_FOR_ONE_ALONE = 10;

  /** The chunks of one pass, and whether an entry ends with it. */
  record Part(List<Chunk> chunks, boolean endsEntry) {}

  private final List<Shape> shapes = new ArrayList<>();
  private final Object2IntHashMap<List<Instruction>> shapeNumbers = new Object2IntHashMap<>(-1);
  private final List<Linker.Rows> unlinked = new ArrayList<>();
  private long size;
  private Shape[] linked;
  private int[] firstOfEntry;

  // See Linker.
  private int[] runs;
  private int[] table;

  private double[] constants;

  Routine() {}

  /** Appends a loop, and returns its number. */
  int add(int rows, List<Part> parts) {
    List<Linker.Call> calls = new ArrayList<>();
    for (Part part : parts) {
      for (Chunk chunk : part.chunks()) {
        int shape = chunk.inline() ? -1 : shapeNumbers.getValue(chunk.shape());
        if (shape < 0) {
          shape = shapes.size();
          shapes.add(new Shape(chunk));
          if (!chunk.inline()) {
            shapeNumbers.put(chunk.shape(), shape);
          }
        }
        calls.add(new Linker.Call(shape, chunk.inline() ? List.of() : chunk.operands()));
        size += (long) rows * chunk.shape().size();
      }
      if (part.endsEntry()) {
        calls.add(null);
      }
    }
    unlinked.add(new Linker.Rows(rows, calls));
    return unlinked.size() - 1;
  }

  void repeat(int loop) {
    Linker.Rows rows = unlinked.get(loop);
    unlinked.add(rows);
    rows.calls().forEach(call -> size += (long) rows.count() * shapes.get(call.shape()).size());
  }

  void link(Layout layout) {
    Linker linker = new Linker(layout, unlinked);
    table = linker.words.toIntArray();
    runs = linker.runs.toIntArray();
    firstOfEntry = linker.entries.toIntArray();
    constants = linker.constants();
    unlinked.clear();
    shapeNumbers.clear();
    linked = new Shape[shapes.size()];
    for (int at : runs) {
      if (linked[table[at]] == null) {
        linked[table[at]] = shapes.get(table[at]);
        linked[table[at]].link(layout, constants, table, at + 2);
      }
    }
  }

  List<Shape> shapes() {
    return shapes;
  }

  public int entries() {
    return firstOfEntry.length - 1;
  }

  /** The number of instructions that all entries execute, as a guide to what a run costs. */
  public long size() {
    return size;
  }

  /**
   * Runs an entry on the first {@code lanes} lanes, {@code width} at a time, and returns those of
   * them that it flags. Lanes up to the next multiple of the width are overwritten too.
   */
  public long run(int entry, Block block, int lanes, int width) {
    return run(width, firstOfEntry[entry], firstOfEntry[entry + 1], block, lanes)
        & (-1L >>> -lanes);
  }

  /** As {@link #run}, for all entries in turn. */
  public long runAll(Block block, int lanes, int width) {
    return run(width, 0, runs.length, block, lanes) & (-1L >>> -lanes);
  }

  /**
   * As {@link #run}, for an entry that only the wanted lanes need and that does the others no harm.
   * A few are run one by one.
   */
  public long runSome(int entry, Block block, int lanes, int width, long wanted) {
    if (Long.bitCount(wanted) * LANES_FOR_ONE_ALONE > lanes) {
      return run(entry, block, lanes, width) & wanted;
    }
    long flagged = 0;
    for (long rest = wanted; rest != 0; rest &= rest - 1) {
      flagged |=
          runLane(entry, block, Long.numberOfTrailingZeros(rest)) ? Long.lowestOneBit(rest) : 0;
    }
    return flagged;
  }

  /** Runs an entry on one lane, and tells whether it flags it. */
  public boolean runLane(int entry, Block block, int lane) {
    return runScalar(entry, block, lane, lane + 1) != 0;
  }

  /**
   * Runs an entry that is run too seldom for vector code on a range of lanes, and returns those
   * that it flags.
   */
  public long runScalar(int entry, Block block, int from, int to) {
    long flagged = 0;
    for (int run = firstOfEntry[entry]; run < firstOfEntry[entry + 1]; run++) {
      int at = runs[run];
      flagged |= run(linked[table[at]].code(SCALAR), at, block, from, to);
    }
    return flagged;
  }

  private long run(int width, int first, int end, Block block, int lanes) {
    long flagged = 0;
    for (int run = first; run < end; run++) {
      int at = runs[run];
      Shape shape = linked[table[at]];
      block.usage[shape.number] += (long) lanes * Math.max(1, table[at + 1] - at - 2);
      flagged |= run(shape.code(width), at, block, 0, lanes);
    }
    return flagged;
  }

  private long run(Code code, int at, Block block, int from, int to) {
    return code.run(
        block.reals,
        block.bits,
        from,
        to,
        table,
        at + 2,
        constants,
        block.realsBase,
        block.bitsBase);
  }
}
