package dev.epikernel.internal.bounds;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Nodes that wait to be worked on, each once, lowest level first. */
final class Agenda {
  private static final int NONE = -1;
  private static final int ABSENT = -2;

  private final int[] levels;
  private final int[] firstOfLevel;
  private final int[] following;
  private int lowest;
  private int size;

  Agenda(int[] levels) {
    this.levels = levels;
    firstOfLevel = new int[IntStream.of(levels).max().orElse(0) + 1];
    following = new int[levels.length];
    Arrays.fill(firstOfLevel, NONE);
    Arrays.fill(following, ABSENT);
  }

  boolean isEmpty() {
    return size == 0;
  }

  void add(int node) {
    if (following[node] == ABSENT) {
      int level = levels[node];
      following[node] = firstOfLevel[level];
      firstOfLevel[level] = node;
      lowest = Math.min(lowest, level);
      size++;
    }
  }

  int take() {
    while (firstOfLevel[lowest] == NONE) {
      lowest++;
    }
    int node = firstOfLevel[lowest];
    firstOfLevel[lowest] = following[node];
    following[node] = ABSENT;
    size--;
    return node;
  }
}
