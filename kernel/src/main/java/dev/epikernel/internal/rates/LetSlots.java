package dev.epikernel.internal.rates;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Equations;

/**
 * A slot for each let of a looped program, made when it is first needed. Procedures run one at a
 * time, so they share these, and a let is worked out again if another has written it since.
 */
final class LetSlots {
  /** For values, and for the two ends of ranges. */
  record Three(LetSlots values, LetSlots lows, LetSlots highs) {
    static Three of(Graph graph, Equations lets, Pace pace) {
      return new Three(
          new LetSlots(graph, lets, pace),
          new LetSlots(graph, lets, pace),
          new LetSlots(graph, lets, pace));
    }
  }

  private final Graph graph;
  private final Equations lets;
  private final Pace pace;
  private final Slots[] ofGroup;
  private final Object[] writers;

  private LetSlots(Graph graph, Equations lets, Pace pace) {
    this.graph = graph;
    this.lets = lets;
    this.pace = pace;
    ofGroup = new Slots[lets.groupCount()];
    writers = new Object[ofGroup.length];
  }

  Pace pace() {
    return pace;
  }

  Slots ofGroup(int group) {
    if (ofGroup[group] == null) {
      ofGroup[group] = graph.slots(lets.group(group).rows(), pace);
    }
    return ofGroup[group];
  }

  int of(int let) {
    return ofGroup(lets.groupOf(let)).at(lets.rowOf(let));
  }

  /** Hands a group to a writer; false if that has written it already. */
  boolean claim(int group, Object writer) {
    boolean fresh = !writer.equals(writers[group]);
    writers[group] = writer;
    return fresh;
  }
}
