package dev.epikernel.internal.expand;

import dev.epikernel.ModelException;
import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Place;
import dev.epikernel.internal.text.Spelling;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.collections.Object2IntHashMap;

/** The dimensions of a model, and the labels that its index variables stand for at the moment. */
final class Strata {
  /** A dimension, with its labels' positions. */
  record Axis(
      Statement.Dimension dimension, Object2IntHashMap<String> positions, boolean numbered) {
    /** A label as a number: itself if all are whole numbers, and otherwise its position from 1. */
    double value(int position) {
      return numbered ? Double.parseDouble(label(position)) : position + 1;
    }

    int size() {
      return dimension.labels().size();
    }

    String label(int position) {
      return dimension.labels().get(position);
    }
  }

  /** An index variable at work. */
  final class Variable {
    final String name;
    final Axis axis;
    int position;

    private Variable(String name, Axis axis) {
      this.name = name;
      this.axis = axis;
    }

    /** Its position with an offset; -1 if that falls off the dimension. */
    int shifted(int offset) {
      if (offset != 0) {
        stepped.add(axis.dimension().name().text());
      }
      int at =
          axis.dimension().cyclic()
              ? Math.floorMod(position + offset, axis.size())
              : position + offset;
      return at >= 0 && at < axis.size() ? at : -1;
    }
  }

  private static final int MOST_VARIABLES = 100;
  private static final Pattern FIRST_NUMBER = Pattern.compile("[0-9]+");

  private final Map<String, Axis> axes = new LinkedHashMap<>();
  private final List<Variable> bound = new ArrayList<>();

  /** The dimensions along which an index has had an offset. */
  private final Set<String> stepped = new LinkedHashSet<>();

  /** Notes of offsets along labels that a program has sorted as text, with 10-14 before 5-9. */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    for (String name : stepped) {
      List<String> labels = axes.get(name).dimension().labels();
      double[] numbers =
          labels.stream()
              .map(FIRST_NUMBER::matcher)
              .mapToDouble(found -> found.find() ? Double.parseDouble(found.group()) : Double.NaN)
              .toArray();
      boolean asText =
          IntStream.range(1, labels.size())
              .allMatch(i -> labels.get(i - 1).compareTo(labels.get(i)) < 0);
      IntStream.range(1, numbers.length)
          .filter(i -> asText && numbers[i] < numbers[i - 1])
          .findFirst()
          .ifPresent(
              i ->
                  notes.add(
                      "an offset follows the order of '"
                          + name
                          + "', in which '"
                          + labels.get(i)
                          + "' comes after '"
                          + labels.get(i - 1)
                          + "'; put the labels in order if that is not meant"));
    }
    return notes;
  }

  void add(Statement.Dimension dimension) {
    Object2IntHashMap<String> positions = new Object2IntHashMap<>(-1);
    dimension.labels().forEach(label -> positions.put(label, positions.size()));
    axes.put(
        dimension.name().text(),
        new Axis(
            dimension,
            positions,
            dimension.labels().stream()
                .allMatch(label -> label.chars().allMatch(c -> c >= '0' && c <= '9'))));
  }

  Collection<Axis> axes() {
    return axes.values();
  }

  boolean isDimension(String word) {
    return axes.containsKey(word);
  }

  Axis axis(Syntax.Name name) {
    Axis axis = axes.get(name.text());
    if (axis == null) {
      throw name.place()
          .error(
              "unknown dimension '"
                  + name.text()
                  + "'"
                  + Spelling.suggestion(name.text(), axes.keySet()));
    }
    return axis;
  }

  Variable bind(Syntax.Loop loop) {
    if (bound.size() > MOST_VARIABLES) {
      throw loop.variable()
          .place()
          .error("there are more than " + MOST_VARIABLES + " index variables at once");
    }
    bound.add(new Variable(loop.variable().text(), axis(loop.dimension())));
    return bound.get(bound.size() - 1);
  }

  void unbindLast() {
    bound.remove(bound.size() - 1);
  }

  /** The index variable of that name; null if there is none. */
  Variable variable(String word) {
    for (int i = bound.size() - 1; i >= 0; i--) {
      if (bound.get(i).name.equals(word)) {
        return bound.get(i);
      }
    }
    return null;
  }

  /** The labels that the index variables now stand for. */
  List<String> currentLabels() {
    List<String> labels = new ArrayList<>(bound.size());
    for (Variable variable : bound) {
      labels.add(variable.axis.label(variable.position));
    }
    return labels;
  }

  /**
   * A loop for each dimension that these expressions use as an index, and that has no value yet.
   */
  List<Syntax.Loop> freeIn(List<? extends Syntax> expressions) {
    Map<String, Syntax.Loop> loops = new LinkedHashMap<>();
    Deque<Syntax> pending = new ArrayDeque<>(axes.isEmpty() ? List.of() : expressions);
    while (!pending.isEmpty()) {
      Syntax next = pending.poll();
      pending.addAll(next instanceof Syntax.Total total ? List.of(total.term()) : next.parts());
      if (next instanceof Syntax.Name name) {
        Stream.concat(Stream.of(name.text()), name.indices().stream().map(Syntax.Index::word))
            .filter(word -> isDimension(word) && variable(word) == null)
            .forEach(
                word ->
                    loops.putIfAbsent(
                        word, new Syntax.Loop(name.renamed(word), name.renamed(word))));
      }
    }
    return List.copyOf(loops.values());
  }

  /** The label that an index stands for; empty if it falls off its dimension. */
  String label(Syntax.Index index) {
    Variable variable = variable(index.word());
    if (variable == null) {
      if (index.offset() != 0 || isDimension(index.word())) {
        throw unbound(index.word(), index.place());
      }
      return index.word();
    }
    int at = variable.shifted(index.offset());
    return at < 0 ? "" : variable.axis.label(at);
  }

  /** The position on an axis that an index stands for; -1 if it falls off its dimension. */
  int position(Syntax.Index index, Axis axis) {
    Variable variable = variable(index.word());
    if (variable != null && variable.axis.dimension().name().equals(axis.dimension().name())) {
      return variable.shifted(index.offset());
    }
    String label = label(index);
    if (!label.isEmpty() && !axis.positions().containsKey(label)) {
      throw index
          .place()
          .error("'" + label + "' is no label of '" + axis.dimension().name().text() + "'");
    }
    return axis.positions().getValue(label);
  }

  static ModelException unbound(String word, Place place) {
    return place.error(
        "'"
            + word
            + "' has no value here; index the left side with it, or use sum(i in "
            + word
            + ", ...)");
  }
}
