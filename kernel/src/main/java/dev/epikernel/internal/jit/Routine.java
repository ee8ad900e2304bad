package dev.epikernel.internal.jit;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Compiled passes, each an entry. A small routine has code of its own for every chunk. A large one
 * has code for each distinct shape and a table of operands, so its code does not grow with the
 * model. Code is generated at first use. Safe to share between threads.
 */
public final class Routine {
  /** The width that asks for scalar code. */
  public static final int SCALAR = 1;

  private final boolean inline;
  private final int size;
  private final List<Chunk> shapes = new ArrayList<>();
  private final int[] firstOfEntry;
  private final Code[] codeByWidth = new Code[VectorSupport.WIDEST + 1];
  private List<List<Chunk>> unlinked;
  private Layout layout;

  /** For each chunk: its shape, the number of its operands, and those. */
  private int[] table;

  private double[] constants;

  Routine(List<List<Chunk>> entries, boolean inline) {
    this.inline = inline;
    unlinked = entries;
    firstOfEntry = new int[entries.size() + 1];
    size = entries.stream().flatMap(List::stream).mapToInt(chunk -> chunk.shape().size()).sum();
  }

  void link(Layout fixed) {
    layout = fixed;
    table =
        new int
            [unlinked.stream()
                .flatMap(List::stream)
                .mapToInt(chunk -> 2 + (inline ? 0 : chunk.operands().size()))
                .sum()];
    IdentityHashMap<Object, Integer> shapeNumbers = new IdentityHashMap<>();
    Map<Long, Integer> constantNumbers = new LinkedHashMap<>();
    int at = 0;
    for (int entry = 0; entry < unlinked.size(); entry++) {
      for (Chunk chunk : unlinked.get(entry)) {
        if (shapeNumbers.putIfAbsent(inline ? chunk : chunk.shape(), shapes.size()) == null) {
          shapes.add(chunk);
        }
        List<Operand> operands = inline ? List.of() : chunk.operands();
        table[at++] = shapeNumbers.get(inline ? chunk : chunk.shape());
        table[at++] = operands.size();
        for (Operand operand : operands) {
          table[at++] =
              operand.kind() == Operand.Kind.CONSTANT
                  ? constantNumbers.computeIfAbsent(operand.value(), key -> constantNumbers.size())
                  : layout.address(operand);
        }
      }
      firstOfEntry[entry + 1] = at;
    }
    constants = constantNumbers.keySet().stream().mapToDouble(Double::longBitsToDouble).toArray();
    unlinked = List.of();
  }

  public int entries() {
    return firstOfEntry.length - 1;
  }

  /** The number of instructions, as a guide to what a run costs. */
  public int size() {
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
    for (int at = first; at < end; at += 2 + table[at + 1]) {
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
      codeByWidth[width] = ClassGenerator.generate(shapes, inline, layout, width);
    }
    return codeByWidth[width];
  }
}
