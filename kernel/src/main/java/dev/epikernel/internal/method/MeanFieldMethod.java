package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.model.Transition;
import java.util.Arrays;
import java.util.List;

/**
 * The chain binomial of {@link TauLeapMethod} with each draw replaced by its mean. It is the
 * deterministic model that belongs to that chain, and tends to the differential equations as the
 * step shrinks. For those themselves, RK4 is far more accurate.
 */
final class MeanFieldMethod implements Scheme {
  private final Frame frame;
  private final Routine routine;

  /** The individuals who were there at the step's start and have not left. */
  private final Real[] staying;

  private final Real[] arriving;

  MeanFieldMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Graph graph = frame.graph;
    Pass step = new Pass(graph);
    List<Real> counts = frame.commit(step);
    Chances chances = new Chances(frame, step, counts);
    Exits exits = Exits.of(frame);
    staying = counts.toArray(Real[]::new);
    arriving = new Real[counts.size()];
    Arrays.fill(arriving, graph.constant(0));

    exits
        .single()
        .forEach(
            (compartment, transitions) -> {
              List<Real> shares = chances.ofLeaving(compartment, transitions);
              Real leavers = counts.get(compartment).times(shares.get(0));
              staying[compartment] = staying[compartment].minus(leavers);
              for (int i = 0; i < transitions.size(); i++) {
                Real takers = i + 1 < shares.size() ? leavers.times(shares.get(i + 1)) : leavers;
                deliver(transitions.get(i), takers);
                leavers = leavers.minus(takers);
              }
            });
    for (int j : exits.joint()) {
      Real firings =
          chances.groups(j, compartment -> staying[compartment]).times(chances.ofJoint(j));
      for (Transition.Part part : Exits.taken(frame, j)) {
        staying[part.compartment()] =
            staying[part.compartment()].plusTimes(part.count(), firings).max(graph.constant(0));
      }
      deliver(j, firings);
    }
    exits.free().forEach(j -> deliver(j, chances.expected(j)));

    for (int i = 0; i < staying.length; i++) {
      step.store(frame.ahead.get(i), LaneMath.withoutSubnormals(staying[i].plus(arriving[i])));
    }
    frame.schedule(step, graph.load(frame.next), chances.end());
    routine = compiler.hot(List.of(step));
  }

  private void deliver(int transition, Real firings) {
    for (Transition.Part change : frame.changes(transition)) {
      if (change.count() > 0) {
        arriving[change.compartment()] =
            arriving[change.compartment()].plusTimes(change.count(), firings);
      }
    }
  }

  @Override
  public int stepCost() {
    return routine.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    return Stepper.of(
        routine,
        block,
        lane -> {
          throw diagnosis.invalidRate(lane);
        });
  }
}
