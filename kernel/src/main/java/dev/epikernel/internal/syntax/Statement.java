package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Distribution;
import dev.epikernel.model.Intervention;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.UnaryOperator;

/** One declaration or rule as it was written. */
public sealed interface Statement {
  /** The kinds of thing that a name can stand for in an expression. */
  enum Kind {
    COMPARTMENT,
    PARAMETER,
    LET;

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static <T extends Statement> List<T> all(List<Statement> statements, Class<T> type) {
    return statements.stream().filter(type::isInstance).map(type::cast).toList();
  }

  record Declare(Kind kind, Syntax.Name name, Syntax value) implements Statement {}

  record Infected(Syntax.Name compartment) implements Statement {}

  record Until(Syntax time, Place place) implements Statement {}

  record Recorded(Syntax.Name variable) implements Statement {}

  record AllowNegative() implements Statement {}

  record Dimension(Syntax.Name name, List<String> labels, boolean cyclic) implements Statement {
    public static final int MOST_LABELS = 100_000;
  }

  /** A dimension whose labels are yet to be read from a file. */
  record DimensionFile(Syntax.Name name, Syntax.Table table, boolean cyclic) implements Statement {}

  record Data(Syntax.Name name, Syntax value) implements Statement {}

  record Series(Syntax.Name name, Syntax.Table table, boolean interpolated, OptionalDouble period)
      implements Statement {}

  /** A number or a date. */
  record Start(Syntax time, Place place) implements Statement {}

  /** A name with the distribution that it follows. */
  record Distributed(Syntax.Name name, Distribution distribution, List<Syntax> arguments) {
    public Distributed with(Syntax.Name other, UnaryOperator<Syntax> change) {
      return new Distributed(other, distribution, arguments.stream().map(change).toList());
    }
  }

  record Uncertain(Distributed prior) implements Statement {}

  record Observed(Distributed report) implements Statement {}

  /** {@code exits} names the transitions that wait for the last stage; all do if it is empty. */
  record Stages(Syntax.Name compartment, int count, List<Syntax.Name> exits) implements Statement {}

  record Part(double count, Syntax.Name compartment) {}

  /** A transition. Until it has been given one, an unnamed one has a name without a base. */
  record Flow(
      Syntax.Name name,
      List<Part> sources,
      List<Part> targets,
      Syntax rate,
      boolean reversible,
      List<Syntax.Loop> loops)
      implements Statement {
    public Flow with(
        Syntax.Name otherName, List<Part> otherSources, List<Part> otherTargets, Syntax otherRate) {
      return new Flow(otherName, otherSources, otherTargets, otherRate, reversible, List.of());
    }
  }

  /** How the trigger of a rule is meant. */
  enum Timing {
    AT,
    WHEN,
    EVERY
  }

  /**
   * An intervention. {@code interval} is the delay of a {@code when}, if it has one, or the period
   * of an {@code every}, whose trigger is its first time.
   */
  record Rule(
      Timing timing,
      Place place,
      Syntax trigger,
      Optional<Syntax> interval,
      Set<Intervention.Option> options,
      List<Action> actions)
      implements Statement {
    public static Rule at(Place place, Syntax time, List<Action> actions) {
      return new Rule(Timing.AT, place, time, Optional.empty(), Set.of(), actions);
    }

    public Rule with(UnaryOperator<Syntax> change, List<Action> otherActions) {
      return new Rule(
          timing, place, change.apply(trigger), interval.map(change), options, otherActions);
    }
  }

  sealed interface Action {}

  record Assign(Syntax.Name target, Syntax value) implements Action {}

  record Move(Syntax share, Syntax.Name from, Syntax.Name to) implements Action {}

  record Stop() implements Action {}
}
