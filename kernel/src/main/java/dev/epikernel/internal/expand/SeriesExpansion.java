package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rewrites a time series as a let over parameters that interventions set at each of its times. */
final class SeriesExpansion {
  private SeriesExpansion() {}

  static List<Statement> of(Statement.Series series, double[] points) {
    Syntax.Name name = series.name();
    List<Syntax.Name> parts =
        (series.interpolated() ? Stream.of("_level", "_slope", "_since") : Stream.of("_level"))
            .map(part -> name.renamed(name.text() + part))
            .toList();
    List<Statement> statements = new ArrayList<>();
    // Before the first time the first value holds, and after the last the last.
    double[] first = {points[1], 0, 0};
    for (int i = 0; i < points.length; i += 2) {
      double[] piece = {
        points[i + 1],
        i + 2 < points.length ? (points[i + 3] - points[i + 1]) / (points[i + 2] - points[i]) : 0,
        points[i]
      };
      if (points[i] <= 0) {
        first = piece;
      } else if (series.interpolated() || (i > 0 && points[i + 1] != points[i - 1])) {
        statements.add(
            Statement.Rule.at(
                new Syntax.Literal(points[i]),
                IntStream.range(0, parts.size())
                    .<Statement.Action>mapToObj(
                        part ->
                            new Statement.Assign(parts.get(part), new Syntax.Literal(piece[part])))
                    .toList()));
      }
    }
    for (int part = 0; part < parts.size(); part++) {
      statements.add(
          new Statement.Declare(
              Statement.Kind.PARAMETER, parts.get(part), new Syntax.Literal(first[part])));
    }
    statements.add(
        new Statement.Declare(
            Statement.Kind.LET,
            name,
            series.interpolated() ? line(parts, name.place()) : parts.get(0)));
    return statements;
  }

  private static Syntax line(List<Syntax.Name> parts, Place place) {
    Syntax elapsed =
        new Syntax.Sum(
            List.of(
                new Syntax.Name(Syntax.Name.TIME, place),
                new Syntax.Apply(Operator.NEGATE, List.of(parts.get(2)), place)));
    return new Syntax.Sum(
        List.of(
            parts.get(0),
            new Syntax.Apply(Operator.MULTIPLY, List.of(parts.get(1), elapsed), place)));
  }
}
