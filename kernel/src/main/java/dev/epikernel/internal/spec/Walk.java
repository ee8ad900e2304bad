package dev.epikernel.internal.spec;

import java.util.BitSet;

/** Visits the parts of formulas, and once each those of the lets that they need. */
public final class Walk {
  /** Takes a part and the number of its rows. */
  public interface Visitor {
    void visit(Formula part, int rows);
  }

  private final Equations lets;
  private final BitSet entered = new BitSet();

  public Walk(Equations lets) {
    this.lets = lets;
  }

  /** The groups of lets that were reached so far. */
  public BitSet entered() {
    return entered;
  }

  public void visit(Equations equations, Visitor visitor) {
    for (Equation equation : equations.groups()) {
      visit(equation.formula(), equation.rows(), visitor);
    }
  }

  public void visit(Formula formula, int rows, Visitor visitor) {
    visitor.visit(formula, rows);
    if (formula instanceof Formula.Total total) {
      visit(total.terms(), visitor);
    } else if (formula.operands().isEmpty()) {
      Inputs.lets(formula, let -> enter(let, visitor));
    }
    for (Formula operand : formula.operands()) {
      visit(operand, rows, visitor);
    }
  }

  private void enter(int let, Visitor visitor) {
    int group = lets.groupOf(let);
    if (!entered.get(group)) {
      entered.set(group);
      visit(lets.group(group).formula(), lets.group(group).rows(), visitor);
    }
  }
}
