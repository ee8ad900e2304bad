package dev.epikernel.internal.compile;

import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.model.Expression;
import java.util.ArrayList;
import java.util.List;

/** The passes that run outside the stepping loop. */
public final class Setup {
  private Setup() {}

  /** Gives each parameter whose slot holds NaN the value of its expression. */
  public static Pass parameters(Frame frame) {
    Pass pass = new Pass(frame.graph);
    List<Real> values = new ArrayList<>();
    Formulas formulas = new Formulas(frame, values, List.of(), frame.graph.constant(0));
    for (Slot slot : frame.parameters) {
      Real given = frame.graph.load(slot);
      values.add(
          given
              .isNaN()
              .select(formulas.value(frame.model.parameters().get(values.size()).value()), given));
      pass.store(slot, values.get(values.size() - 1));
    }
    return pass;
  }

  /** Gives each compartment whose slot holds NaN its initial value. */
  public static Pass initialState(Frame frame) {
    Pass pass = new Pass(frame.graph);
    Formulas formulas = frame.formulas(List.of());
    for (int i = 0; i < frame.compartments(); i++) {
      Real given = frame.graph.load(frame.state.get(i));
      pass.store(
          frame.state.get(i),
          given.isNaN().select(formulas.value(frame.model.compartments().get(i).value()), given));
    }
    return pass;
  }

  /** Computes the recorded lets. */
  public static Pass observation(Frame frame) {
    Pass pass = new Pass(frame.graph);
    Formulas formulas = frame.formulas(frame.load(frame.shown), frame.graph.load(frame.shownAt));
    for (int i = 0; i < frame.observed.size(); i++) {
      pass.store(
          frame.observed.get(i), formulas.value(new Expression.Let(frame.request.lets().get(i))));
    }
    return pass;
  }
}
