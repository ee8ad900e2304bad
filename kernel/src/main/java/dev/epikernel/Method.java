package dev.epikernel;

import dev.epikernel.internal.method.Algorithm;
import dev.epikernel.internal.method.DirectMethod;
import dev.epikernel.internal.method.DiscreteTimeMethod;
import dev.epikernel.internal.method.MeanFieldMethod;
import dev.epikernel.internal.method.NextReactionMethod;
import dev.epikernel.internal.method.RungeKuttaMethod;
import dev.epikernel.internal.method.TauLeapMethod;
import dev.epikernel.internal.spec.Traits;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The simulation methods. Each runs every model. */
public enum Method {
  /** Gillespie's direct method: exact, and the fastest exact method for small models. */
  DIRECT(DirectMethod.ALGORITHM),
  /** Gibson and Bruck's next-reaction method: exact, and the one for large sparse models. */
  NEXT_REACTION(NextReactionMethod.ALGORITHM),
  /** Binomial tau-leaping, or the chain binomial: a fixed step, for large populations. */
  TAU_LEAP(TauLeapMethod.ALGORITHM),
  /** The discrete-time chain with at most one transition a step. */
  DTMC(DiscreteTimeMethod.ALGORITHM),
  /** The classical Runge-Kutta method on the model's differential equations. */
  RK4(RungeKuttaMethod.ALGORITHM),
  /** The chain binomial with each draw replaced by its mean. */
  MEAN_FIELD(MeanFieldMethod.ALGORITHM);

  @SuppressWarnings("ImmutableEnumChecker") // Its function is a constructor.
  final Algorithm algorithm;

  Method(Algorithm algorithm) {
    this.algorithm = algorithm;
  }

  Traits traits() {
    return algorithm.traits();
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

  /** Whether time moves in steps of a fixed length, and not from event to event. */
  public boolean isStepped() {
    return traits().isStepped();
  }
}
