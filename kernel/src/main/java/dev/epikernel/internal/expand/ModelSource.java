package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Lexer;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.StatementParser;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Origin;
import dev.epikernel.internal.text.Place;
import dev.epikernel.internal.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Gathers statements, from a file or from builder calls, and turns them into a definition. */
public final class ModelSource {
  private final List<Statement> statements = new ArrayList<>();
  private final List<String> files = new ArrayList<>();
  private final Set<String> initials = new HashSet<>();
  private long tokens;

  /**
   * Adds every line of a text; {@code source} names it in errors and may be empty. Its tables are
   * looked for from {@code folder}.
   */
  public void addText(String text, String source, Path folder) {
    if (text.length() > TextFile.MAX_BYTES) {
      throw new ModelException(
          "the model is larger than the limit of " + (TextFile.MAX_BYTES >> 20) + " MB");
    }
    int number = 0;
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
      add(lines.next(), new Place(source, ++number, 1), folder);
    }
  }

  /** Adds one statement, which errors quote since it has no line number. */
  public void addStatement(String line) {
    add(
        line,
        new Place(
            "in \"" + (line.length() > 200 ? line.substring(0, 200) + "..." : line) + "\"", 0, 1),
        Path.of(""));
  }

  private void add(String line, Place place, Path folder) {
    StatementParser parser = new StatementParser(line, place, folder);
    tokens += parser.tokenCount();
    if (tokens > Lexer.MOST_TOKENS) {
      throw place.error(Lexer.TOO_MANY);
    }
    statements.addAll(parser.statements());
    initials.addAll(parser.initials());
  }

  /** A checked model, and what it was made from. */
  public record Resolved(Definition definition, Provenance provenance) {}

  /** Names a file that the statements were read from. */
  public void addFile(Path file) {
    files.add(file.toString());
  }

  /** Reads the tables, looks up every name and checks the whole. */
  public Resolved resolve() {
    Origin origin = origin();
    Tables tables = new Tables(origin);
    List<Statement> own =
        statements.stream().flatMap(statement -> prepared(statement, tables)).toList();
    Map<String, Double> starts = new HashMap<>();
    // Series go first, so that the model's own interventions at their times see the new value.
    List<Statement> all = new ArrayList<>();
    for (Statement.Series series : Statement.all(statements, Statement.Series.class)) {
      tables
          .points(series.table(), dimensionsOf(series.name(), own))
          .forEach(
              (labels, points) -> {
                starts.merge(
                    series.name().text(),
                    series.period().isPresent() ? 0 : origin.elapsed(points[0]),
                    Math::min);
                all.addAll(SeriesExpansion.of(series, labels, points, origin));
              });
    }
    int seriesRules = Statement.all(all, Statement.Rule.class).size();
    all.addAll(own);
    Definition definition =
        new Resolver(StageExpansion.of(FlowNames.filledIn(StrataExpansion.of(all, tables))), origin)
            .definition();
    return new Resolved(
        definition,
        new Provenance(
            Stream.concat(files.stream(), tables.files().stream()).toList(),
            tables.notes(),
            Map.copyOf(starts),
            seriesRules));
  }

  private Origin origin() {
    List<Statement.Start> lines = Statement.all(statements, Statement.Start.class);
    if (lines.size() > 1) {
      throw lines.get(1).place().error("'start' is already given, at " + lines.get(0).place());
    }
    return lines.isEmpty()
        ? Origin.ZERO
        : lines.get(0).time() instanceof Syntax.Date date
            ? new Origin(0, date.day())
            : new Origin(((Syntax.Literal) lines.get(0).time()).value() + 0.0, null);
  }

  /**
   * Reads a dimension's labels, and gives an initial value that formulas read a parameter of its
   * own.
   */
  private Stream<Statement> prepared(Statement statement, Tables tables) {
    if (statement instanceof Statement.Declare line
        && line.kind() == Statement.Kind.COMPARTMENT
        && initials.contains(line.name().text())) {
      Syntax.Name initial =
          new Syntax.Name(
              Families.initial(line.name().text()), line.name().indices(), line.name().place());
      return Stream.of(
          new Statement.Declare(Statement.Kind.PARAMETER, initial, line.value()),
          new Statement.Declare(line.kind(), line.name(), initial));
    }
    return Stream.of(
        statement instanceof Statement.DimensionFile listed
            ? new Statement.Dimension(listed.name(), tables.labels(listed.table()), listed.cyclic())
            : statement);
  }

  private static List<Statement.Dimension> dimensionsOf(
      Syntax.Name name, List<Statement> statements) {
    Strata strata = new Strata();
    Statement.all(statements, Statement.Dimension.class).forEach(strata::add);
    return name.indices().stream()
        .map(index -> strata.axis(new Syntax.Name(index.word(), index.place())).dimension())
        .toList();
  }
}
