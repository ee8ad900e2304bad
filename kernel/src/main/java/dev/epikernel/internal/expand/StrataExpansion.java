package dev.epikernel.internal.expand;

import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Repeats each statement for every value of the dimensions that it uses as indices. */
final class StrataExpansion {

  /** A declaration, with the number of dimensions that it ran over. */
  private record Origin(int position, int generality) {}

  private final Indexer indexer;
  private final Tables tables;
  private final List<Statement> expanded = new ArrayList<>();
  private final Map<String, Origin> origins = new HashMap<>();

  private StrataExpansion(List<Statement> statements, Tables tables) {
    this.tables = tables;
    indexer =
        new Indexer(
            statements,
            Statement.all(statements, Statement.Declare.class).stream()
                .map(line -> line.name().text())
                .collect(Collectors.toSet()),
            tables);
  }

  static List<Statement> of(List<Statement> statements, Tables tables) {
    StrataExpansion expansion = new StrataExpansion(statements, tables);
    statements.forEach(expansion::foresee);
    statements.forEach(expansion::add);
    expansion.indexer.strata.notes().forEach(tables::note);
    return expansion.expanded;
  }

  private void foresee(Statement statement) {
    if (statement instanceof Statement.Declare line) {
      indexer.limit.foresee(
          indexer.count(indexer.strata.freeIn(List.of(line.name())))
              * (SizeLimit.STATEMENT + indexer.foreseenTerms(line.value()) / 2),
          line.name().place());
    } else if (statement instanceof Statement.Flow flow && indexer.foreseenTerms(flow.rate()) > 0) {
      indexer.limit.foresee(
          indexer.count(loops(flow))
              * (SizeLimit.STATEMENT + indexer.foreseenTerms(flow.rate()))
              / 2,
          flow.name().place());
    }
  }

  private List<Syntax.Loop> loops(Statement.Flow flow) {
    // A transition may share its name with a dimension, so only the name's indices count.
    List<Syntax> parts =
        new ArrayList<>(List.of(new Syntax.Name("", flow.name().indices(), flow.name().place())));
    Stream.concat(flow.sources().stream(), flow.targets().stream())
        .forEach(part -> parts.add(part.compartment()));
    return Stream.concat(indexer.strata.freeIn(parts).stream(), flow.loops().stream()).toList();
  }

  private void add(Statement statement) {
    if (statement instanceof Statement.Declare declaration) {
      declare(declaration);
    } else if (statement instanceof Statement.Flow flow) {
      indexer.forEach(loops(flow), flow.rate(), () -> flow(flow));
    } else if (statement instanceof Statement.Rule rule) {
      indexer.forEach(
          indexer.strata.freeIn(
              Stream.concat(Stream.of(rule.trigger()), rule.interval().stream()).toList()),
          () -> rule(rule));
    } else if (statement instanceof Statement.Uncertain uncertain) {
      distributed(uncertain.prior(), Statement.Uncertain::new);
    } else if (statement instanceof Statement.Observed observed) {
      distributed(observed.report(), Statement.Observed::new);
    } else if (statement instanceof Statement.Recorded recorded) {
      indexer.forEach(
          indexer.strata.freeIn(List.of(recorded.variable())),
          () ->
              indexer
                  .flat(recorded.variable())
                  .ifPresent(name -> keep(new Statement.Recorded(name), name)));
    } else if (statement instanceof Statement.Infected infected) {
      indexer.forEach(
          indexer.strata.freeIn(List.of(infected.compartment())),
          () ->
              indexer
                  .flat(infected.compartment())
                  .ifPresent(name -> keep(new Statement.Infected(name), name)));
    } else {
      expanded.add(
          statement instanceof Statement.Until until
              ? new Statement.Until(indexer.expand(until.time()), until.place())
              : statement);
    }
  }

  private void distributed(
      Statement.Distributed line, Function<Statement.Distributed, Statement> kind) {
    indexer.forEach(
        indexer.strata.freeIn(List.of(line.name())),
        () ->
            indexer
                .flat(line.name())
                .ifPresent(name -> keep(kind.apply(line.with(name, indexer::expand)), name)));
  }

  private void keep(Statement statement, Syntax.Name name) {
    indexer.limit.keep(SizeLimit.STATEMENT, name.place());
    expanded.add(statement);
  }

  /** A declaration of fewer strata takes the place of one that covers more. */
  private void declare(Statement.Declare declaration) {
    Syntax.Name written = declaration.name();
    List<Syntax.Loop> loops = indexer.strata.freeIn(List.of(written));
    if (written.indices().stream()
            .filter(
                index ->
                    loops.stream().anyMatch(loop -> loop.variable().text().equals(index.word())))
            .count()
        > loops.size()) {
      throw written
          .place()
          .error(
              "a dimension can index a "
                  + declaration.kind().word()
                  + " only once; a matrix is declared with data");
    }
    Optional<SparseTable> numbers =
        declaration.value() instanceof Syntax.Table table
            ? Optional.of(tables.numbers(table, indexer.dimensionsOf(loops)))
            : Optional.empty();
    long[] offset = {0};
    indexer.forEach(
        loops,
        () -> {
          Syntax value =
              numbers.isPresent()
                  ? new Syntax.Literal(numbers.get().at(offset[0]++))
                  : indexer.expand(declaration.value());
          indexer
              .flat(written)
              .ifPresent(
                  name -> {
                    Statement flat = new Statement.Declare(declaration.kind(), name, value);
                    Origin earlier =
                        origins.putIfAbsent(
                            declaration.kind() + name.text(),
                            new Origin(expanded.size(), loops.size()));
                    if (earlier == null || earlier.generality() == loops.size()) {
                      keep(flat, name);
                    } else if (earlier.generality() > loops.size()) {
                      expanded.set(earlier.position(), flat);
                      origins.put(
                          declaration.kind() + name.text(),
                          new Origin(earlier.position(), loops.size()));
                    }
                  });
        });
  }

  private void flow(Statement.Flow flow) {
    Syntax rate = indexer.expand(flow.rate());
    List<Statement.Part> sources = side(flow.sources());
    List<Statement.Part> targets = side(flow.targets());
    Optional<Syntax.Name> name =
        flow.name().indices().isEmpty()
            ? Optional.of(
                flow.name()
                    .renamed(Families.member(flow.name().text(), indexer.strata.currentLabels())))
            : indexer.flat(flow.name());
    if (!Indexer.isNothing(rate)
        && name.isPresent()
        && sources.size() == flow.sources().size()
        && targets.size() == flow.targets().size()) {
      keep(flow.with(name.get(), sources, targets, rate), flow.name());
    }
  }

  private List<Statement.Part> side(List<Statement.Part> parts) {
    List<Statement.Part> flat = new ArrayList<>(parts.size());
    for (Statement.Part part : parts) {
      indexer
          .flat(part.compartment())
          .ifPresent(name -> flat.add(new Statement.Part(part.count(), name)));
    }
    return flat;
  }

  private void rule(Statement.Rule rule) {
    List<Statement.Action> actions = new ArrayList<>();
    for (Statement.Action action : rule.actions()) {
      if (action instanceof Statement.Assign assign) {
        indexer.forEach(
            indexer.strata.freeIn(List.of(assign.target())),
            () ->
                indexer
                    .flat(assign.target())
                    .ifPresent(
                        target -> {
                          indexer.limit.keep(2, target.place());
                          actions.add(new Statement.Assign(target, indexer.expand(assign.value())));
                        }));
      } else if (action instanceof Statement.Move move) {
        indexer.forEach(
            indexer.strata.freeIn(List.of(move.from(), move.to())),
            () ->
                indexer
                    .flat(move.from())
                    .ifPresent(
                        from ->
                            indexer
                                .flat(move.to())
                                .ifPresent(
                                    to -> {
                                      indexer.limit.keep(3, from.place());
                                      actions.add(
                                          new Statement.Move(
                                              indexer.expand(move.share()), from, to));
                                    })));
      } else {
        actions.add(action);
      }
    }
    expanded.add(rule.with(indexer::expand, actions));
  }
}
