package dev.epikernel.internal.expand;

import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Gives index variables their values, and rewrites names and expressions under them. */
final class Indexer {
  /**
   * A zero that comes from data or from beyond the end of a dimension; it takes its product with
   * it.
   */
  static final Syntax NOTHING = new Syntax.Sum(List.of());

  private record Constants(List<Strata.Axis> axes, SparseTable values) {}

  /**
   * The forms of a part of a sum's term that reads only the sum's own variable, by its position.
   */
  private record Shared(Strata.Variable variable, List<Syntax> forms) {}

  final Strata strata = new Strata();
  final SizeLimit limit = new SizeLimit();

  private final Map<String, Constants> data = new HashMap<>();
  private final IdentityHashMap<Syntax, List<Syntax>> sharedForms = new IdentityHashMap<>();
  private final IdentityHashMap<Syntax.Total, List<Syntax>> sharedParts = new IdentityHashMap<>();
  private final IdentityHashMap<Syntax, Shared> shared = new IdentityHashMap<>();
  private final Set<String> declared;

  /** {@code declared} holds the bases of the compartments, parameters and lets. */
  Indexer(List<Statement> statements, Set<String> declared, Tables tables) {
    this.declared = declared;
    for (Statement.Dimension dimension : Statement.all(statements, Statement.Dimension.class)) {
      checkFresh(dimension.name());
      strata.add(dimension);
      limit.keep(dimension.labels().size(), dimension.name().place());
    }
    for (Statement.Data table : Statement.all(statements, Statement.Data.class)) {
      List<Strata.Axis> axes =
          table.name().indices().stream()
              .map(index -> strata.axis(new Syntax.Name(index.word(), index.place())))
              .toList();
      SparseTable numbers =
          tables.numbers(
              (Syntax.Table) table.value(), axes.stream().map(Strata.Axis::dimension).toList());
      checkFresh(table.name());
      data.put(table.name().text(), new Constants(axes, numbers));
    }
  }

  private void checkFresh(Syntax.Name name) {
    String text = name.text();
    if (declared.contains(text)
        || strata.isDimension(text)
        || data.containsKey(text)
        || strata.variable(text) != null) {
      throw name.place().error("'" + text + "' already names something else");
    }
  }

  List<Statement.Dimension> dimensionsOf(List<Syntax.Loop> loops) {
    return loops.stream().map(loop -> strata.axis(loop.dimension()).dimension()).toList();
  }

  /** The combinations of some loops' values. */
  double count(List<Syntax.Loop> loops) {
    return loops.stream()
        .mapToDouble(loop -> strata.axis(loop.dimension()).size())
        .reduce(1, (a, b) -> a * b);
  }

  /** The terms that an expression expands to; 0 if that depends on a table's zeros. */
  double foreseenTerms(Syntax syntax) {
    if (syntax instanceof Syntax.Total total) {
      return count(List.of(total.loop())) * foreseenTerms(total.term());
    }
    double terms = syntax instanceof Syntax.Name name && data.containsKey(name.text()) ? 0 : 1;
    for (Syntax part : syntax.parts()) {
      double own = foreseenTerms(part);
      if (own == 0) {
        return 0;
      }
      terms += own;
    }
    return terms;
  }

  /** Runs the body for each combination of the loops' values, the last changing fastest. */
  void forEach(List<Syntax.Loop> loops, Runnable body) {
    forEach(loops, NOTHING, body);
  }

  /**
   * The same, but it may leave out those at which a table's zero makes {@link #NOTHING} of a
   * product.
   */
  void forEach(List<Syntax.Loop> loops, Syntax product, Runnable body) {
    if (loops.isEmpty()) {
      body.run();
      return;
    }
    Syntax.Loop loop = loops.get(0);
    if (!loop.variable().equals(loop.dimension())) {
      checkFresh(loop.variable());
    }
    List<Syntax.Loop> inner = loops.subList(1, loops.size());
    Strata.Variable variable = strata.bind(loop);
    int[] positions = withEntries(product, variable);
    int count = positions == null ? variable.axis.size() : positions.length;
    limit.visit(count, loop.variable().place());
    for (int i = 0; i < count; i++) {
      variable.position = positions == null ? i : positions[i];
      forEach(inner, product, body);
    }
    strata.unbindLast();
  }

  /**
   * The positions of a variable at which a table among the factors has entries; null if none tells.
   */
  private int[] withEntries(Syntax product, Strata.Variable variable) {
    if (product instanceof Syntax.Apply apply && vanishesWith(apply, 0)) {
      int[] positions = withEntries(apply.operands().get(0), variable);
      return positions == null && apply.operator() == Operator.MULTIPLY
          ? withEntries(apply.operands().get(1), variable)
          : positions;
    }
    if (!(product instanceof Syntax.Name name)
        || !data.containsKey(name.text())
        || data.get(name.text()).axes().size() != name.indices().size()) {
      return null;
    }
    Constants table = data.get(name.text());
    int along = -1;
    long first = 0;
    for (int i = 0; i < table.axes().size(); i++) {
      Syntax.Index index = name.indices().get(i);
      Strata.Variable own = strata.variable(index.word());
      boolean runs = index.word().equals(variable.name);
      if (own == null
          || index.offset() != 0
          || (runs && along >= 0)
          || !own.axis.dimension().name().equals(table.axes().get(i).dimension().name())) {
        return null;
      }
      along = runs ? i : along;
      first = first * own.axis.size() + (runs ? 0 : own.position);
    }
    return along < 0 ? null : table.values().along(along, first);
  }

  private static boolean vanishesWith(Syntax.Apply apply, int operand) {
    return apply.operator() == Operator.MULTIPLY
        || apply.operator() == Operator.NEGATE
        || (apply.operator() == Operator.DIVIDE && operand == 0);
  }

  static boolean isNothing(Syntax syntax) {
    return syntax instanceof Syntax.Sum sum && sum.terms().isEmpty();
  }

  /** The name with its labels written out; empty if an index falls off its dimension. */
  Optional<Syntax.Name> flat(Syntax.Name name) {
    if (name.indices().isEmpty()) {
      return Optional.of(name);
    }
    List<String> written = new ArrayList<>(name.indices().size());
    for (Syntax.Index index : name.indices()) {
      written.add(strata.label(index));
    }
    return written.contains("")
        ? Optional.empty()
        : Optional.of(name.renamed(Families.member(name.text(), written)));
  }

  Syntax expand(Syntax syntax) {
    Shared known = shared.get(syntax);
    if (known == null) {
      return expandAfresh(syntax);
    }
    int position = known.variable().position;
    if (known.forms().get(position) == null) {
      known.forms().set(position, expandAfresh(syntax));
    }
    return known.forms().get(position);
  }

  private Syntax expandAfresh(Syntax syntax) {
    if (syntax instanceof Syntax.Name name) {
      return reference(name);
    }
    if (syntax instanceof Syntax.Apply apply) {
      return applied(apply);
    }
    List<Syntax> terms = new ArrayList<>();
    if (syntax instanceof Syntax.Total total) {
      addTerms(total, terms);
    } else if (syntax instanceof Syntax.Sum sum) {
      for (Syntax term : sum.terms()) {
        terms.add(expand(term));
      }
      terms.removeIf(Indexer::isNothing);
    } else {
      return syntax;
    }
    return terms.size() == 1 ? terms.get(0) : new Syntax.Sum(terms);
  }

  private void addTerms(Syntax.Total total, List<Syntax> terms) {
    String own = total.loop().variable().text();
    List<Syntax> parts = sharedParts.computeIfAbsent(total, key -> readingOnly(own, total.term()));
    boolean[] first = {true};
    forEach(
        List.of(total.loop()),
        total.term(),
        () -> {
          for (int i = 0; first[0] && i < parts.size(); i++) {
            Strata.Variable variable = strata.variable(own);
            shared.put(
                parts.get(i),
                new Shared(
                    variable,
                    sharedForms.computeIfAbsent(
                        parts.get(i), key -> Arrays.asList(new Syntax[variable.axis.size()]))));
          }
          first[0] = false;
          Syntax term = expand(total.term());
          if (!isNothing(term)) {
            limit.keep(1, total.loop().variable().place());
            terms.add(term);
          }
        });
    parts.forEach(shared::remove);
  }

  /** The largest parts of a term that read no index variable but one. */
  private List<Syntax> readingOnly(String variable, Syntax term) {
    return readsOnly(variable, term)
        ? List.of(term)
        : term.parts().stream().flatMap(part -> readingOnly(variable, part).stream()).toList();
  }

  private boolean readsOnly(String variable, Syntax syntax) {
    if (syntax instanceof Syntax.Name name) {
      return Stream.concat(Stream.of(name.text()), name.indices().stream().map(Syntax.Index::word))
          .allMatch(word -> word.equals(variable) || strata.variable(word) == null);
    }
    return !(syntax instanceof Syntax.Total)
        && syntax.parts().stream().allMatch(part -> readsOnly(variable, part));
  }

  private Syntax applied(Syntax.Apply apply) {
    long before = limit.terms();
    Syntax[] operands = new Syntax[apply.operands().size()];
    for (int i = 0; i < operands.length; i++) {
      operands[i] = expand(apply.operands().get(i));
      if (isNothing(operands[i]) && vanishesWith(apply, i)) {
        limit.dropTo(before);
        return NOTHING;
      }
    }
    limit.keep(operands.length, apply.place());
    return new Syntax.Apply(apply.operator(), List.of(operands), apply.place());
  }

  private Syntax reference(Syntax.Name name) {
    if (data.containsKey(name.text())) {
      return constant(name, data.get(name.text()));
    }
    Strata.Variable variable = strata.variable(name.text());
    if (variable != null) {
      return new Syntax.Literal(variable.axis.value(variable.position));
    }
    if (strata.isDimension(name.text())) {
      throw Strata.unbound(name.text(), name.place());
    }
    if (name.indices().isEmpty() && !declared.contains(name.text())) {
      return labelAsNumber(name);
    }
    Optional<Syntax.Name> flat = flat(name);
    return flat.isPresent() ? flat.get() : NOTHING;
  }

  private Syntax labelAsNumber(Syntax.Name name) {
    double[] places =
        strata.axes().stream()
            .filter(axis -> axis.positions().containsKey(name.text()))
            .mapToDouble(axis -> axis.value(axis.positions().getValue(name.text())))
            .distinct()
            .toArray();
    if (places.length > 1) {
      throw name.place()
          .error(
              "'"
                  + name.text()
                  + "' is a label of several dimensions, so it cannot stand for a number");
    }
    return places.length == 1 ? new Syntax.Literal(places[0]) : name;
  }

  private Syntax constant(Syntax.Name name, Constants table) {
    if (name.indices().size() != table.axes().size()) {
      throw name.place()
          .error(
              "'"
                  + name.text()
                  + "' takes "
                  + table.axes().size()
                  + " in its brackets, not "
                  + name.indices().size());
    }
    long offset = 0;
    for (int i = 0; i < table.axes().size(); i++) {
      int position = strata.position(name.indices().get(i), table.axes().get(i));
      if (position < 0) {
        return NOTHING;
      }
      offset = offset * table.axes().get(i).size() + position;
    }
    double value = table.values().at(offset);
    return value == 0 ? NOTHING : new Syntax.Literal(value);
  }
}
