package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The transitions, sorted by what they use up. It is the net change that counts, so {@code S + I ->
 * 2 I} is an exit of S, and {@code X -> 2 X} uses up nothing.
 *
 * @param single for each compartment, the transitions that take one individual from it alone
 * @param joint those that take several individuals
 * @param free those that take nobody
 */
record Exits(SortedMap<Integer, List<Integer>> single, List<Integer> joint, List<Integer> free) {
  static Exits of(Frame frame) {
    Exits exits = new Exits(new TreeMap<>(), new ArrayList<>(), new ArrayList<>());
    for (int j = 0; j < frame.model.transitions().size(); j++) {
      List<Transition.Part> taken = taken(frame, j);
      if (taken.isEmpty()) {
        exits.free.add(j);
      } else if (taken.size() == 1 && taken.get(0).count() == -1) {
        exits.single.computeIfAbsent(taken.get(0).compartment(), key -> new ArrayList<>()).add(j);
      } else {
        exits.joint.add(j);
      }
    }
    return exits;
  }

  /** A transition's negative changes. */
  static List<Transition.Part> taken(Frame frame, int transition) {
    return frame.changes(transition).stream().filter(change -> change.count() < 0).toList();
  }
}
