package dev.epikernel.internal.method;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.Flow;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Leap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;

/**
 * The probabilities of one step of the chain binomial, from the state at its start. Rates that
 * depend on the time are taken at its middle. Each transition gets one number:
 *
 * <ul>
 *   <li>the last exit of a compartment, the chance of leaving it at all;
 *   <li>any other exit, the chance that a leaver who took none of the earlier ones takes it;
 *   <li>one that takes several, the chance for each group that it could take;
 *   <li>one that takes nobody, its expected firings.
 * </ul>
 */
final class LeapProbabilities {
  private final Frame frame;
  private final Procedure code;
  private final Leap leap;
  private final Formulas formulas;
  private final Rates rates;
  private final Slots values;
  private final Slots exponents;
  private final Conjunction sound;
  private final Slot sum;

  /** Moves the clock on by a step. */
  LeapProbabilities(Frame frame, Procedure code, Exits exits) {
    this.frame = frame;
    this.code = code;
    leap = Leap.next(frame, code);
    formulas = frame.lowering().hot(code, frame.state(), leap.middle());
    rates = new Rates(formulas, frame.method().stochastic());
    values = code.temporaries(frame.model().flowCount());
    exponents = code.temporaries(values.size());
    sound = new Conjunction(code);
    sum = code.temporary(code.constant(0));
    for (Equation group : frame.system().rates().groups()) {
      switch (Exits.kind(frame.model().flow(group.members().at(0)))) {
        case ONE -> {
          // A sole exit's chance needs no other rate, so where it is constant it is hoisted.
          group
              .where(exits::isSole)
              .ifPresent(
                  sole -> formulas.each(sole, () -> storeChance(sole.members(), hazard(sole))));
          group
              .where(j -> !exits.isSole(j))
              .ifPresent(shared -> store(shared, () -> hazard(shared)));
        }
        case SEVERAL ->
            formulas.each(
                group,
                () -> {
                  Real groups = groups(frame, code, group, frame.state());
                  storeChance(
                      group.members(), groups.greater(0).select(rate(group).over(groups), 0));
                });
        case NOBODY -> store(group, () -> rate(group).times(leap.length().get()));
      }
    }
    splitAmong(exits);
  }

  Slots values() {
    return values;
  }

  /** For a chance that is 1 - exp(-x), that x; NaN for the other chances. */
  Slots exponents() {
    return exponents;
  }

  /** When the step ends: never if no transition can have a rate, and NaN if one is invalid. */
  Real end() {
    Real total = code.get(sum);
    Real end = leap.end().get();
    return sound
        .holds()
        .and(total.atLeast(0))
        .and(total.less(Rates.LIMIT))
        .select(
            frame.isTimed() ? end : total.greater(0).select(end, Double.POSITIVE_INFINITY),
            Double.NaN);
  }

  /** How often transitions that take several could fire before their scarcest source runs out. */
  static Real groups(Frame frame, Procedure code, Equation transitions, Slots available) {
    Flow first = frame.model().flow(transitions.members().at(0));
    return IntStream.of(Exits.takenSources(first))
        .mapToObj(
            source -> {
              Real groups =
                  code.get(available, frame.model().sources(transitions, source))
                      .over(code.constant(first.taken(source)));
              return first.taken(source) == 1 || !frame.method().stochastic()
                  ? groups
                  : LaneMath.floor(groups);
            })
        .reduce(Real::min)
        .orElseThrow();
  }

  /** Turns the hazards of compartments with several exits into chances, from the last exit back. */
  private void splitAmong(Exits exits) {
    Slots fromHereOn = code.temporaries(values.size());
    int zero = code.temporary(code.constant(0)).index();
    int[] shared =
        IntStream.range(0, exits.compartments()).filter(i -> exits.count(i) > 1).toArray();
    IntArrayList own = new IntArrayList();
    IntArrayList later = new IntArrayList();
    for (int compartment : shared) {
      for (int i = exits.count(compartment) - 1; i >= 0; i--) {
        own.addInt(exits.exit(compartment, i));
        later.addInt(
            i == exits.count(compartment) - 1
                ? zero
                : fromHereOn.at(exits.exit(compartment, i + 1)));
      }
    }
    IntColumn exit = IntColumn.of(own.toIntArray());
    IntColumn after = IntColumn.of(later.toIntArray());
    code.each(
        own.size(),
        () -> {
          Real hazard = code.get(values, exit);
          Real rest = hazard.plus(code.get(after));
          code.set(fromHereOn, exit, rest);
          code.set(values, exit, Formulas.divide(hazard, rest));
          code.set(exponents, exit, code.constant(Double.NaN));
        });
    IntColumn first = IntColumn.tabulate(shared.length, i -> exits.exit(shared[i], 0));
    IntColumn last = IntColumn.tabulate(shared.length, i -> exits.last(shared[i]));
    code.each(shared.length, () -> storeChance(last, code.get(fromHereOn, first)));
  }

  private void store(Equation transitions, Supplier<Real> value) {
    formulas.each(transitions, () -> code.set(values, transitions.members(), value.get()));
  }

  private void storeChance(IntColumn transitions, Real hazard) {
    Real exponent = hazard.times(leap.length().get());
    code.set(exponents, transitions, exponent);
    code.set(values, transitions, LaneMath.oneMinusExpOfMinus(exponent));
  }

  private Real hazard(Equation exits) {
    IntColumn source =
        frame
            .model()
            .sources(exits, Exits.takenSources(frame.model().flow(exits.members().at(0)))[0]);
    return admit(rates.perHead(exits, source), formulas.count(source));
  }

  private Real rate(Equation transitions) {
    return admit(rates.guarded(transitions), code.constant(1));
  }

  /** Adds a rate to the check, and returns it made harmless: an invalid step is never committed. */
  private Real admit(Rates.Checked hazard, Real heads) {
    sound.require(hazard.sound());
    code.add(sum, hazard.value().times(heads));
    return hazard.value().atLeast(0).select(hazard.value().min(heads.constant(Rates.LIMIT)), 0);
  }
}
