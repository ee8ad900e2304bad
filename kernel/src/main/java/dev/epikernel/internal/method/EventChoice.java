package dev.epikernel.internal.method;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.MatrixProduct;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.state.Frame;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;

/** The running sums of all rates, and the choice of one transition in proportion to its rate. */
final class EventChoice {
  private final Frame frame;
  private final Procedure code;
  private final Slot total;
  private final Conjunction sound;

  /** For each transition, the sum of the rates before it, and with it. */
  private final Slots sumsBefore;

  private final Slots sums;

  EventChoice(Frame frame, Formulas formulas) {
    this.frame = frame;
    code = formulas.code();
    total = code.temporary(code.constant(0));
    sound = new Conjunction(code);
    sumsBefore = code.temporaries(frame.model().flowCount());
    sums = code.temporaries(sumsBefore.size());
    Rates rates = new Rates(formulas, true);
    for (Equation equation : frame.system().rates().groups()) {
      formulas.each(
          equation,
          () -> {
            Rates.Checked rate = rates.guarded(equation);
            code.set(sumsBefore, equation.members(), code.get(total));
            code.add(total, rate.value());
            code.set(sums, equation.members(), code.get(total));
            sound.require(rate.sound());
          });
    }
  }

  /** The total rate; where a rate is invalid, negative, infinite or NaN. */
  Real total() {
    Real sum = code.get(total);
    return sound.holds().is(true)
        ? sum
        : sound.holds().and(sum.less(Rates.LIMIT)).select(sum, Double.NaN);
  }

  /** Where all rates are valid, and add up to less than a ceiling. */
  Mask validBelow(Real ceiling) {
    return sound.holds().and(code.get(total).atLeast(0)).and(code.get(total).less(ceiling));
  }

  /** Where a point falls on some transition, given valid rates. */
  Mask firesAt(Real point) {
    return point.below(code.get(total));
  }

  /**
   * Stores the state after the first transition whose running sum exceeds {@code point}. As that is
   * at least 0 and below the total, a transition with no rate is never the one.
   */
  void fire(Real point) {
    if (code.isUnrolled()) {
      select(point, Optional.empty());
    } else {
      addHit(code.carry(point));
    }
  }

  /**
   * The same, with no change where the point is not below the total, or the rates are not valid.
   */
  void fireOrIdle(Real point, Mask valid) {
    if (code.isUnrolled()) {
      select(point, Optional.of(valid));
    } else {
      addHit(code.carry(valid.select(point, -1)));
    }
  }

  /** Marks the transition that the point falls on with a 1, and multiplies by the stoichiometry. */
  private void addHit(Supplier<Real> point) {
    Slots hits = sums;
    code.each(
        sums.size(),
        () ->
            code.set(
                hits,
                code.get(sumsBefore)
                    .atMost(point.get())
                    .and(point.get().less(code.get(sums)))
                    .select(1, 0)));
    MatrixProduct.add(
        code,
        frame.ahead().indices(),
        frame.state().indices(),
        frame.stoichiometry().byVariable(change -> true, hits));
  }

  /** In straight code a chain of selections is shorter. */
  private void select(Real point, Optional<Mask> valid) {
    SparseMatrix changes = frame.stoichiometry().changes();
    Mask always = code.graph().truth(true);
    Real[] change = new Real[frame.state().size()];
    Arrays.fill(change, code.constant(0));
    Map<Integer, Double> later = Map.of();
    for (int j = sums.size() - 1; j >= 0; j--) {
      Map<Integer, Double> own = new TreeMap<>();
      for (int entry = changes.start(j); entry < changes.end(j); entry++) {
        own.put(changes.column(entry), changes.weight(entry));
      }
      Mask thisOrEarlier =
          j == sums.size() - 1 && valid.isEmpty()
              ? always
              : point.below(code.get(sums, IntColumn.of(j)));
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
      IntColumn variable = IntColumn.of(i);
      code.set(
          frame.ahead(),
          variable,
          code.get(frame.state(), variable).plus(valid.orElse(always).select(change[i], 0)));
    }
  }
}
