package dev.epikernel.internal.syntax;

import dev.epikernel.ModelException;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Builds a definition from statements that may come in any order. */
final class Resolver {
  private final List<Statement> statements;
  private final Symbols symbols;
  private final Binder binder;

  Resolver(List<Statement> statements) {
    this.statements = statements;
    symbols = new Symbols(all(Statement.Declare.class));
    binder = new Binder(symbols);
  }

  Definition definition() {
    List<Declaration> compartments =
        declarations(Statement.Kind.COMPARTMENT, value -> binder.fixed(value, "an initial value"));
    List<Declaration> parameters =
        declarations(Statement.Kind.PARAMETER, value -> binder.fixed(value, "a parameter"));
    List<Declaration> lets = declarations(Statement.Kind.LET, binder::let);
    List<Transition> transitions = transitions();
    if (compartments.isEmpty()) {
      throw new ModelException(
          "the model has no compartment; declare one, as in: compartment S = 99, I = 1");
    }
    List<Integer> infected =
        all(Statement.Infected.class).stream()
            .map(line -> symbols.compartment(line.compartment()))
            .distinct()
            .toList();
    return new Definition(compartments, parameters, lets, transitions, infected, horizon());
  }

  private <T extends Statement> List<T> all(Class<T> type) {
    return statements.stream().filter(type::isInstance).map(type::cast).toList();
  }

  private List<Declaration> declarations(Statement.Kind kind, Function<Syntax, Expression> bind) {
    return symbols.of(kind).stream()
        .map(line -> new Declaration(line.name().text(), bind.apply(line.value())))
        .toList();
  }

  private Optional<Expression> horizon() {
    List<Statement.Until> lines = all(Statement.Until.class);
    if (lines.size() > 1) {
      throw lines.get(1).place().error("'until' is already given, at " + lines.get(0).place());
    }
    return lines.stream().findFirst().map(line -> binder.fixed(line.time(), "'until'"));
  }

  private List<Transition> transitions() {
    List<Statement.Flow> flows = all(Statement.Flow.class);
    Map<String, Place> taken = new HashMap<>();
    for (Statement.Flow flow : flows) {
      flow.name()
          .ifPresent(
              name -> {
                Place earlier = taken.putIfAbsent(name.text(), name.place());
                if (earlier != null) {
                  throw name.place()
                      .error(
                          "a transition named '"
                              + name.text()
                              + "' is already declared, at "
                              + earlier);
                }
              });
    }
    Map<String, Integer> uses = new HashMap<>();
    List<Transition> transitions = new ArrayList<>();
    for (Statement.Flow flow : flows) {
      String name =
          flow.name()
              .map(Syntax.Name::text)
              .orElseGet(() -> generatedName(flow, taken.keySet(), uses));
      taken.putIfAbsent(name, flow.place());
      transitions.add(
          new Transition(
              name, side(flow.sources()), side(flow.targets()), binder.any(flow.rate())));
    }
    return transitions;
  }

  /** Named for its two sides, so that adding other transitions does not rename it. */
  private String generatedName(Statement.Flow flow, Set<String> taken, Map<String, Integer> uses) {
    String from = sideName(flow.sources());
    String to = sideName(flow.targets());
    String stem = from.isEmpty() ? "to_" + to : to.isEmpty() ? "from_" + from : from + "_to_" + to;
    while (true) {
      int use = uses.merge(stem, 1, Integer::sum);
      String name = use == 1 ? stem : stem + "_" + use;
      if (!taken.contains(name) && !symbols.isDeclared(name)) {
        return name;
      }
    }
  }

  private static String sideName(List<Statement.Part> parts) {
    return parts.stream()
        .map(part -> part.compartment().text())
        .distinct()
        .limit(4)
        .collect(Collectors.joining("_"));
  }

  private List<Transition.Part> side(List<Statement.Part> parts) {
    Map<Integer, Double> counts = new LinkedHashMap<>();
    parts.forEach(
        part -> counts.merge(symbols.compartment(part.compartment()), part.count(), Double::sum));
    return counts.entrySet().stream()
        .map(entry -> new Transition.Part(entry.getKey(), entry.getValue()))
        .toList();
  }
}
