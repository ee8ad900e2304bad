package dev.epikernel.internal.integration;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.state.Frame;
import java.util.Arrays;

/** A model's differential equations for code outside the stepping loop, one lane at a time. */
public final class PointRates {
  private final SparseMatrix changes;
  private final Slots point;
  private final Slot moment;
  private final Slots flows;
  private final Slot signature;
  private final Routine routine;

  public PointRates(Frame frame, Switches switches, LaneCompiler compiler) {
    changes = frame.stoichiometry().changes();
    point = frame.graph().slots(frame.state().size(), Pace.STEP);
    moment = frame.graph().slot(Pace.STEP);
    flows = frame.graph().slots(changes.rows(), Pace.STEP);
    signature = frame.graph().slot(Pace.STEP);
    Procedure code = frame.procedure();
    Formulas formulas = frame.lowering().hot(code, point, () -> frame.inside(code.get(moment)));
    Rates rates = new Rates(formulas, false);
    for (Equation rate : frame.system().rates().groups()) {
      formulas.each(
          rate, () -> code.set(flows, rate.members(), rates.product(rate.formula()).value()));
    }
    code.set(signature, switches.signature(formulas));
    routine = compiler.hot(code);
  }

  int variables() {
    return point.size();
  }

  int transitions() {
    return flows.size();
  }

  /** Fills in the rates at a state and time, and returns the {@link Switches#signature} there. */
  double evaluate(Block block, int lane, double[] state, double time, double[] rates) {
    block.write(point, lane, state);
    block.set(moment, lane, time);
    routine.runLane(0, block, lane);
    block.read(flows, lane, rates);
    return block.get(signature, lane);
  }

  void slopes(double[] rates, double[] to) {
    Arrays.fill(to, 0);
    for (int j = 0; j < rates.length; j++) {
      for (int entry = changes.start(j); entry < changes.end(j); entry++) {
        to[changes.column(entry)] += changes.weight(entry) * rates[j];
      }
    }
  }

  /** What flows into and out of each variable, added up without signs. */
  void grossFlows(double[] rates, double[] to) {
    Arrays.fill(to, 0);
    for (int j = 0; j < rates.length; j++) {
      for (int entry = changes.start(j); entry < changes.end(j); entry++) {
        to[changes.column(entry)] += Math.abs(changes.weight(entry) * rates[j]);
      }
    }
  }

  /** Sets {@code to} to where these rates lead in a length of time. */
  void move(double[] from, double[] rates, double length, double[] to) {
    slopes(rates, to);
    for (int i = 0; i < to.length; i++) {
      to[i] = from[i] + length * to[i];
    }
  }
}
