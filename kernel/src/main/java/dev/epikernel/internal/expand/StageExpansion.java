package dev.epikernel.internal.expand;

import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Cuts a compartment into k stages, each passed at k times the rate of leaving. The stay is then
 * Erlang distributed, with the same mean.
 */
final class StageExpansion {
  private static final int MOST_STATEMENTS = 600_000;

  private final Map<String, Statement.Stages> staged = new HashMap<>();
  private final Map<String, Syntax> lets = new HashMap<>();

  /** For each staged compartment, the rates of the exits that wait for its last stage. */
  private final Map<String, List<Syntax>> waiting = new HashMap<>();

  private final List<Statement> expanded = new ArrayList<>();
  private int searched;

  private StageExpansion(List<Statement> statements) {
    List<Statement.Declare> declarations = Statement.all(statements, Statement.Declare.class);
    declarations.stream()
        .filter(line -> line.kind() == Statement.Kind.LET)
        .forEach(line -> lets.put(line.name().text(), line.value()));
    for (Statement.Stages stages : Statement.all(statements, Statement.Stages.class)) {
      String base = stages.compartment().text();
      if (declarations.stream()
          .noneMatch(
              line ->
                  line.kind() == Statement.Kind.COMPARTMENT
                      && Families.base(line.name().text()).equals(base))) {
        throw stages
            .compartment()
            .place()
            .error("there is no compartment '" + base + "' to have stages");
      }
      if (staged.put(base, stages) != null) {
        throw stages.compartment().place().error("the stages of '" + base + "' are already given");
      }
      for (Syntax.Name exit : stages.exits()) {
        if (Statement.all(statements, Statement.Flow.class).stream()
            .noneMatch(
                flow ->
                    Families.base(flow.name().text()).equals(exit.text())
                        && flow.sources().stream()
                            .anyMatch(
                                part -> Families.base(part.compartment().text()).equals(base)))) {
          throw exit.place().error("no transition named '" + exit.text() + "' leaves " + base);
        }
      }
    }
  }

  static List<Statement> of(List<Statement> statements) {
    if (Statement.all(statements, Statement.Stages.class).isEmpty()) {
      return statements;
    }
    StageExpansion expansion = new StageExpansion(statements);
    statements.forEach(expansion::add);
    Statement.all(statements, Statement.Declare.class).stream()
        .map(Statement.Declare::name)
        .filter(name -> expansion.waiting.containsKey(name.text()))
        .forEach(expansion::progress);
    return expansion.expanded;
  }

  /** 0 for a name without stages, and for one that picks a stage itself. */
  private int count(Syntax.Name name) {
    Statement.Stages stages = staged.get(Families.base(name.text()));
    return stages == null || !Families.withoutStage(name.text()).equals(name.text())
        ? 0
        : stages.count();
  }

  private static Syntax.Name stage(Syntax.Name name, int number) {
    return name.renamed(Families.stage(name.text(), number));
  }

  private Syntax.Name entry(Syntax.Name name) {
    return count(name) > 0 ? stage(name, 1) : name;
  }

  private void keep(Statement statement, Syntax.Name name) {
    if (expanded.size() > MOST_STATEMENTS) {
      throw name.place()
          .error(
              "the stages expand to more than the limit of "
                  + MOST_STATEMENTS
                  + " compartments and transitions");
    }
    expanded.add(statement);
  }

  private void add(Statement statement) {
    if (statement instanceof Statement.Declare line
        && line.kind() == Statement.Kind.COMPARTMENT
        && count(line.name()) > 0) {
      for (int i = 1; i <= count(line.name()); i++) {
        keep(
            new Statement.Declare(
                line.kind(), stage(line.name(), i), i == 1 ? line.value() : new Syntax.Literal(0)),
            line.name());
      }
    } else if (statement instanceof Statement.Flow flow) {
      flow(flow);
    } else {
      expanded.add(
          statement instanceof Statement.Rule rule
              ? rule.with(same -> same, rule.actions().stream().flatMap(this::action).toList())
              : statement);
    }
  }

  /**
   * Whether one passes from a stratum of a staged compartment to another, and so keeps one's stage.
   */
  private boolean keepsStage(Syntax.Name from, Syntax.Name to) {
    return count(from) > 0
        && count(to) > 0
        && Families.base(from.text()).equals(Families.base(to.text()));
  }

  private void flow(Statement.Flow flow) {
    if (flow.sources().size() == 1
        && flow.targets().size() == 1
        && flow.sources().get(0).count() == 1
        && flow.targets().get(0).count() == 1
        && keepsStage(flow.sources().get(0).compartment(), flow.targets().get(0).compartment())) {
      Syntax.Name from = flow.sources().get(0).compartment();
      for (int i = 1; i <= count(from); i++) {
        keep(
            flow.with(
                stage(flow.name(), i),
                List.of(new Statement.Part(1, stage(from, i))),
                List.of(new Statement.Part(1, stage(flow.targets().get(0).compartment(), i))),
                forStage(flow.rate(), from, i, flow)),
            from);
      }
    } else {
      entryOrExit(flow);
    }
  }

  private void entryOrExit(Statement.Flow flow) {
    Map<String, Double> net = new LinkedHashMap<>();
    flow.sources().stream()
        .filter(part -> count(part.compartment()) > 0)
        .forEach(part -> net.merge(part.compartment().text(), -part.count(), Double::sum));
    // Someone who only takes part, as in S + I -> 2 I, stays in their stage.
    net.keySet().forEach(name -> forStage(flow.rate(), flow.name().renamed(name), 1, flow));
    flow.targets().stream()
        .filter(part -> count(part.compartment()) > 0)
        .forEach(part -> net.merge(part.compartment().text(), part.count(), Double::sum));
    List<Statement.Part> sources =
        flow.sources().stream().filter(part -> count(part.compartment()) == 0).toList();
    List<Statement.Part> targets =
        new ArrayList<>(
            flow.targets().stream().filter(part -> count(part.compartment()) == 0).toList());
    net.forEach(
        (name, change) ->
            targets.addAll(
                change > 0
                    ? List.of(new Statement.Part(change, entry(flow.name().renamed(name))))
                    : List.of()));
    net.values().removeIf(change -> change >= 0);
    if (net.isEmpty()) {
      expanded.add(flow.with(flow.name(), sources, targets, flow.rate()));
      return;
    }
    if (net.size() > 1 || !net.containsValue(-1.0) || flow.reversible()) {
      throw flow.name()
          .place()
          .error(
              "a transition may take only one individual from compartments with stages, in one direction");
    }
    Syntax.Name left = flow.name().renamed(net.keySet().iterator().next());
    List<Syntax.Name> exits = staged.get(Families.base(left.text())).exits();
    boolean waits =
        exits.isEmpty()
            || exits.stream()
                .anyMatch(exit -> exit.text().equals(Families.base(flow.name().text())));
    for (int i = waits ? count(left) : 1; i <= count(left); i++) {
      Syntax rate = forStage(flow.rate(), left, i, flow);
      keep(
          flow.with(
              waits ? flow.name() : stage(flow.name(), i),
              Stream.concat(Stream.of(new Statement.Part(1, stage(left, i))), sources.stream())
                  .toList(),
              targets,
              waits ? hastened(rate, left) : rate),
          left);
    }
    if (waits) {
      waiting.computeIfAbsent(left.text(), key -> new ArrayList<>()).add(flow.rate());
    }
  }

  private void progress(Syntax.Name name) {
    List<Syntax> rates = waiting.get(name.text());
    Syntax total = rates.size() == 1 ? rates.get(0) : new Syntax.Sum(rates);
    Syntax.Name family =
        name.renamed(Families.base(name.text()) + "_advances" + Families.stratum(name.text()));
    for (int i = 1; i < count(name); i++) {
      searched = 0;
      keep(
          new Statement.Flow(
              stage(family, i),
              List.of(new Statement.Part(1, stage(name, i))),
              List.of(new Statement.Part(1, stage(name, i + 1))),
              hastened(replace(total, name, i, -1).orElseThrow(), name),
              false,
              List.of()),
          name);
    }
  }

  private Syntax hastened(Syntax rate, Syntax.Name name) {
    return new Syntax.Apply(
        Operator.MULTIPLY, List.of(new Syntax.Literal(count(name)), rate), name.place());
  }

  private Syntax forStage(Syntax rate, Syntax.Name name, int number, Statement.Flow flow) {
    searched = 0;
    return replace(rate, name, number, 0)
        .orElseThrow(
            () ->
                flow.name()
                    .place()
                    .error(
                        "the rate of '"
                            + flow.name().text()
                            + "' must be a multiple of "
                            + name.text()
                            + ", since that has stages"));
  }

  /**
   * The rate with one stage in place of the factor {@code name}; empty if it has no such factor.
   */
  private Optional<Syntax> replace(Syntax rate, Syntax.Name name, int number, int depth) {
    if (depth > 200 || ++searched > 1_000_000) {
      return Optional.empty();
    }
    if (rate instanceof Syntax.Name used) {
      return used.text().equals(name.text())
          ? Optional.of(stage(used, number))
          : Optional.ofNullable(lets.get(used.text()))
              .flatMap(formula -> replace(formula, name, number, depth + 1));
    }
    if (rate instanceof Syntax.Literal literal) {
      return literal.value() == 0 ? Optional.of(rate) : Optional.empty();
    }
    Operator operator = rate instanceof Syntax.Apply apply ? apply.operator() : null;
    List<Syntax> parts = new ArrayList<>(rate.parts());
    boolean needsAll = operator == null || operator == Operator.IF;
    boolean found = needsAll;
    int end =
        needsAll || operator == Operator.MULTIPLY
            ? parts.size()
            : operator == Operator.DIVIDE || operator == Operator.NEGATE ? 1 : 0;
    for (int i = operator == Operator.IF ? 1 : 0; i < end && found == needsAll; i++) {
      Optional<Syntax> replaced = replace(parts.get(i), name, number, depth + 1);
      found = replaced.isPresent();
      parts.set(i, replaced.orElse(parts.get(i)));
    }
    return !found
        ? Optional.empty()
        : Optional.of(
            operator == null
                ? new Syntax.Sum(parts)
                : new Syntax.Apply(operator, parts, name.place()));
  }

  private Stream<Statement.Action> action(Statement.Action action) {
    if (action instanceof Statement.Move move) {
      return count(move.from()) == 0
          ? Stream.of(new Statement.Move(move.share(), move.from(), entry(move.to())))
          : IntStream.rangeClosed(1, count(move.from()))
              .mapToObj(
                  i ->
                      new Statement.Move(
                          move.share(),
                          stage(move.from(), i),
                          keepsStage(move.from(), move.to())
                              ? stage(move.to(), i)
                              : entry(move.to())));
    }
    return action instanceof Statement.Assign assign && count(assign.target()) > 0
        ? IntStream.rangeClosed(1, count(assign.target())).mapToObj(i -> assigned(assign, i))
        : Stream.of(action);
  }

  /** Those who are added enter the first stage, and those who are taken go from the earliest. */
  private Statement.Action assigned(Statement.Assign assign, int number) {
    Syntax.Name name = assign.target();
    List<Syntax> terms = new ArrayList<>(List.of(assign.value()));
    IntStream.rangeClosed(number + 1, count(name))
        .forEach(
            i ->
                terms.add(
                    new Syntax.Apply(Operator.NEGATE, List.of(stage(name, i)), name.place())));
    // A negative value is left to the last stage, where it is refused.
    Syntax rest =
        number == count(name)
            ? assign.value()
            : new Syntax.Apply(
                Operator.MAX, List.of(new Syntax.Literal(0), new Syntax.Sum(terms)), name.place());
    return new Statement.Assign(
        stage(name, number),
        number == 1
            ? rest
            : new Syntax.Apply(Operator.MIN, List.of(stage(name, number), rest), name.place()));
  }
}
