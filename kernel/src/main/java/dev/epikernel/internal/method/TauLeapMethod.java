package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Binomial tau-leaping, which for flows between compartments is the chain binomial. In a step of
 * length h a compartment of n loses Bin(n, 1 - exp(-h × its exit rate per head)), split
 * multinomially among its exits. A transition that takes nobody is Poisson. One that takes several
 * is binomial on what its scarcest source has left. All rates are those at the step's start.
 *
 * <p>The method for large populations: its cost does not depend on their size. Counts never go
 * negative, and the error is of first order in h.
 */
final class TauLeapMethod implements Scheme {
  private final Frame frame;
  private final Graph graph;
  private final CountSampler sampler;
  private final Routine routine;

  /** The first pass works out the chances; each later one but the last asks for one draw. */
  private final List<Pass> passes = new ArrayList<>();

  /** What the open pass has yet to store. */
  private final Map<Slot, Real> held = new LinkedHashMap<>();

  TauLeapMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    graph = frame.graph;
    sampler = new CountSampler(graph, frame.randomSlot, compiler);
    Pass start = new Pass(graph);
    List<Real> counts = frame.commit(start);
    Chances chances = new Chances(frame, start, counts);
    Exits exits = Exits.of(frame);
    passes.add(start);

    // Joint transitions draw on what the single exits leave, so that needs keeping track of.
    Map<Integer, Slot> left = new TreeMap<>();
    exits
        .joint()
        .forEach(
            j ->
                Exits.taken(frame, j)
                    .forEach(
                        part ->
                            left.computeIfAbsent(
                                part.compartment(), key -> graph.slot(Pace.STEP))));
    left.forEach((compartment, slot) -> start.store(slot, counts.get(compartment)));
    Slot unassigned = graph.slot(Pace.STEP);

    exits
        .single()
        .forEach(
            (compartment, transitions) -> {
              List<Real> shares =
                  chances.ofLeaving(compartment, transitions).stream().map(this::carried).toList();
              Real leavers = binomial(graph.load(frame.state.get(compartment)), shares.get(0));
              if (left.containsKey(compartment)) {
                add(left.get(compartment), -1, leavers);
              }
              for (int i = 0; i < transitions.size() - 1; i++) {
                held.put(unassigned, leavers);
                Real takers = binomial(leavers, shares.get(i + 1));
                fire(transitions.get(i), takers);
                leavers = graph.load(unassigned).minus(takers);
              }
              fire(transitions.get(transitions.size() - 1), leavers);
            });
    for (int j : exits.joint()) {
      Real firings =
          binomial(
              chances.groups(j, compartment -> current(left.get(compartment))),
              carried(chances.ofJoint(j)));
      Exits.taken(frame, j)
          .forEach(part -> add(left.get(part.compartment()), part.count(), firings));
      fire(j, firings);
    }
    for (int j : exits.free()) {
      sampler.askPoisson(close(), carried(chances.expected(j).min(graph.constant(0x1p54))));
      fire(j, sampler.result());
    }

    start.store(frame.next, chances.end());
    finish();
    routine = compiler.hot(passes);
    passes.clear();
  }

  /** Carries a value from the first pass to a later one. */
  private Real carried(Real value) {
    return value.node().pace().slowerThan(Pace.STEP) ? value : passes.get(0).carry(value);
  }

  private Real binomial(Real n, Real p) {
    sampler.askBinomial(close(), n, p);
    return sampler.result();
  }

  private void fire(int transition, Real firings) {
    frame
        .changes(transition)
        .forEach(change -> add(frame.ahead.get(change.compartment()), change.count(), firings));
  }

  private void add(Slot slot, double multiple, Real firings) {
    held.put(slot, current(slot).plusTimes(multiple, firings));
  }

  private Real current(Slot slot) {
    return held.getOrDefault(slot, graph.load(slot));
  }

  private Pass close() {
    Pass pass = new Pass(graph);
    held.forEach(pass::store);
    held.clear();
    passes.add(pass);
    return pass;
  }

  private void finish() {
    Mask exact = graph.truth(true);
    for (int i = 0; i < frame.compartments(); i++) {
      exact = exact.and(graph.load(frame.state.get(i)).atMost(0x1p53));
    }
    frame.schedule(
        close(), graph.load(frame.time), exact.select(graph.load(frame.next), Double.NaN));
  }

  @Override
  public int stepCost() {
    return routine.size() + routine.entries() * sampler.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    int last = routine.entries() - 1;
    return new Stepper() {
      @Override
      public long step(int lanes, int width) {
        routine.run(0, block, lanes, width);
        for (int pass = 1; pass < last; pass++) {
          sampler.draw(block, lanes, width, routine.run(pass, block, lanes, width));
        }
        return routine.run(last, block, lanes, width);
      }

      @Override
      public void rehearse(int lanes, int width) {
        routine.runAll(block, lanes, width);
      }

      @Override
      public void explain(int lane) {
        diagnosis.checkCounts(lane);
        throw diagnosis.invalidRate(lane);
      }
    };
  }
}
