package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Parses dimensions, tables of numbers, series and stages. */
final class StructureParser {
  private static final int MOST_LABELS = 100_000;
  private static final int MOST_STAGES = 200;

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final Path folder;

  /** Files are looked for from {@code folder}. */
  StructureParser(Tokens tokens, ExpressionParser expressions, Path folder) {
    this.tokens = tokens;
    this.expressions = expressions;
    this.folder = folder;
  }

  Statement dimension() {
    Syntax.Name name = expressions.plainName("the name of a dimension");
    tokens.expect("=");
    List<String> labels;
    if (tokens.peek().kind() == Token.Kind.NUMBER) {
      int first = expressions.whole("the first number", 0, 1_000_000_000);
      if (!tokens.accept("..")) {
        throw tokens.expected("a range such as 1..18");
      }
      labels =
          IntStream.rangeClosed(
                  first, expressions.whole("the last number", first, first + MOST_LABELS - 1))
              .mapToObj(Integer::toString)
              .toList();
    } else {
      labels = tokens.list(() -> tokens.name("a label, or a range such as 1..18").text());
    }
    if (Set.copyOf(labels).size() < labels.size()) {
      throw name.place().error("'" + name.text() + "' has a label twice");
    }
    return new Statement.Dimension(name, labels, tokens.accept("cyclic"));
  }

  /** A table, or else an expression. */
  Syntax value() {
    return tokens.peek().kind() == Token.Kind.STRING || tokens.peek().is("[")
        ? table()
        : expressions.expression();
  }

  Statement data() {
    Syntax.Name name = expressions.name("a name");
    tokens.expect("=");
    return new Statement.Data(name, table());
  }

  Statement series() {
    Syntax.Name name = expressions.plainName("the name of a series");
    tokens.expect("=");
    Syntax.Table table = table();
    boolean interpolated = tokens.accept("interpolated");
    if (!interpolated && !tokens.accept("held")) {
      throw tokens.expected("'held' or 'interpolated'");
    }
    return new Statement.Series(name, table, interpolated);
  }

  Statement stages() {
    Syntax.Name name = expressions.plainName("a compartment");
    tokens.expect("=");
    int count = expressions.whole("the number of stages", 1, MOST_STAGES);
    return new Statement.Stages(
        name,
        count,
        tokens.accept("by") ? tokens.list(() -> expressions.plainName("a transition")) : List.of());
  }

  private Syntax.Table table() {
    Place place = tokens.peek().place();
    if (tokens.accept("[")) {
      List<Double> numbers =
          tokens.list(() -> (tokens.accept("-") ? -1 : 1) * expressions.number());
      tokens.expect("]");
      return new Syntax.Table(Optional.empty(), "", numbers, place);
    }
    if (tokens.peek().kind() != Token.Kind.STRING) {
      throw tokens.expected("a file's name in quotes, or numbers in brackets");
    }
    try {
      Path file = folder.resolve(tokens.take().text());
      if (tokens.accept("column") && tokens.atEnd()) {
        throw tokens.expected("a column's name or number");
      }
      return new Syntax.Table(
          Optional.of(file),
          tokens.peek(-1).is("column") ? tokens.take().text() : "",
          List.of(),
          place);
    } catch (InvalidPathException e) {
      throw place.error("this is no file name: " + e.getReason());
    }
  }
}
