package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The running sums of all rates, and the choice of one transition in proportion to its rate. */
final class EventChoice {
  private final Frame frame;
  private final List<Real> sums = new ArrayList<>();
  private Real total;
  private Mask sound;

  EventChoice(Frame frame, Rates rates) {
    this.frame = frame;
    total = frame.graph.constant(0);
    sound = frame.graph.truth(true);
    for (Transition transition : frame.model.transitions()) {
      Rates.Checked rate = rates.guarded(transition);
      total = total.plus(rate.value());
      sound = sound.and(rate.sound());
      sums.add(total);
    }
  }

  /** The total rate; where a rate is invalid, negative, infinite or NaN. */
  Real total() {
    return sound.is(true) ? total : sound.and(total.less(Rates.LIMIT)).select(total, Double.NaN);
  }

  /** Where all rates are valid, and add up to less than a ceiling. */
  Mask validBelow(Real ceiling) {
    return sound.and(total.atLeast(0)).and(total.less(ceiling));
  }

  /** Where a point falls on some transition, given valid rates. */
  Mask firesAt(Real point) {
    return point.below(total);
  }

  /**
   * Stores the state after the first transition whose running sum exceeds {@code point}. As that is
   * at least 0 and below the total, a transition with no rate is never the one.
   */
  void fire(Real point, List<Real> counts, Pass step) {
    choose(point, counts, step, Optional.empty());
  }

  /**
   * The same, with no change where the point is not below the total, or the rates are not valid.
   */
  void fireOrIdle(Real point, Mask valid, List<Real> counts, Pass step) {
    choose(point, counts, step, Optional.of(valid));
  }

  private void choose(Real point, List<Real> counts, Pass step, Optional<Mask> valid) {
    Real[] change = new Real[counts.size()];
    Arrays.fill(change, frame.graph.constant(0));
    Map<Integer, Double> later = Map.of();
    for (int j = sums.size() - 1; j >= 0; j--) {
      Map<Integer, Double> own = new TreeMap<>();
      frame.changes(j).forEach(part -> own.put(part.compartment(), part.count()));
      Mask thisOrEarlier =
          j == sums.size() - 1 && valid.isEmpty()
              ? frame.graph.truth(true)
              : point.below(sums.get(j));
      // Only where this transition differs from the one after it is there anything to choose.
      Set<Integer> touched = new TreeSet<>(own.keySet());
      touched.addAll(later.keySet());
      for (int variable : touched) {
        double amount = own.getOrDefault(variable, 0.0);
        if (amount != later.getOrDefault(variable, 0.0)) {
          change[variable] = thisOrEarlier.select(amount, change[variable]);
        }
      }
      later = own;
    }
    for (int i = 0; i < change.length; i++) {
      step.store(
          frame.ahead.get(i),
          counts.get(i).plus(valid.orElse(frame.graph.truth(true)).select(change[i], 0)));
    }
  }
}
