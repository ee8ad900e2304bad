package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;

/** Parses dimensions, tables of numbers, series and stages. */
final class StructureParser {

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
    if (tokens.peek().kind() == Token.Kind.STRING) {
      Syntax.Table table = table(0, false);
      if (table.columns().values().isEmpty()) {
        throw tokens.expected("'column' and the name of the column of labels");
      }
      return new Statement.DimensionFile(name, table, tokens.accept("cyclic"));
    }
    List<String> labels;
    if (tokens.peek().kind() == Token.Kind.NUMBER) {
      int first = expressions.whole("the first number", 0, 1_000_000_000);
      if (!tokens.accept("..")) {
        throw tokens
            .peek()
            .place()
            .error(
                "expected a range such as 1..18; other labels that start with a digit go in backquotes, as in `0-4`, `5+`");
      }
      labels =
          IntStream.rangeClosed(
                  first,
                  expressions.whole(
                      "the last number", first, first + Statement.Dimension.MOST_LABELS - 1))
              .mapToObj(Integer::toString)
              .toList();
    } else {
      labels =
          tokens.list(
              () ->
                  tokens
                      .label(
                          "a label, which may be any text in backquotes, or a range such as 1..18")
                      .text());
    }
    if (Set.copyOf(labels).size() < labels.size()) {
      throw name.place().error("'" + name.text() + "' has a label twice");
    }
    return new Statement.Dimension(name, labels, tokens.accept("cyclic"));
  }

  /** A table, or else an expression. */
  Syntax value(Syntax.Name name) {
    return tokens.peek().kind() == Token.Kind.STRING || tokens.peek().is("[")
        ? table(name.indices().size(), false)
        : expressions.expression();
  }

  Statement data() {
    Syntax.Name name = expressions.name("a name");
    tokens.expect("=");
    return new Statement.Data(name, table(name.indices().size(), false));
  }

  Statement series() {
    Syntax.Name name = expressions.name("the name of a series");
    tokens.expect("=");
    Syntax.Table table = table(name.indices().size(), true);
    if (table.columns().labels().size() != name.indices().size()) {
      throw table
          .place()
          .error(
              "a series by stratum needs a long table, with 'by' and a column of labels for each index");
    }
    boolean interpolated = tokens.accept("interpolated");
    if (!interpolated && !tokens.accept("held")) {
      throw tokens.expected("'held' or 'interpolated'");
    }
    OptionalDouble period = OptionalDouble.empty();
    if (tokens.accept("repeat")) {
      Place place = tokens.peek().place();
      period = OptionalDouble.of(expressions.number());
      if (period.getAsDouble() == 0) {
        throw place.error("the period must be above 0");
      }
    }
    return new Statement.Series(name, table, interpolated, period);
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

  private Syntax.Table table(int indices, boolean timed) {
    Place place = tokens.peek().place();
    if (tokens.accept("[")) {
      List<Syntax> numbers = tokens.list(expressions::literal);
      tokens.expect("]");
      return new Syntax.Table(Optional.empty(), Syntax.Columns.NONE, numbers, place);
    }
    if (tokens.peek().kind() != Token.Kind.STRING) {
      throw tokens.expected("a file's name in quotes, or numbers in brackets");
    }
    try {
      Path file = folder.resolve(tokens.take().text());
      return new Syntax.Table(Optional.of(file), columns(indices, timed), List.of(), place);
    } catch (InvalidPathException e) {
      throw place.error("this is no file name: " + e.getReason());
    }
  }

  /**
   * The clauses after a file's name, in any order. A comma after the last index's column starts the
   * next declaration.
   */
  private Syntax.Columns columns(int indices, boolean timed) {
    List<String> labels = new ArrayList<>();
    String time = "";
    String values = "";
    while (true) {
      if (values.isEmpty() && tokens.accept("column")) {
        values = column();
      } else if (timed && time.isEmpty() && tokens.accept("time")) {
        time = column();
      } else if (indices > 0 && labels.isEmpty() && tokens.accept("by")) {
        do {
          labels.add(column());
        } while (labels.size() < indices && tokens.accept(","));
        if (tokens.peek().is(",") && tokens.peek(2).is("column")) {
          throw tokens.peek().place().error("'by' names more columns than there are indices");
        }
      } else {
        return new Syntax.Columns(List.copyOf(labels), time, values);
      }
    }
  }

  private String column() {
    if (tokens.atEnd() || tokens.peek().kind() == Token.Kind.SYMBOL) {
      throw tokens.expected("a column's name or number");
    }
    return tokens.take().text();
  }
}
