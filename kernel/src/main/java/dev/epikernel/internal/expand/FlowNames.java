package dev.epikernel.internal.expand;

import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Statement;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Names each unnamed transition for its two sides, so that adding others does not rename it. */
final class FlowNames {
  private final Set<String> taken = new HashSet<>();
  private final Map<String, Integer> uses = new HashMap<>();

  private FlowNames(List<Statement> statements) {
    Statement.all(statements, Statement.Declare.class)
        .forEach(line -> taken.add(line.name().text()));
    Statement.all(statements, Statement.Flow.class).forEach(flow -> taken.add(flow.name().text()));
  }

  static List<Statement> filledIn(List<Statement> statements) {
    FlowNames names = new FlowNames(statements);
    return statements.stream()
        .map(
            statement ->
                statement instanceof Statement.Flow flow
                        && Families.base(flow.name().text()).isEmpty()
                    ? flow.with(
                        flow.name().renamed(names.generate(flow)),
                        flow.sources(),
                        flow.targets(),
                        flow.rate())
                    : statement)
        .toList();
  }

  private String generate(Statement.Flow flow) {
    String from = side(flow.sources());
    String to = side(flow.targets());
    String stem = from.isEmpty() ? "to_" + to : to.isEmpty() ? "from_" + from : from + "_to_" + to;
    String stratum = flow.name().text();
    while (true) {
      int use = uses.merge(stem + stratum, 1, Integer::sum);
      String name = (use == 1 ? stem : stem + "_" + use) + stratum;
      if (taken.add(name)) {
        return name;
      }
    }
  }

  private static String side(List<Statement.Part> parts) {
    return parts.size() == 1
        ? Families.base(parts.get(0).compartment().text())
        : parts.stream()
            .map(part -> Families.base(part.compartment().text()))
            .distinct()
            .limit(4)
            .collect(Collectors.joining("_"));
  }
}
