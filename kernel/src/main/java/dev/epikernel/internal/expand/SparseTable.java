package dev.epikernel.internal.expand;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * The entries of a table that are not 0, by their offsets, in which the last index changes fastest.
 */
final class SparseTable {
  private static final int[] NONE = {};

  private final int[] sizes;
  private final long[] offsets;
  private final double[] values;

  /** For each index, the lines of the table along it, by their first offsets; made at first use. */
  private final Map<Integer, Long2ObjectHashMap<int[]>> lines = new HashMap<>();

  /** The offsets must increase. */
  SparseTable(int[] sizes, long[] offsets, double[] values) {
    this.sizes = sizes;
    this.offsets = offsets;
    this.values = values;
  }

  static SparseTable ofDense(int[] sizes, double[] numbers) {
    long[] offsets = new long[numbers.length];
    double[] values = new double[numbers.length];
    int count = 0;
    for (int at = 0; at < numbers.length; at++) {
      if (numbers[at] != 0) {
        offsets[count] = at;
        values[count++] = numbers[at];
      }
    }
    return new SparseTable(sizes, Arrays.copyOf(offsets, count), Arrays.copyOf(values, count));
  }

  double at(long offset) {
    // In a table without zeros an offset is its own position.
    int entry =
        offset < offsets.length && offsets[(int) offset] == offset
            ? (int) offset
            : Arrays.binarySearch(offsets, offset);
    return entry < 0 ? 0 : values[entry];
  }

  /**
   * The positions of one index with an entry, in order, given the offset at which that index is 0.
   */
  int[] along(int index, long first) {
    return lines.computeIfAbsent(index, this::linesAlong).getOrDefault(first, NONE);
  }

  private Long2ObjectHashMap<int[]> linesAlong(int index) {
    long stride = 1;
    for (int later = index + 1; later < sizes.length; later++) {
      stride *= sizes[later];
    }
    Long2ObjectHashMap<IntArrayList> found = new Long2ObjectHashMap<>();
    for (long offset : offsets) {
      int position = (int) (offset / stride % sizes[index]);
      found
          .computeIfAbsent(offset - position * stride, (long first) -> new IntArrayList())
          .addInt(position);
    }
    Long2ObjectHashMap<int[]> packed = new Long2ObjectHashMap<>();
    found.forEachLong((first, positions) -> packed.put(first, positions.toIntArray()));
    return packed;
  }
}
