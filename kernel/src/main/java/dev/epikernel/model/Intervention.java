package dev.epikernel.model;

import java.io.Serializable;
import java.util.List;
import java.util.Set;

/**
 * Changes to parameters or compartments, and what sets them off.
 *
 * @param trigger when they are made
 * @param actions what is done, in order; all their expressions are evaluated first
 */
public record Intervention(Trigger trigger, List<Action> actions) implements Serializable {
  /** Copies the actions. */
  public Intervention {
    actions = List.copyOf(actions);
  }

  /** What sets an intervention off. */
  public sealed interface Trigger extends Serializable {
    /** The time, or the condition. */
    Expression expression();

    /** The finer points of a condition; none for a time. */
    default Set<Option> options() {
      return Set.of();
    }
  }

  /** Once, at a time since the start that is an expression of parameters. */
  public record At(Expression expression) implements Trigger {}

  /**
   * At a first time, and then once a period; both are expressions of parameters. Times before the
   * start are passed over.
   */
  public record Every(Expression expression, Expression period) implements Trigger {}

  /** Each time that a condition turns true. */
  public record When(Expression expression, Set<Option> options) implements Trigger {
    /** Copies the options. */
    public When {
      options = Set.copyOf(options);
    }
  }

  /** A delay after each time that a condition turns true. The delay is worked out at that time. */
  public record After(Expression expression, Set<Option> options, Expression delay)
      implements Trigger {
    /** Copies the options. */
    public After {
      options = Set.copyOf(options);
    }
  }

  /** The finer points of a {@link When} or an {@link After}. */
  public enum Option {
    /** A condition that holds from the start has not turned true. */
    NOT_INITIALLY,
    /** Values are worked out when it turns true, before the others that are due have applied. */
    EARLY_VALUES,
    /** It is dropped if the condition turns false before its turn comes. */
    WHILE_TRUE
  }

  /** One change. */
  public sealed interface Action extends Serializable {}

  /** Sets the parameter at a position in the model's list. */
  public record SetParameter(int parameter, Expression value) implements Action {}

  /** Sets the compartment at a position in the model's list. */
  public record SetCount(int compartment, Expression value) implements Action {}

  /** Moves each individual of one compartment to another with a probability. */
  public record Move(Expression share, int from, int to) implements Action {}

  /** Ends the replicate, which keeps its state. */
  public record Stop() implements Action {}
}
