package dev.epikernel.internal.rates;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.EquationSystem;
import java.util.function.Supplier;

/** What all the procedures of one program share when they lower its equations. */
public final class Lowering {
  private final Definition model;
  private final EquationSystem system;
  private final Graph graph;
  private final Slots parameters;
  private final LetSlots.Three shared;
  private final Procedure prelude;
  private final Formulas fixed;

  public Lowering(Definition model, EquationSystem system, Graph graph) {
    this.model = model;
    this.system = system;
    this.graph = graph;
    parameters = graph.slots(model.parameters().size(), Pace.PARAMETER);
    shared = LetSlots.Three.of(graph, system.lets(), Pace.STEP);
    prelude = procedure();
    fixed =
        new Formulas(
            this,
            prelude,
            parameters.upTo(0),
            () -> graph.constant(0),
            LetSlots.Three.of(graph, system.lets(), Pace.PARAMETER),
            false);
  }

  public Definition model() {
    return model;
  }

  public EquationSystem system() {
    return system;
  }

  public Slots parameters() {
    return parameters;
  }

  public Procedure procedure() {
    return new Procedure(graph, system.isUnrolled());
  }

  /**
   * Formulas for the stepping loop, which take lets of parameters alone from the {@link #prelude}.
   */
  public Formulas hot(Procedure code, Slots counts, Supplier<Real> time) {
    return new Formulas(this, code, counts, time, shared, true);
  }

  /** Formulas that work everything out, for when a parameter may just have changed. */
  public Formulas cold(Procedure code, Slots counts, Supplier<Real> time) {
    return new Formulas(this, code, counts, time, shared, false);
  }

  /** What must run whenever a parameter has changed, before hot code does. */
  public Procedure prelude() {
    return prelude;
  }

  Formulas fixed() {
    return fixed;
  }
}
