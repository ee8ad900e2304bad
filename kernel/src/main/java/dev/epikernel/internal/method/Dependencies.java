package dev.epikernel.internal.method;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pass;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The dependency graph: which formulas read which slots. It is kept by slot and not by transition,
 * so that its size stays in proportion to the model's even where many transitions share a slot.
 */
final class Dependencies {
  /** The readers of slot s are {@code readers[start[s]]} up to {@code readers[start[s + 1]]}. */
  final int[] start;

  final int[] readers;

  Dependencies(Graph graph, List<Pass> formulas) {
    List<int[]> reads = formulas.stream().map(Pass::changingSlotsRead).toList();
    start = new int[graph.realSlotCount() + 1];
    reads.forEach(slots -> IntStream.of(slots).forEach(slot -> start[slot + 1]++));

    for (int slot = 1; slot < start.length; slot++) {
      start[slot] += start[slot - 1];
    }
    readers = new int[start[start.length - 1]];
    int[] filled = start.clone();
    for (int formula = 0; formula < reads.size(); formula++) {
      for (int slot : reads.get(formula)) {
        readers[filled[slot]++] = formula;
      }
    }
  }
}
