package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.internal.text.Origin;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rewrites a time series as a let over parameters that interventions set at each of its times. */
final class SeriesExpansion {
  private final Statement.Series series;
  private final Syntax.Name name;
  private final Origin origin;
  private final List<Syntax.Name> parts;

  /**
   * Times and values in turn. Of a series that repeats, one period, closed by the first point of
   * the next.
   */
  private final double[] points;

  private SeriesExpansion(
      Statement.Series series, List<String> labels, double[] given, Origin origin) {
    this.series = series;
    this.origin = origin;
    List<Syntax.Index> indices =
        labels.stream().map(label -> new Syntax.Index(label, 0, series.name().place())).toList();
    name = new Syntax.Name(series.name().text(), indices, series.name().place());
    parts =
        (series.interpolated() ? Stream.of("_level", "_slope", "_since") : Stream.of("_level"))
            .map(part -> new Syntax.Name(name.text() + part, indices, name.place()))
            .toList();
    points = series.period().isPresent() ? closed(given, series.period().getAsDouble()) : given;
  }

  /** The statements of one stratum. */
  static List<Statement> of(
      Statement.Series series, List<String> labels, double[] points, Origin origin) {
    return new SeriesExpansion(series, labels, points, origin).statements();
  }

  private double[] closed(double[] given, double period) {
    double span = given[given.length - 2] - given[0];
    if (span > period) {
      throw name.place()
          .error(
              "the series spans "
                  + Numbers.brief(span)
                  + ", which is more than its period of "
                  + Numbers.brief(period));
    }
    return span == period
        ? given
        : DoubleStream.concat(DoubleStream.of(given), DoubleStream.of(given[0] + period, given[1]))
            .toArray();
  }

  private List<Statement> statements() {
    List<Statement> statements = new ArrayList<>();
    double period = series.period().orElse(Double.NaN);
    // Before the first time the first value holds, and after the last the last.
    double[] first = {points[1], 0, Double.NEGATIVE_INFINITY};
    for (int i = 0; i < points.length - (series.period().isPresent() ? 2 : 0); i += 2) {
      double slope =
          i + 2 < points.length ? (points[i + 3] - points[i + 1]) / (points[i + 2] - points[i]) : 0;
      double time = points[i];
      if (series.period().isPresent()) {
        // The last time at which this point came, up to the start.
        time = Numbers.sum(time, -period * Math.ceil(origin.elapsed(time) / period));
        Syntax next = new Syntax.Literal(Numbers.sum(time, period));
        statements.add(
            new Statement.Rule(
                Statement.Timing.EVERY,
                name.place(),
                next,
                Optional.of(new Syntax.Literal(period)),
                Set.of(),
                assignments(
                    points[i + 1], slope, new Syntax.Name(Syntax.Name.TIME, name.place()))));
      }
      if (time <= origin.time()) {
        first = time > first[2] ? new double[] {points[i + 1], slope, time} : first;
      } else if (series.interpolated() || (i > 0 && points[i + 1] != points[i - 1])) {
        statements.add(
            Statement.Rule.at(
                name.place(),
                new Syntax.Literal(time),
                assignments(points[i + 1], slope, new Syntax.Literal(time))));
      }
    }
    for (int part = 0; part < parts.size(); part++) {
      statements.add(
          new Statement.Declare(
              Statement.Kind.PARAMETER,
              parts.get(part),
              new Syntax.Literal(Double.isFinite(first[part]) ? first[part] : 0)));
    }
    statements.add(
        new Statement.Declare(
            Statement.Kind.LET, name, series.interpolated() ? line() : parts.get(0)));
    return statements;
  }

  private List<Statement.Action> assignments(double level, double slope, Syntax since) {
    List<Syntax> values = List.of(new Syntax.Literal(level), new Syntax.Literal(slope), since);
    return IntStream.range(0, parts.size())
        .<Statement.Action>mapToObj(part -> new Statement.Assign(parts.get(part), values.get(part)))
        .toList();
  }

  private Syntax line() {
    Place place = name.place();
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
