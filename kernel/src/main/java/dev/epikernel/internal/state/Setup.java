package dev.epikernel.internal.state;

import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.Equations;

/** The procedures that start a replicate. */
public final class Setup {
  private Setup() {}

  /** Gives each parameter whose slot holds NaN the value of its expression. */
  public static Procedure parameters(Frame frame) {
    return unlessGiven(frame, frame.system().parameters(), frame.parameters());
  }

  /** Gives each compartment whose slot holds NaN its initial value. */
  public static Procedure initialState(Frame frame) {
    return unlessGiven(frame, frame.system().initial(), frame.state());
  }

  private static Procedure unlessGiven(Frame frame, Equations equations, Slots slots) {
    Procedure code = frame.procedure();
    Formulas formulas = frame.shownFormulas(code);
    for (Equation equation : equations.groups()) {
      formulas.each(
          equation,
          () -> {
            Real given = code.get(slots, equation.members());
            code.set(
                slots,
                equation.members(),
                given.isNaN().select(formulas.value(equation.formula()), given));
          });
    }
    return code;
  }
}
