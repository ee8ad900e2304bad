package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import dev.epikernel.internal.text.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Parses one line of a model. */
final class StatementParser {
  /** The words that start a statement, which like {@code t} cannot be declared. */
  static final List<String> WORDS =
      List.of("compartment", "infected", "parameter", "let", "until", "at", "when", "stop", "move");

  private final Tokens tokens;
  private final ExpressionParser expressions;

  StatementParser(String line, Place start) {
    tokens = new Tokens(line, start);
    expressions = new ExpressionParser(tokens);
  }

  /** The line's statements: none if it is blank, several if it declares several names. */
  List<Statement> statements() {
    if (tokens.atEnd()) {
      return List.of();
    }
    List<Statement> statements = tokens.contains("->") ? List.of(flow()) : worded();
    tokens.expectEnd();
    return statements;
  }

  private List<Statement> worded() {
    Token word = tokens.take();
    return switch (word.text()) {
      case "compartment" -> list(() -> declaration(Statement.Kind.COMPARTMENT));
      case "parameter" -> list(() -> declaration(Statement.Kind.PARAMETER));
      case "let" -> list(() -> declaration(Statement.Kind.LET));
      case "infected" -> list(() -> new Statement.Infected(expressions.name("a compartment")));
      case "until" -> List.of(new Statement.Until(expressions.expression(), word.place()));
      case "at", "when", "stop", "move" ->
          throw word.place().error("interventions ('" + word.text() + "') are not supported");
      default -> throw word.place().error(notAStatement(word));
    };
  }

  private String notAStatement(Token word) {
    if (tokens.contains("@")) {
      return "a transition needs an arrow, as in S -> I @ rate";
    }
    if (word.kind() == Token.Kind.NAME && tokens.peek().is("=")) {
      return "say what '" + word.text() + "' is: start the line with compartment, parameter or let";
    }
    return word.describe()
        + " does not start a statement"
        + Spelling.suggestion(word.text(), WORDS);
  }

  private <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    do {
      items.add(item.get());
    } while (tokens.accept(","));
    return items;
  }

  private Statement declaration(Statement.Kind kind) {
    Syntax.Name name = expressions.name("the name of a " + kind.word());
    if (kind == Statement.Kind.COMPARTMENT && (tokens.atEnd() || tokens.peek().is(","))) {
      return new Statement.Declare(kind, name, new Syntax.Literal(0));
    }
    tokens.expect("=");
    return new Statement.Declare(kind, name, expressions.expression());
  }

  private Statement flow() {
    Place place = tokens.peek().place();
    Optional<Syntax.Name> name = Optional.empty();
    if (tokens.contains(":")) {
      name = Optional.of(expressions.name("the transition's name"));
      tokens.expect(":");
    }
    List<Statement.Part> sources = side();
    tokens.expect("->");
    List<Statement.Part> targets = side();
    if (!tokens.accept("@")) {
      throw tokens.expected("'@' and the transition's rate");
    }
    if (sources.isEmpty() && targets.isEmpty()) {
      throw place.error("a transition needs a source or a target");
    }
    return new Statement.Flow(name, sources, targets, expressions.expression(), place);
  }

  private List<Statement.Part> side() {
    List<Statement.Part> parts = new ArrayList<>();
    if (tokens.peek().is("->") || tokens.peek().is("@") || tokens.atEnd()) {
      return parts;
    }
    do {
      Place place = tokens.peek().place();
      double count = 1;
      if (tokens.peek().kind() == Token.Kind.NUMBER) {
        count = expressions.number();
        tokens.accept("*");
      }
      if (count < 1 || count > 0x1p53 || count != Math.rint(count)) {
        throw place.error(
            "a count in a transition must be a whole number from 1 to 2^53; for nobody, leave the side empty");
      }
      parts.add(new Statement.Part(count, expressions.name("a compartment")));
    } while (tokens.accept("+"));
    return parts;
  }
}
