package dev.epikernel.internal.syntax;

import dev.epikernel.model.Intervention;
import dev.epikernel.model.Operator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Parses the rest of a line that starts with at, when or stop. */
final class RuleParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;

  RuleParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  Statement rule(Token word) {
    if (word.is("stop")) {
      tokens.expect("when");
      return new Statement.Rule(
          Statement.Timing.WHEN,
          expressions.expression(),
          Optional.empty(),
          Set.of(),
          List.of(new Statement.Stop()));
    }
    Syntax trigger = expressions.expression();
    if (word.is("at")
        && trigger instanceof Syntax.Apply sign
        && sign.operator() == Operator.NEGATE
        && sign.operands().get(0) instanceof Syntax.Literal time
        && time.value() > 0) {
      throw sign.place().error("the time of an 'at' must be 0 or more");
    }
    if (word.is("at") && tokens.peek().is(",")) {
      throw tokens
          .peek()
          .place()
          .error(
              "an 'at' takes one time, with a point for decimals and no comma; for several times, write an 'at' line for each");
    }
    Set<Intervention.Option> options = EnumSet.noneOf(Intervention.Option.class);
    Optional<Syntax> delay = Optional.empty();
    while (word.is("when") && tokens.accept(",")) {
      if (delay.isEmpty() && tokens.accept("after")) {
        delay = Optional.of(expressions.expression());
      } else {
        options.add(option());
      }
    }
    tokens.expect(":");
    return new Statement.Rule(
        word.is("at") ? Statement.Timing.AT : Statement.Timing.WHEN,
        trigger,
        delay,
        options,
        tokens.list(this::action));
  }

  private Intervention.Option option() {
    for (Intervention.Option option : Intervention.Option.values()) {
      if (option
          .name()
          .toLowerCase(Locale.ROOT)
          .equals(tokens.peek().text() + "_" + tokens.peek(1).text())) {
        tokens.take();
        tokens.take();
        return option;
      }
    }
    throw tokens.expected("'after', 'not initially', 'early values' or 'while true'");
  }

  private Statement.Action action() {
    if (tokens.accept("stop")) {
      return new Statement.Stop();
    }
    if (tokens.accept("move")) {
      Syntax share = expressions.expression();
      tokens.expect("of");
      Syntax.Name from = expressions.name("a compartment");
      tokens.expect("to");
      return new Statement.Move(share, from, expressions.name("a compartment"));
    }
    Syntax.Name target = expressions.name("a parameter or compartment to set, 'move' or 'stop'");
    tokens.expect("=");
    return new Statement.Assign(target, expressions.expression());
  }
}
