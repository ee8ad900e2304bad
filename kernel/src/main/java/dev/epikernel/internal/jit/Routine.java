package dev.epikernel.internal.jit;

import dev.epikernel.internal.columns.DoubleColumn;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.Object2IntHashMap;

/**
 * Compiled procedures. There is code for each distinct shape of chunk, and a table of the slots and
 * numbers that it runs on, so the code does not grow with the model. Only short straight chunks
 * have theirs built in. Code is generated at first use. Safe to share between threads.
 */
public final class Routine {
  /** The width that asks for scalar code. */
  public static final int SCALAR = 1;

  /** The chunks of one pass, and whether an entry ends with it. */
  record Part(List<Chunk> chunks, boolean endsEntry) {}

  private record Call(int shape, List<Operand> operands) {}

  /** The calls of one row, with null where an entry ends. */
  private record Rows(int count, List<Call> calls) {}

  private final List<Chunk> shapes = new ArrayList<>();
  private final Code[] codeByWidth = new Code[VectorSupport.WIDEST + 1];
  private final Object2IntHashMap<List<Instruction>> shapeNumbers = new Object2IntHashMap<>(-1);
  private final List<Rows> unlinked = new ArrayList<>();
  private long size;
  private Layout layout;
  private int[] firstOfEntry;

  /** For each run of rows of one shape: the shape, where the next run starts, and the operands. */
  private int[] table;

  private double[] constants;

  Routine() {}

  void add(int rows, List<Part> parts) {
    List<Call> calls = new ArrayList<>();
    for (Part part : parts) {
      for (Chunk chunk : part.chunks()) {
        int shape = chunk.inline() ? -1 : shapeNumbers.getValue(chunk.shape());
        if (shape < 0) {
          shape = shapes.size();
          shapes.add(chunk);
          if (!chunk.inline()) {
            shapeNumbers.put(chunk.shape(), shape);
          }
        }
        calls.add(new Call(shape, chunk.inline() ? List.of() : chunk.operands()));
        size += (long) rows * chunk.shape().size();
      }
      if (part.endsEntry()) {
        calls.add(null);
      }
    }
    unlinked.add(new Rows(rows, calls));
  }

  void link(Layout fixed) {
    layout = fixed;
    IntArrayList words = new IntArrayList();
    IntArrayList entries = new IntArrayList();
    entries.addInt(0);
    Object2IntHashMap<DoubleColumn> firstNumbers = placeNumbers();
    int run = -1;
    for (Rows rows : unlinked) {
      for (int row = 0; row < rows.count(); row++) {
        for (Call call : rows.calls()) {
          if (call == null) {
            entries.addInt(words.size());
            run = -1;
            continue;
          }
          if (run < 0 || words.getInt(run) != call.shape()) {
            run = words.size();
            words.addInt(call.shape());
            words.addInt(0);
          }
          for (Operand operand : call.operands()) {
            words.addInt(
                operand instanceof Operand.Values values
                    ? firstNumbers.getValue(values.numbers())
                        + (values.numbers().isUniform() ? 0 : row)
                    : layout.address((Operand.Address) operand, row));
          }
          words.setInt(run + 1, words.size());
        }
      }
    }
    table = words.toIntArray();
    firstOfEntry = entries.toIntArray();
    unlinked.clear();
    shapeNumbers.clear();
  }

  /** Lays the columns of numbers end to end, and returns where each starts. */
  private Object2IntHashMap<DoubleColumn> placeNumbers() {
    Object2IntHashMap<DoubleColumn> firsts = new Object2IntHashMap<>(-1);
    List<DoubleColumn> columns = new ArrayList<>();
    int total = 0;
    for (Rows rows : unlinked) {
      for (Call call : rows.calls()) {
        for (Operand operand : call == null ? List.<Operand>of() : call.operands()) {
          if (operand instanceof Operand.Values values && !firsts.containsKey(values.numbers())) {
            firsts.put(values.numbers(), total);
            columns.add(values.numbers());
            total += values.numbers().length();
          }
        }
      }
    }
    constants = new double[total];
    int at = 0;
    for (DoubleColumn column : columns) {
      for (int row = 0; row < column.length(); row++) {
        constants[at++] = column.at(row);
      }
    }
    return firsts;
  }

  int shapeCount() {
    return shapes.size();
  }

  int codeSize() {
    return shapes.stream().mapToInt(chunk -> chunk.shape().size()).sum();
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
    return run(code(width), firstOfEntry[entry], firstOfEntry[entry + 1], block, 0, lanes)
        & (-1L >>> -lanes);
  }

  /** As {@link #run}, for all entries in turn. */
  public long runAll(Block block, int lanes, int width) {
    return run(code(width), 0, table.length, block, 0, lanes) & (-1L >>> -lanes);
  }

  /** Runs an entry on one lane, and tells whether it flags it. */
  public boolean runLane(int entry, Block block, int lane) {
    return run(code(SCALAR), firstOfEntry[entry], firstOfEntry[entry + 1], block, lane, lane + 1)
        != 0;
  }

  private long run(Code code, int first, int end, Block block, int from, int to) {
    long flagged = 0;
    for (int at = first; at < end; at = table[at + 1]) {
      flagged |=
          code.run(
              table[at],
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
    return flagged;
  }

  private Code code(int width) {
    // The race is harmless: generated objects have no fields.
    Code code = codeByWidth[width];
    return code != null ? code : generate(width);
  }

  private synchronized Code generate(int width) {
    if (codeByWidth[width] == null) {
      codeByWidth[width] = ClassGenerator.generate(shapes, layout, width);
    }
    return codeByWidth[width];
  }
}
