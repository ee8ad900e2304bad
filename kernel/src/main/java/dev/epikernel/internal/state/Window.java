package dev.epikernel.internal.state;

import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Ranges;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.Equations;

/**
 * The slots of a model that changes over time. A lane's hot code runs within a window, in which no
 * intervention is due and the bounds on its rates hold; whatever happens at the end is cold code.
 *
 * @param limit the first time that is not in the window
 * @param last the last time that is
 * @param held for each {@code when}, 1 if its condition held when it was last looked at
 * @param stopped 1 after a {@code stop}
 * @param waste under thinning: rejected candidates less a credit for accepted ones; infinite after
 *     a bad rate
 */
public record Window(
    Equations conditions, Slot from, Slot limit, Slot last, Slots held, Slot stopped, Slot waste) {
  Window(Graph graph, Equations conditions) {
    this(
        conditions,
        graph.slot(Pace.PARAMETER),
        graph.slot(Pace.PARAMETER),
        graph.slot(Pace.PARAMETER),
        graph.slots(conditions.size(), Pace.PARAMETER),
        graph.slot(Pace.STEP),
        graph.slot(Pace.STEP));
  }

  /** A time, kept within the window, so that a rate which jumps at its end is seen from before. */
  public Real inside(Real time) {
    return time.min(time.graph().load(last));
  }

  /** The ranges of formulas throughout the window. */
  public Ranges ranges(Formulas formulas) {
    return new Ranges(formulas, formulas.code().get(from), formulas.code().get(last));
  }

  /** In a loop over conditions, where one stays as it was throughout the window. */
  public Mask keeps(Equation condition, Ranges ranges) {
    return agrees(
        ranges.code(),
        condition,
        ranges.always(condition.formula()),
        ranges.ever(condition.formula()));
  }

  /** Where all conditions do. */
  public Mask keepsAll(Formulas formulas) {
    Ranges ranges = ranges(formulas);
    Conjunction all = new Conjunction(formulas.code());
    for (Equation condition : conditions.groups()) {
      ranges.each(
          condition.formula(), condition.rows(), () -> all.require(keeps(condition, ranges)));
    }
    return all.holds();
  }

  /** Where all conditions are as they were, at the formulas' own time. */
  public Mask unchanged(Formulas formulas) {
    Conjunction all = new Conjunction(formulas.code());
    for (Equation condition : conditions.groups()) {
      formulas.each(
          condition,
          () -> {
            Mask holds = formulas.holds(condition.formula());
            all.require(agrees(formulas.code(), condition, holds, holds));
          });
    }
    return all.holds();
  }

  private Mask agrees(Procedure code, Equation condition, Mask always, Mask ever) {
    Mask was = code.get(held, condition.members()).greater(0);
    return was.and(always).or(was.or(ever).not());
  }
}
