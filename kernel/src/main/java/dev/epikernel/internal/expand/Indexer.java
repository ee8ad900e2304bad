package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Place;
import dev.epikernel.internal.text.Spelling;
import dev.epikernel.model.Operator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/** Gives index variables their values, and rewrites names and expressions under them. */
final class Indexer {
  /**
   * A zero that comes from data or from beyond the end of a dimension; it takes its product with
   * it.
   */
  static final Syntax NOTHING = new Syntax.Sum(List.of());

  private static final int MOST_KEPT = 1_500_000;
  private static final int MOST_VISITED = 40_000_000;

  private record Position(Statement.Dimension dimension, int index) {}

  private record Constants(List<Statement.Dimension> dimensions, IntToDoubleFunction values) {}

  private final Map<String, Statement.Dimension> dimensions = new LinkedHashMap<>();
  private final Map<String, Map<String, Integer>> labels = new HashMap<>();
  private final Map<String, Constants> data = new HashMap<>();
  private final Map<String, Position> bound = new LinkedHashMap<>();
  private final Set<String> declared;
  private int kept;
  private int visited;

  /** {@code declared} holds the bases of the compartments, parameters and lets. */
  Indexer(List<Statement> statements, Set<String> declared) {
    this.declared = declared;
    for (Statement.Dimension dimension : Statement.all(statements, Statement.Dimension.class)) {
      dimensions.put(fresh(dimension.name()), dimension);
      Map<String, Integer> positions = new HashMap<>();
      dimension.labels().forEach(label -> positions.put(label, positions.size()));
      labels.put(dimension.name().text(), positions);
      keep(positions.size(), dimension.name().place());
    }
    for (Statement.Data table : Statement.all(statements, Statement.Data.class)) {
      List<Statement.Dimension> over =
          table.name().indices().stream()
              .map(index -> dimension(new Syntax.Name(index.word(), index.place())))
              .toList();
      double[] numbers = Tables.numbers((Syntax.Table) table.value(), over);
      data.put(fresh(table.name()), new Constants(over, at -> numbers[at]));
    }
  }

  private String fresh(Syntax.Name name) {
    String text = name.text();
    if (declared.contains(text)
        || dimensions.containsKey(text)
        || data.containsKey(text)
        || bound.containsKey(text)) {
      throw name.place().error("'" + text + "' already names something else");
    }
    return text;
  }

  private Statement.Dimension dimension(Syntax.Name name) {
    Statement.Dimension dimension = dimensions.get(name.text());
    if (dimension == null) {
      throw name.place()
          .error(
              "unknown dimension '"
                  + name.text()
                  + "'"
                  + Spelling.suggestion(name.text(), dimensions.keySet()));
    }
    return dimension;
  }

  List<Statement.Dimension> dimensionsOf(List<Syntax.Loop> loops) {
    return loops.stream().map(loop -> dimension(loop.dimension())).toList();
  }

  /**
   * A loop for each dimension that these expressions use as an index, and that has no value yet.
   */
  List<Syntax.Loop> freeIn(List<? extends Syntax> expressions) {
    Map<String, Syntax.Loop> loops = new LinkedHashMap<>();
    Deque<Syntax> pending = new ArrayDeque<>(dimensions.isEmpty() ? List.of() : expressions);
    while (!pending.isEmpty()) {
      Syntax next = pending.poll();
      pending.addAll(next instanceof Syntax.Total total ? List.of(total.term()) : next.parts());
      if (next instanceof Syntax.Name name) {
        Stream.concat(Stream.of(name.text()), name.indices().stream().map(Syntax.Index::word))
            .filter(word -> dimensions.containsKey(word) && !bound.containsKey(word))
            .forEach(
                word ->
                    loops.putIfAbsent(
                        word, new Syntax.Loop(name.renamed(word), name.renamed(word))));
      }
    }
    return List.copyOf(loops.values());
  }

  /** Runs the body for each combination of the loops' values, the last changing fastest. */
  void forEach(List<Syntax.Loop> loops, Runnable body) {
    if (loops.isEmpty()) {
      body.run();
      return;
    }
    Syntax.Loop loop = loops.get(0);
    if (bound.size() > 100) {
      throw loop.variable().place().error("there are more than 100 index variables at once");
    }
    Statement.Dimension dimension = dimension(loop.dimension());
    String variable =
        loop.variable().equals(loop.dimension()) ? loop.variable().text() : fresh(loop.variable());
    for (int i = 0; i < dimension.labels().size(); i++) {
      if (++visited > MOST_VISITED) {
        throw loop.variable()
            .place()
            .error(
                "the strata make more than the limit of "
                    + MOST_VISITED / 1_000_000
                    + " million combinations");
      }
      bound.put(variable, new Position(dimension, i));
      forEach(loops.subList(1, loops.size()), body);
    }
    bound.remove(variable);
  }

  /** The labels that the index variables now stand for. */
  List<String> currentLabels() {
    return bound.values().stream()
        .map(position -> position.dimension().labels().get(position.index()))
        .toList();
  }

  /** Counts towards the limit on what an expanded model may hold. */
  void keep(int nodes, Place place) {
    kept += nodes;
    if (kept > MOST_KEPT && !dimensions.isEmpty()) {
      throw place.error(
          "the strata expand to more than the limit of 1.5 million terms; a sum that many rates share can be a let");
    }
  }

  /** The name with its labels written out; empty if an index falls off its dimension. */
  Optional<Syntax.Name> flat(Syntax.Name name) {
    List<String> written = new ArrayList<>();
    for (Syntax.Index index : name.indices()) {
      written.add(label(index));
    }
    return written.contains("")
        ? Optional.empty()
        : Optional.of(
            written.isEmpty() ? name : name.renamed(Families.member(name.text(), written)));
  }

  private String label(Syntax.Index index) {
    Position position = bound.get(index.word());
    if (position == null) {
      if (index.offset() != 0 || dimensions.containsKey(index.word())) {
        throw unbound(index.word(), index.place());
      }
      return index.word();
    }
    List<String> all = position.dimension().labels();
    int at =
        position.dimension().cyclic()
            ? Math.floorMod(position.index() + index.offset(), all.size())
            : position.index() + index.offset();
    return at >= 0 && at < all.size() ? all.get(at) : "";
  }

  private static ModelException unbound(String word, Place place) {
    return place.error(
        "'"
            + word
            + "' has no value here; index the left side with it, or use sum(i in "
            + word
            + ", ...)");
  }

  Syntax expand(Syntax syntax) {
    if (syntax instanceof Syntax.Name name) {
      return reference(name);
    }
    if (syntax instanceof Syntax.Apply apply) {
      return applied(apply);
    }
    List<Syntax> terms = new ArrayList<>();
    if (syntax instanceof Syntax.Total total) {
      forEach(
          List.of(total.loop()),
          () -> {
            Syntax term = expand(total.term());
            if (!NOTHING.equals(term)) {
              keep(1, total.loop().variable().place());
              terms.add(term);
            }
          });
    } else if (syntax instanceof Syntax.Sum sum) {
      for (Syntax term : sum.terms()) {
        terms.add(expand(term));
      }
      terms.removeIf(NOTHING::equals);
    } else {
      return syntax;
    }
    return terms.size() == 1 ? terms.get(0) : new Syntax.Sum(terms);
  }

  private Syntax applied(Syntax.Apply apply) {
    int before = kept;
    List<Syntax> operands = new ArrayList<>();
    for (Syntax operand : apply.operands()) {
      Syntax expanded = expand(operand);
      if (NOTHING.equals(expanded)
          && (apply.operator() == Operator.MULTIPLY
              || apply.operator() == Operator.NEGATE
              || (apply.operator() == Operator.DIVIDE && operands.isEmpty()))) {
        kept = before;
        return NOTHING;
      }
      operands.add(expanded);
    }
    keep(1 + operands.size(), apply.place());
    return new Syntax.Apply(apply.operator(), operands, apply.place());
  }

  private Syntax reference(Syntax.Name name) {
    if (data.containsKey(name.text())) {
      return constant(name, data.get(name.text()));
    }
    Position position = bound.get(name.text());
    if (position != null) {
      String label = position.dimension().labels().get(position.index());
      return new Syntax.Literal(
          Character.isDigit(label.charAt(0)) ? Integer.parseInt(label) : position.index() + 1);
    }
    if (dimensions.containsKey(name.text())) {
      throw unbound(name.text(), name.place());
    }
    if (name.indices().isEmpty() && !declared.contains(name.text())) {
      int[] places =
          labels.values().stream()
              .filter(own -> own.containsKey(name.text()))
              .mapToInt(own -> own.get(name.text()))
              .distinct()
              .toArray();
      if (places.length > 1) {
        throw name.place()
            .error(
                "'"
                    + name.text()
                    + "' is a label of several dimensions, so it cannot stand for a number");
      }
      return places.length == 1 ? new Syntax.Literal(places[0] + 1) : name;
    }
    return flat(name).<Syntax>map(found -> found).orElse(NOTHING);
  }

  private Syntax constant(Syntax.Name name, Constants table) {
    if (name.indices().size() != table.dimensions().size()) {
      throw name.place()
          .error(
              "'"
                  + name.text()
                  + "' takes "
                  + table.dimensions().size()
                  + " in its brackets, not "
                  + name.indices().size());
    }
    int at = 0;
    for (int i = 0; i < table.dimensions().size(); i++) {
      String dimension = table.dimensions().get(i).name().text();
      String label = label(name.indices().get(i));
      if (label.isEmpty()) {
        return NOTHING;
      }
      if (!labels.get(dimension).containsKey(label)) {
        throw name.indices()
            .get(i)
            .place()
            .error("'" + label + "' is no label of '" + dimension + "'");
      }
      at = at * labels.get(dimension).size() + labels.get(dimension).get(label);
    }
    double value = table.values().applyAsDouble(at);
    return value == 0 ? NOTHING : new Syntax.Literal(value);
  }
}
