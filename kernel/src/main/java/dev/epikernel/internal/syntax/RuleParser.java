package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Intervention;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Parses the rest of a line that starts with at, every, when or stop. */
final class RuleParser {
  private final Tokens tokens;
  private final Place place;
  private final ExpressionParser expressions;

  RuleParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    place = tokens.peek().place();
    this.expressions = expressions;
  }

  List<Statement> rules(Token word) {
    if (word.is("stop")) {
      tokens.expect("when");
      return List.of(
          new Statement.Rule(
              Statement.Timing.WHEN,
              place,
              expressions.expression(),
              Optional.empty(),
              Set.of(),
              List.of(new Statement.Stop())));
    }
    return word.is("at") ? at() : List.of(word.is("every") ? every(word) : when());
  }

  private List<Statement> at() {
    List<Syntax> times =
        tokens.list(
            () -> {
              Syntax time = expressions.expression();
              if (tokens.isDecimalComma(0)
                  && !isRising(tokens.peek(-1).text(), tokens.peek(1).text())) {
                throw tokens
                    .peek()
                    .place()
                    .error(
                        "this may be one time or several: write a point for decimals, no separator of thousands, and a blank after each comma between times");
              }
              return time;
            });
    List<Statement.Action> actions = actions();
    return times.stream().<Statement>map(time -> Statement.Rule.at(place, time, actions)).toList();
  }

  /**
   * 30,60 is two times; 30,5 and 2,5 may have a decimal comma, and 1,000 a separator of thousands.
   */
  private static boolean isRising(String first, String second) {
    return second.length() > 1
        && !second.startsWith("0")
        && first.length() > 1
        && !(first.length() < 3 && second.length() == 3 && second.endsWith("00"))
        && Double.parseDouble(first) < Double.parseDouble(second);
  }

  private Statement every(Token word) {
    Syntax period = expressions.expression();
    Syntax first =
        tokens.accept("from")
            ? expressions.expression()
            : new Syntax.Sum(List.of(new Syntax.Name(Syntax.Name.START, word.place()), period));
    return new Statement.Rule(
        Statement.Timing.EVERY, place, first, Optional.of(period), Set.of(), actions());
  }

  private List<Statement.Action> actions() {
    tokens.expect(":");
    return tokens.list(this::action);
  }

  private Statement when() {
    Syntax trigger = expressions.expression();
    Set<Intervention.Option> options = EnumSet.noneOf(Intervention.Option.class);
    Optional<Syntax> delay = Optional.empty();
    while (tokens.accept(",")) {
      if (delay.isEmpty() && tokens.accept("after")) {
        delay = Optional.of(expressions.expression());
      } else {
        options.add(option());
      }
    }
    return new Statement.Rule(Statement.Timing.WHEN, place, trigger, delay, options, actions());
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
