package dev.epikernel.internal.method;

import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.spec.Walk;

/**
 * Chooses between the direct method, whose time an event grows with the size of the model, and
 * rejection, whose time hardly does. It looks at the model alone, so that a seed gives the same
 * paths everywhere.
 */
public final class ExactMethod {
  public static final Traits TRAITS = new Traits("exact", Traits.Timing.EVENTS, true, false);

  /** Where the two take about as long; docs/performance.md has the measurements. */
  private static final int CROSSOVER = 200;

  /** What choosing and firing a transition costs, in operations of a formula. */
  private static final int PER_TRANSITION = 4;

  private ExactMethod() {}

  public static Algorithm suiting(Definition model) {
    long[] operations = {model.compartments().size() + (long) PER_TRANSITION * model.flowCount()};
    new Walk(model.lets().values()).visit(model.rates(), (part, rows) -> operations[0] += rows);
    return operations[0] <= CROSSOVER ? DirectMethod.ALGORITHM : RejectionMethod.ALGORITHM;
  }
}
