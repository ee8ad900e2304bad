package dev.epikernel.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Tarjan's strongly connected components, without recursion. */
final class StrongComponents {
  private StrongComponents() {}

  /**
   * The components, each after every one that it leads to. Node v has the edges {@code first[v]} up
   * to {@code first[v + 1]}, and an edge's target is negative if it should be ignored.
   */
  static List<int[]> of(int[] first, IntUnaryOperator target) {
    int size = first.length - 1;
    int[] number = new int[size];
    int[] low = new int[size];
    int[] edge = Arrays.copyOf(first, size);
    int[] path = new int[size];
    int[] open = new int[size];
    int opened = 0;
    int visits = 0;
    List<int[]> components = new ArrayList<>();
    for (int root = 0; root < size; root++) {
      int depth = number[root] == 0 ? 0 : -1;
      path[0] = root;
      while (depth >= 0) {
        int node = path[depth];
        if (number[node] == 0) {
          number[node] = ++visits;
          low[node] = visits;
          open[opened++] = node;
        }
        if (edge[node] < first[node + 1]) {
          int next = target.applyAsInt(edge[node]);
          if (next >= 0 && number[next] == 0) {
            path[++depth] = next;
          } else {
            low[node] = next >= 0 ? Math.min(low[node], low[next]) : low[node];
            edge[node]++;
          }
          continue;
        }
        depth--;
        if (low[node] == number[node]) {
          int end = opened;
          do {
            low[open[--opened]] = Integer.MAX_VALUE;
          } while (open[opened] != node);
          components.add(Arrays.copyOfRange(open, opened, end));
        }
      }
    }
    return components;
  }
}
