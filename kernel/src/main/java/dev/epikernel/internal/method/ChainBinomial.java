package dev.epikernel.internal.method;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.lanes.MatrixProduct;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.Flow;
import dev.epikernel.internal.state.Frame;
import java.util.function.Supplier;
import org.agrona.collections.IntArrayList;

/**
 * One step of the chain binomial. In a step of length h a compartment of n loses Bin(n, 1 - exp(-h
 * × its exit rate per head)), split multinomially among its exits. A transition that takes several
 * is binomial on what its scarcest source has left. One that takes nobody is Poisson.
 */
final class ChainBinomial {
  /** Draws counts, or stands in for doing so. Either may start a new pass. */
  interface Sampler {
    Real binomial(Real trials, Real probability, Real exponent);

    Real poisson(Real mean);
  }

  private final Frame frame;
  private final Procedure code;
  private final Sampler sampler;
  private final Slots probabilities;
  private final Slots exponents;
  private final Slots firings;

  private ChainBinomial(Frame frame, Procedure code, Sampler sampler, LeapProbabilities leap) {
    this.frame = frame;
    this.code = code;
    this.sampler = sampler;
    probabilities = leap.values();
    exponents = leap.exponents();
    firings = code.temporaries(probabilities.size());
  }

  /** Commits the pending step and works out the next, whose end it returns. */
  static Supplier<Real> step(Frame frame, Procedure code, Sampler sampler) {
    frame.commit(code);
    Exits exits = new Exits(frame.model());
    LeapProbabilities probabilities = new LeapProbabilities(frame, code, exits);
    Supplier<Real> end = code.carry(frame.unlessTriggered(code, probabilities.end()));
    code.cut();
    ChainBinomial chain = new ChainBinomial(frame, code, sampler, probabilities);
    // All who leave are taken before any arrive, so that nobody moves twice in a step.
    chain.takeSingles(exits);
    for (Equation group : frame.system().rates().groups()) {
      switch (Exits.kind(frame.model().flow(group.members().at(0)))) {
        case SEVERAL -> chain.takeSeveral(group);
        case NOBODY ->
            code.each(
                group.rows(),
                () ->
                    code.set(
                        chain.firings,
                        group.members(),
                        sampler.poisson(code.get(chain.probabilities, group.members()))));
        case ONE -> {}
      }
    }
    IntColumn ahead = frame.ahead().indices();
    MatrixProduct.add(
        code, ahead, ahead, frame.stoichiometry().byVariable(change -> change > 0, chain.firings));
    return end;
  }

  /**
   * The leavers are drawn from the compartment for its last exit, and the other exits' from them.
   */
  private void takeSingles(Exits exits) {
    IntArrayList pools = new IntArrayList();
    IntArrayList takers = new IntArrayList();
    for (int compartment = 0; compartment < exits.compartments(); compartment++) {
      for (int draw = 0; draw < exits.count(compartment); draw++) {
        pools.addInt(
            draw == 0 ? frame.ahead().at(compartment) : firings.at(exits.last(compartment)));
        takers.addInt(draw == 0 ? exits.last(compartment) : exits.exit(compartment, draw - 1));
      }
    }
    IntColumn pool = IntColumn.of(pools.toIntArray());
    IntColumn transition = IntColumn.of(takers.toIntArray());
    code.each(
        pools.size(),
        () -> {
          Real taken =
              sampler.binomial(
                  code.get(pool),
                  code.get(probabilities, transition),
                  code.get(exponents, transition));
          code.set(pool, code.get(pool).minus(taken));
          code.set(firings, transition, taken);
        });
  }

  private void takeSeveral(Equation transitions) {
    Flow first = frame.model().flow(transitions.members().at(0));
    code.each(
        transitions.rows(),
        () -> {
          Real fired =
              sampler.binomial(
                  LeapProbabilities.groups(frame, code, transitions, frame.ahead()),
                  code.get(probabilities, transitions.members()),
                  code.get(exponents, transitions.members()));
          for (int source : Exits.takenSources(first)) {
            IntColumn from = frame.model().sources(transitions, source);
            code.set(
                frame.ahead(),
                from,
                code.get(frame.ahead(), from)
                    .plusTimes(-first.taken(source), fired)
                    .max(code.constant(0)));
          }
          code.set(firings, transitions.members(), fired);
        });
  }
}
