package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Origin;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Prior;
import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds a definition from statements without strata or stages, which may come in any order. */
final class Resolver {
  private final List<Statement> statements;
  private final Map<String, List<Integer>> families;
  private final Symbols symbols;
  private final Binder binder;
  private final Origin origin;
  private final ObservationExpansion observations;

  Resolver(List<Statement> statements, Origin origin) {
    this.origin = origin;
    this.statements = statements;
    List<Statement.Declare> declarations = new ArrayList<>(all(Statement.Declare.class));
    List<Syntax.Name> compartments =
        declarations.stream()
            .filter(line -> line.kind() == Statement.Kind.COMPARTMENT)
            .map(Statement.Declare::name)
            .toList();
    families = Families.of(compartments.stream().map(Syntax.Name::text).toList());
    families.forEach(
        (family, members) ->
            declarations.add(
                new Statement.Declare(
                    Statement.Kind.LET,
                    compartments.get(members.get(0)).renamed(family),
                    new Syntax.Sum(members.stream().<Syntax>map(compartments::get).toList()))));
    observations = new ObservationExpansion(statements, declarations);
    declarations.addAll(observations.declarations());
    symbols = new Symbols(declarations);
    binder = new Binder(symbols, origin);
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
            .map(Statement.Infected::compartment)
            .flatMap(
                name ->
                    families.containsKey(name.text())
                        ? families.get(name.text()).stream()
                        : Stream.of(compartment(name)))
            .distinct()
            .toList();
    return new Definition(
        new Definition.Flat(compartments, parameters, lets, transitions),
        new Definition.Directives(
            all(Statement.Rule.class).stream().map(this::intervention).toList(),
            infected,
            recorded(compartments, transitions),
            horizon().stream().toList(),
            !all(Statement.AllowNegative.class).isEmpty()
                || transitions.stream().anyMatch(Transition::reversible),
            origin,
            priors(parameters),
            observations.resolved(symbols)));
  }

  private <T extends Statement> List<T> all(Class<T> type) {
    return Statement.all(statements, type);
  }

  private List<Declaration> declarations(Statement.Kind kind, Function<Syntax, Expression> bind) {
    return symbols.of(kind).stream()
        .map(line -> new Declaration(line.name().text(), bind.apply(line.value())))
        .toList();
  }

  private List<String> recorded(List<Declaration> compartments, List<Transition> transitions) {
    List<Syntax.Name> given =
        all(Statement.Recorded.class).stream().map(Statement.Recorded::variable).toList();
    if (given.isEmpty()) {
      return compartments.stream()
          .map(compartment -> Families.withoutStage(compartment.name()))
          .distinct()
          .toList();
    }
    Set<String> flows =
        Stream.concat(
                transitions.stream().map(Transition::name),
                all(Statement.Observed.class).stream().map(line -> line.report().name().text()))
            .flatMap(name -> Stream.of(name, Families.base(name)))
            .collect(Collectors.toSet());
    given.stream().filter(name -> !flows.contains(name.text())).forEach(symbols::kind);
    return given.stream().map(Syntax.Name::text).distinct().toList();
  }

  /** Each comes after those that its arguments read, directly or through other parameters. */
  private List<Prior> priors(List<Declaration> parameters) {
    Map<Integer, Statement.Distributed> lines = new LinkedHashMap<>();
    for (Statement.Uncertain line : all(Statement.Uncertain.class)) {
      Syntax.Name name = line.prior().name();
      if (symbols.kind(name) != Statement.Kind.PARAMETER) {
        throw name.place()
            .error(
                "'"
                    + name.text()
                    + "' is a "
                    + symbols.kind(name).word()
                    + ", but only a parameter can have a prior");
      }
      if (lines.put(symbols.position(name), line.prior()) != null) {
        throw name.place().error("'" + name.text() + "' has a prior already");
      }
    }
    Map<Integer, Prior> ordered = new LinkedHashMap<>();
    Set<Integer> entered = new HashSet<>();
    lines.keySet().forEach(parameter -> addPrior(parameter, lines, parameters, entered, ordered));
    return List.copyOf(ordered.values());
  }

  private void addPrior(
      int parameter,
      Map<Integer, Statement.Distributed> lines,
      List<Declaration> parameters,
      Set<Integer> entered,
      Map<Integer, Prior> ordered) {
    Statement.Distributed line = lines.get(parameter);
    if (ordered.containsKey(parameter)) {
      return;
    }
    if (!entered.add(parameter) || entered.size() - ordered.size() > Syntax.MAX_DEPTH) {
      throw line.name()
          .place()
          .error(
              "the prior of '"
                  + line.name().text()
                  + "' is defined in a circle, in terms of itself");
    }
    List<Expression> arguments =
        line.arguments().stream().map(argument -> binder.fixed(argument, "a prior")).toList();
    Set<Integer> seen = new HashSet<>();
    for (Deque<Expression> parts = new ArrayDeque<>(arguments); !parts.isEmpty(); ) {
      Expression part = parts.pop();
      parts.addAll(part.operands());
      if (part instanceof Expression.Parameter read && seen.add(read.index())) {
        if (lines.containsKey(read.index())) {
          addPrior(read.index(), lines, parameters, entered, ordered);
        } else {
          parts.add(parameters.get(read.index()).value());
        }
      }
    }
    ordered.put(parameter, new Prior(parameter, line.distribution(), arguments));
  }

  private Optional<Expression> horizon() {
    List<Statement.Until> lines = all(Statement.Until.class);
    if (lines.size() > 1) {
      throw lines.get(1).place().error("'until' is already given, at " + lines.get(0).place());
    }
    return lines.stream().findFirst().map(line -> binder.elapsed(line.time(), "'until'"));
  }

  private List<Transition> transitions() {
    Map<String, Place> taken = new HashMap<>();
    List<Transition> transitions = new ArrayList<>();
    for (Statement.Flow flow : all(Statement.Flow.class)) {
      Place earlier = taken.putIfAbsent(flow.name().text(), flow.name().place());
      if (earlier != null) {
        throw flow.name()
            .place()
            .error(
                "a transition named '"
                    + flow.name().text()
                    + "' is already declared, at "
                    + earlier);
      }
      transitions.add(
          new Transition(
              flow.name().text(),
              side(flow.sources()),
              side(flow.targets()),
              binder.any(flow.rate()),
              flow.reversible()));
    }
    return List.copyOf(transitions);
  }

  private List<Transition.Part> side(List<Statement.Part> parts) {
    if (parts.size() == 1) {
      return List.of(
          new Transition.Part(compartment(parts.get(0).compartment()), parts.get(0).count()));
    }
    Map<Integer, Double> counts = new LinkedHashMap<>();
    parts.forEach(part -> counts.merge(compartment(part.compartment()), part.count(), Double::sum));
    return counts.entrySet().stream()
        .map(entry -> new Transition.Part(entry.getKey(), entry.getValue()))
        .toList();
  }

  private int compartment(Syntax.Name name) {
    if (families.containsKey(name.text())) {
      throw name.place().error("'" + name.text() + "' has strata; say which, in brackets after it");
    }
    return symbols.compartment(name);
  }

  private Intervention intervention(Statement.Rule rule) {
    return new Intervention(trigger(rule), rule.actions().stream().map(this::action).toList());
  }

  private Intervention.Trigger trigger(Statement.Rule rule) {
    return switch (rule.timing()) {
      case AT -> {
        Expression time = binder.elapsed(rule.trigger(), "the time of an 'at'");
        if (time instanceof Expression.Constant constant && constant.value() < 0) {
          throw rule.place()
              .error(
                  "the time of an 'at' must be "
                      + origin.describe(0)
                      + " or more, as the model starts there");
        }
        yield new Intervention.At(time);
      }
      case EVERY -> {
        Expression period = binder.fixed(rule.interval().orElseThrow(), "the period of an 'every'");
        if (period instanceof Expression.Constant constant && constant.value() <= 0) {
          throw rule.place().error("the period must be above 0");
        }
        yield new Intervention.Every(
            binder.elapsed(rule.trigger(), "the first time of an 'every'"), period);
      }
      case WHEN ->
          rule.interval().isEmpty()
              ? new Intervention.When(binder.any(rule.trigger()), rule.options())
              : new Intervention.After(
                  binder.any(rule.trigger()), rule.options(), binder.any(rule.interval().get()));
    };
  }

  private Intervention.Action action(Statement.Action action) {
    if (action instanceof Statement.Move move) {
      return new Intervention.Move(
          binder.any(move.share()), compartment(move.from()), compartment(move.to()));
    }
    if (!(action instanceof Statement.Assign assign)) {
      return new Intervention.Stop();
    }
    return symbols.kind(assign.target()) == Statement.Kind.PARAMETER
        ? new Intervention.SetParameter(
            symbols.position(assign.target()), binder.any(assign.value()))
        : new Intervention.SetCount(compartment(assign.target()), binder.any(assign.value()));
  }
}
