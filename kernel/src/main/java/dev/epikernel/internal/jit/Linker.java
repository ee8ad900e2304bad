package dev.epikernel.internal.jit;

import dev.epikernel.internal.columns.DoubleColumn;
import dev.epikernel.internal.columns.IntColumn;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.Object2IntHashMap;

/** Lays out the tables of a routine. A <em>run</em> is consecutive rows of one shape. */
final class Linker {
  record Call(int shape, List<Operand> operands) {}

  /** The calls of each row of a loop, with null where an entry ends. */
  record Rows(int count, List<Call> calls) {}

  /** For each run: the shape, where the run ends, and the operands of its rows. */
  final IntArrayList words = new IntArrayList();

  /** Where each run starts, in the order of execution. */
  final IntArrayList runs = new IntArrayList();

  /** The first run of each entry. */
  final IntArrayList entries = new IntArrayList();

  private final Layout layout;
  private final DoubleStream.Builder constants = DoubleStream.builder();
  private final Object2IntHashMap<DoubleColumn> firstConstants = new Object2IntHashMap<>(-1);
  private final IdentityHashMap<Rows, int[]> placed = new IdentityHashMap<>();
  private int constantCount;

  /** The run that the next row of its shape joins; -1 if there is none. */
  private int open;

  Linker(Layout layout, List<Rows> loops) {
    this.layout = layout;
    entries.addInt(0);
    for (Rows rows : loops) {
      if (placed.containsKey(rows)) {
        IntStream.of(placed.get(rows)).forEach(runs::addInt);
      } else {
        place(rows);
      }
    }
  }

  double[] constants() {
    return constants.build().toArray();
  }

  private void place(Rows rows) {
    int first = runs.size();
    open = -1;
    IntColumn[][] operands = new IntColumn[rows.calls().size()][];
    Arrays.setAll(
        operands,
        i ->
            rows.calls().get(i) == null
                ? null
                : rows.calls().get(i).operands().stream()
                    .map(this::resolve)
                    .toArray(IntColumn[]::new));
    for (int row = 0; row < rows.count(); row++) {
      for (int i = 0; i < operands.length; i++) {
        place(rows.calls().get(i), operands[i], row);
      }
    }
    placed.put(rows, IntStream.range(first, runs.size()).map(runs::getInt).toArray());
  }

  private void place(Call call, IntColumn[] operands, int row) {
    if (call == null) {
      entries.addInt(runs.size());
      open = -1;
      return;
    }
    if (open < 0 || words.getInt(open) != call.shape()) {
      open = words.size();
      runs.addInt(open);
      words.addInt(call.shape());
      words.addInt(0);
    }
    for (IntColumn operand : operands) {
      words.addInt(operand.at(row));
    }
    words.setInt(open + 1, words.size());
  }

  /** An operand as indices into the block or the constants. */
  private IntColumn resolve(Operand operand) {
    if (operand instanceof Operand.Address address) {
      return layout.addresses(address);
    }
    DoubleColumn numbers = ((Operand.Values) operand).numbers();
    if (!firstConstants.containsKey(numbers)) {
      firstConstants.put(numbers, constantCount);
      for (int row = 0; row < numbers.length(); row++) {
        constants.add(numbers.at(row));
      }
      constantCount += numbers.length();
    }
    return IntColumn.range(firstConstants.getValue(numbers), numbers.length());
  }
}
