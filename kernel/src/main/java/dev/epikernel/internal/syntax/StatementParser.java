package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import dev.epikernel.internal.text.Spelling;
import dev.epikernel.model.Distribution;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Parses one line of a model. */
public final class StatementParser {
  /** The words that start a statement, which like {@code t} cannot be declared. */
  static final List<String> WORDS =
      List.of("compartment", "infected", "parameter", "let", "until", "at", "when", "stop", "move");

  private final Tokens tokens;
  private final ExpressionParser expressions;

  private final StructureParser structure;

  public StatementParser(String line, Place start, Path folder) {
    tokens = new Tokens(line, start);
    expressions = new ExpressionParser(tokens);
    structure = new StructureParser(tokens, expressions, folder);
  }

  /** The compartments that the line names in {@code initial}. */
  public Set<String> initials() {
    return expressions.initials;
  }

  public int tokenCount() {
    return tokens.size();
  }

  /** The line's statements: none if it is blank, several if it declares several names. */
  public List<Statement> statements() {
    if (tokens.atEnd()) {
      return List.of();
    }
    List<Statement> statements =
        tokens.contains("->") || tokens.contains("<->") ? List.of(flow()) : worded();
    tokens.expectEnd();
    return statements;
  }

  private List<Statement> worded() {
    Token word = tokens.take();
    return switch (word.kind() == Token.Kind.NAME && !tokens.peek().is("=") ? word.text() : "") {
      case "compartment" -> tokens.list(() -> declaration(Statement.Kind.COMPARTMENT));
      case "parameter" -> tokens.list(() -> declaration(Statement.Kind.PARAMETER));
      case "let" -> tokens.list(() -> declaration(Statement.Kind.LET));
      case "infected" ->
          tokens.list(() -> new Statement.Infected(expressions.name("a compartment")));
      case "until" -> List.of(new Statement.Until(expressions.expression(), word.place()));
      case "at", "when", "stop", "every" -> new RuleParser(tokens, expressions).rules(word);
      case "start" -> List.of(new Statement.Start(expressions.literal(), word.place()));
      case "observe" ->
          tokens.list(() -> new Statement.Observed(distributed("the name of a column of data")));
      case "prior" -> tokens.list(() -> new Statement.Uncertain(distributed("a parameter")));
      case "move" ->
          throw word.place()
              .error("a move needs a time or a condition, as in: at 60: move 0.4 of S to V");
      case "record" ->
          tokens.list(() -> new Statement.Recorded(expressions.name("a name to record")));
      case "dimension" -> List.of(structure.dimension());
      case "data" -> tokens.list(structure::data);
      case "series" -> List.of(structure.series());
      case "stages" -> List.of(structure.stages());
      case "allow" -> {
        tokens.expect("negative");
        yield List.of(new Statement.AllowNegative());
      }
      default -> throw word.place().error(notAStatement(word));
    };
  }

  private String notAStatement(Token word) {
    if (tokens.contains("@")) {
      return "a transition needs an arrow, as in S -> I @ rate";
    }
    if (word.kind() == Token.Kind.NAME && tokens.peek().is("=") && !WORDS.contains(word.text())) {
      return "say what '" + word.text() + "' is: start the line with compartment, parameter or let";
    }
    if (WORDS.contains(word.text())) {
      return "'" + word.text() + "' is written without '=', as in: until 100";
    }
    return word.describe()
        + " does not start a statement"
        + Spelling.suggestion(
            word.text(),
            Stream.concat(
                    WORDS.stream(),
                    Stream.of(
                        "dimension",
                        "data",
                        "series",
                        "stages",
                        "start",
                        "every",
                        "prior",
                        "observe"))
                .toList());
  }

  private Statement declaration(Statement.Kind kind) {
    if (WORDS.stream().anyMatch(tokens.peek()::is)) {
      throw tokens
          .peek()
          .place()
          .error(tokens.peek().describe() + " is reserved; choose another name");
    }
    Syntax.Name name = expressions.name("the name of a " + kind.word());
    if (kind == Statement.Kind.COMPARTMENT && (tokens.atEnd() || tokens.peek().is(","))) {
      return new Statement.Declare(kind, name, new Syntax.Literal(0));
    }
    tokens.expect("=");
    return new Statement.Declare(kind, name, structure.value(name));
  }

  private Statement.Distributed distributed(String what) {
    Syntax.Name name = expressions.name(what);
    tokens.expect("~");
    Token word = tokens.name("a distribution");
    for (Distribution distribution : Distribution.values()) {
      if (word.is(distribution.symbol())) {
        return new Statement.Distributed(
            name,
            distribution,
            expressions.arguments(word, distribution.arity(), distribution.signature()));
      }
    }
    throw word.place()
        .error(
            "unknown distribution '"
                + word.text()
                + "'; the distributions are "
                + Stream.of(Distribution.values())
                    .map(Distribution::signature)
                    .collect(Collectors.joining(", ")));
  }

  private Statement flow() {
    Place place = tokens.peek().place();
    Syntax.Name name = new Syntax.Name("", place);
    if (tokens.contains(":")) {
      name = expressions.name("the transition's name");
      tokens.expect(":");
    }
    List<Statement.Part> sources = side();
    boolean reversible = tokens.accept("<->");
    if (!reversible) {
      tokens.expect("->");
    }
    List<Statement.Part> targets = side();
    if (!tokens.accept("@")) {
      throw tokens.expected("'@' and the transition's rate");
    }
    if (sources.isEmpty() && targets.isEmpty()) {
      throw place.error("a transition needs a source or a target");
    }
    return new Statement.Flow(
        name,
        sources,
        targets,
        expressions.expression(),
        reversible,
        tokens.accept("for") ? tokens.list(expressions::loop) : List.of());
  }

  private List<Statement.Part> side() {
    List<Statement.Part> parts = new ArrayList<>();
    if (tokens.peek().is("->")
        || tokens.peek().is("<->")
        || tokens.peek().is("@")
        || tokens.atEnd()) {
      return parts;
    }
    do {
      Place place = tokens.peek().place();
      double count = 1;
      if (tokens.peek().kind() == Token.Kind.NUMBER) {
        count = expressions.number();
        tokens.accept("*");
      }
      if (count == 0 || count > 0x1p53) {
        throw place.error(
            "a count in a transition must be above 0 and at most 2^53; for nobody, leave the side empty");
      }
      parts.add(new Statement.Part(count, expressions.name("a compartment")));
    } while (tokens.accept("+"));
    return parts;
  }
}
