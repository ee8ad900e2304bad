package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Formulas;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The probabilities of one step of the chain binomial, from the state at its start. Tau-leaping
 * draws with them, and the mean-field method multiplies by them.
 */
final class Chances {
  private final Frame frame;
  private final Rates rates;
  private final List<Real> counts;
  private final Real length;
  private final Real end;
  private Mask sound;
  private Real sum;

  /** Moves the pass's clock on by a step. Rates that depend on the time are taken at its middle. */
  Chances(Frame frame, Pass step, List<Real> counts) {
    this.frame = frame;
    this.counts = counts;
    Frame.Leap leap = frame.leap(step);
    rates = new Rates(frame.formulas(counts, leap.middle()), frame.request.method().isStochastic());
    length = leap.length();
    end = leap.end();
    sound = frame.graph.truth(true);
    sum = frame.graph.constant(0);
  }

  /**
   * First the chance of leaving a compartment at all. Then, for each exit but the last, the chance
   * that a leaver who took none of the earlier exits takes this one.
   */
  List<Real> ofLeaving(int compartment, List<Integer> exits) {
    Real[] hazards = new Real[exits.size()];
    Real[] fromHereOn = new Real[exits.size() + 1];
    fromHereOn[exits.size()] = frame.graph.constant(0);
    for (int i = exits.size() - 1; i >= 0; i--) {
      Rates.Checked hazard =
          rates.perHead(frame.model.transitions().get(exits.get(i)), compartment);
      hazards[i] = admit(hazard, counts.get(compartment));
      fromHereOn[i] = hazards[i].plus(fromHereOn[i + 1]);
    }
    List<Real> chances =
        new ArrayList<>(List.of(LaneMath.oneMinusExpOfMinus(fromHereOn[0].times(length))));
    for (int i = 0; i < exits.size() - 1; i++) {
      chances.add(Formulas.divide(hazards[i], fromHereOn[i]));
    }
    return chances;
  }

  /** The chance that one of the groups which a joint transition could take is taken. */
  Real ofJoint(int transition) {
    Real groups = groups(transition, counts::get);
    Real hazard = groups.greater(0).select(rate(transition).over(groups), 0);
    return LaneMath.oneMinusExpOfMinus(hazard.times(length));
  }

  /** How often a joint transition could fire before its scarcest source runs out. */
  Real groups(int transition, IntFunction<Real> available) {
    return Exits.taken(frame, transition).stream()
        .map(
            part -> {
              Real groups =
                  available.apply(part.compartment()).over(frame.graph.constant(-part.count()));
              return part.count() == -1 || !frame.request.method().isStochastic()
                  ? groups
                  : LaneMath.floor(groups);
            })
        .reduce(Real::min)
        .orElseThrow();
  }

  /** The expected firings of a transition that uses up nothing. */
  Real expected(int transition) {
    return rate(transition).times(length);
  }

  /** When the step ends: never if no transition can have a rate, and NaN if one is invalid. */
  Real end() {
    Mask valid = sound.and(sum.atLeast(0)).and(sum.less(Rates.LIMIT));
    return frame.unlessTriggered(
        counts,
        valid.select(
            frame.timed ? end : sum.greater(0).select(end, Double.POSITIVE_INFINITY), Double.NaN));
  }

  private Real rate(int transition) {
    return admit(rates.guarded(frame.model.transitions().get(transition)), frame.graph.constant(1));
  }

  /** Adds a rate to the check, and returns it made harmless: an invalid step is never committed. */
  private Real admit(Rates.Checked hazard, Real heads) {
    sound = sound.and(hazard.sound());
    sum = sum.plus(hazard.value().times(heads));
    return hazard.value().atLeast(0).select(hazard.value().min(heads.constant(Rates.LIMIT)), 0);
  }
}
