package dev.epikernel;

import dev.epikernel.internal.method.Algorithm;
import dev.epikernel.internal.method.DirectMethod;
import dev.epikernel.internal.method.DiscreteTimeMethod;
import dev.epikernel.internal.method.DormandPrinceMethod;
import dev.epikernel.internal.method.ExactMethod;
import dev.epikernel.internal.method.MeanFieldMethod;
import dev.epikernel.internal.method.NextReactionMethod;
import dev.epikernel.internal.method.RejectionMethod;
import dev.epikernel.internal.method.RungeKuttaMethod;
import dev.epikernel.internal.method.TauLeapMethod;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Traits;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The simulation methods. Each runs every model. */
public enum Method {
  /** Gillespie's direct method: exact, and the fastest exact method for small models. */
  DIRECT(DirectMethod.ALGORITHM),
  /** Gibson and Bruck's next-reaction method: exact, and for sparse models. */
  NEXT_REACTION(NextReactionMethod.ALGORITHM),
  /** Binomial tau-leaping, or the chain binomial: a fixed step, for large populations. */
  TAU_LEAP(TauLeapMethod.ALGORITHM),
  /** The discrete-time chain with at most one transition a step. */
  DTMC(DiscreteTimeMethod.ALGORITHM),
  /** The classical Runge-Kutta method on the model's differential equations. */
  RK4(RungeKuttaMethod.ALGORITHM),
  /** The chain binomial with each draw replaced by its mean. */
  MEAN_FIELD(MeanFieldMethod.ALGORITHM),
  /**
   * Rejection by bounds on the rates (RSSA): exact, and the fastest exact method for all but small
   * models.
   */
  REJECTION(RejectionMethod.ALGORITHM),
  /**
   * {@link #DIRECT} or {@link #REJECTION}, whichever {@link #suiting suits} the model. The default.
   */
  EXACT(ExactMethod.TRAITS, ExactMethod::suiting),
  /** The differential equations with error control, stiff ones too. */
  ODE(DormandPrinceMethod.ALGORITHM);

  @SuppressWarnings("ImmutableEnumChecker") // A record of a name and flags.
  private final Traits traits;

  @SuppressWarnings("ImmutableEnumChecker") // It keeps no state.
  private final Function<Definition, Algorithm> choice;

  Method(Algorithm algorithm) {
    this(algorithm.traits(), model -> algorithm);
  }

  Method(Traits traits, Function<Definition, Algorithm> choice) {
    this.traits = traits;
    this.choice = choice;
  }

  Traits traits() {
    return traits;
  }

  Algorithm algorithm(Model model) {
    return choice.apply(model.definition);
  }

  /**
   * The method that runs a model when this one is asked for: itself, unless it is {@link #EXACT}.
   */
  public Method suiting(Model model) {
    return named(algorithm(model).traits().label());
  }

  /** Whether replicates run side by side in SIMD lanes, and not one a thread. */
  public boolean usesLanes() {
    return !traits.sequential();
  }

  /** The method that the command line spells this way. */
  public static Method named(String label) {
    for (Method method : values()) {
      if (method.label().equals(label)) {
        return method;
      }
    }
    throw new ModelException(
        "unknown method '"
            + label
            + "'; the methods are "
            + Stream.of(values()).map(Method::label).collect(Collectors.joining(", ")));
  }

  /** The spelling on the command line. */
  public String label() {
    return traits().label();
  }

  /** Whether replicates differ by chance, and counts are whole numbers. */
  public boolean isStochastic() {
    return traits().stochastic();
  }

  /** Whether it chooses its own steps, to meet a tolerance. */
  public boolean hasTolerance() {
    return traits.adapts();
  }

  /**
   * Whether time moves in steps of a fixed length, and not from event to event or by a tolerance.
   */
  public boolean isStepped() {
    return traits().isStepped();
  }
}
