package dev.epikernel.internal.expand;

import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.model.Distribution;
import dev.epikernel.model.Observation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Rewrites the arguments of observations as lets, in which a transition is a parameter that holds
 * its firings.
 */
final class ObservationExpansion {
  private static final Set<Distribution> OBSERVABLE =
      EnumSet.of(
          Distribution.POISSON,
          Distribution.BINOMIAL,
          Distribution.NEGBIN,
          Distribution.NORMAL,
          Distribution.LOGNORMAL);

  /** An observation with the lets of its arguments, and the transitions that those name. */
  private record Written(
      Statement.Distributed line, List<Syntax.Name> lets, Set<String> transitions) {}

  private final Map<String, Written> written = new LinkedHashMap<>();
  private final Map<String, List<Integer>> flows = new HashMap<>();
  private final Map<String, Statement.Declare> added = new LinkedHashMap<>();

  ObservationExpansion(List<Statement> statements, List<Statement.Declare> declarations) {
    List<Statement.Observed> lines = Statement.all(statements, Statement.Observed.class);
    if (lines.isEmpty()) {
      return;
    }
    List<String> names =
        Statement.all(statements, Statement.Flow.class).stream()
            .map(flow -> flow.name().text())
            .toList();
    flows.putAll(Families.of(names));
    IntStream.range(0, names.size()).forEach(j -> flows.put(names.get(j), List.of(j)));
    declarations.forEach(declared -> flows.remove(declared.name().text()));
    lines.forEach(line -> add(line.report()));
  }

  private void add(Statement.Distributed line) {
    Syntax.Name name = line.name();
    if (!OBSERVABLE.contains(line.distribution())) {
      throw name.place()
          .error(
              "an observation is poisson, binomial, negbin, normal or lognormal, not "
                  + line.distribution().symbol());
    }
    Written own = new Written(line, new ArrayList<>(), new LinkedHashSet<>());
    if (written.put(name.text(), own) != null) {
      throw name.place().error("'" + name.text() + "' is observed already");
    }
    for (Syntax argument : line.arguments()) {
      Syntax.Name let =
          name.renamed(
              "argument"
                  + (own.lets().size() + 1)
                  + "("
                  + Families.base(name.text())
                  + ")"
                  + Families.stratum(name.text()));
      own.lets().add(let);
      added.put(
          let.text(),
          new Statement.Declare(Statement.Kind.LET, let, withFirings(argument, own.transitions())));
    }
  }

  private Syntax withFirings(Syntax syntax, Set<String> found) {
    if (syntax instanceof Syntax.Name name && flows.containsKey(name.text())) {
      Syntax.Name parameter = name.renamed(Families.firings(name.text()));
      found.add(name.text());
      added.put(
          parameter.text(),
          new Statement.Declare(Statement.Kind.PARAMETER, parameter, new Syntax.Literal(0)));
      return parameter;
    }
    List<Syntax> parts = syntax.parts().stream().map(part -> withFirings(part, found)).toList();
    return syntax instanceof Syntax.Apply apply
        ? new Syntax.Apply(apply.operator(), parts, apply.place())
        : syntax instanceof Syntax.Sum ? new Syntax.Sum(parts) : syntax;
  }

  Collection<Statement.Declare> declarations() {
    return added.values();
  }

  List<Observation> resolved(Symbols symbols) {
    return written.values().stream()
        .map(
            own ->
                new Observation(
                    own.line().name().text(),
                    own.line().distribution(),
                    own.lets().stream().map(symbols::position).toList(),
                    own.transitions().stream()
                        .map(
                            name ->
                                new Observation.Firings(
                                    symbols.position(added.get(Families.firings(name)).name()),
                                    flows.get(name)))
                        .toList()))
        .toList();
  }
}
