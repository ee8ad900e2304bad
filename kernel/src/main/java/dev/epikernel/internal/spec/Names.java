package dev.epikernel.internal.spec;

import dev.epikernel.ModelException;
import dev.epikernel.internal.text.Spelling;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Transition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Looks up the names that settings use, with a suggestion for a misspelt one. */
public final class Names {
  /** What can be recorded. */
  public enum Kind {
    COMPARTMENT,
    LET,
    TRANSITION
  }

  /** Something recorded: a position in the definition's list of that kind. */
  public record Variable(Kind kind, int index) {}

  private final Map<String, Integer> compartments;
  private final Map<String, Integer> parameters;
  private final Map<String, Integer> lets;
  private final Map<String, Integer> transitions;

  public Names(Definition model) {
    compartments = index(model.compartments(), Declaration::name);
    parameters = index(model.parameters(), Declaration::name);
    lets = index(model.lets(), Declaration::name);
    transitions = index(model.transitions(), Transition::name);
  }

  private static <T> Map<String, Integer> index(List<T> items, Function<T, String> name) {
    Map<String, Integer> positions = new LinkedHashMap<>();
    items.forEach(item -> positions.put(name.apply(item), positions.size()));
    return positions;
  }

  public int compartment(String name) {
    return find(compartments, "compartment", name);
  }

  public int parameter(String name) {
    return find(parameters, "parameter", name);
  }

  public int transition(String name) {
    return find(transitions, "transition", name);
  }

  /** The position of a parameter or an initial count among the definition's inputs. */
  public int input(String name) {
    if (parameters.containsKey(name)) {
      return parameters.get(name);
    }
    if (compartments.containsKey(name)) {
      return parameters.size() + compartments.get(name);
    }
    if (lets.containsKey(name)) {
      throw new ModelException(
          "'"
              + name
              + "' is a let, which is computed; only parameters and initial counts can be set");
    }
    throw unknown("parameter or compartment", name, List.of(parameters, compartments));
  }

  /** A compartment, let or transition; the first of these if a transition shares the name. */
  public Variable variable(String name) {
    if (compartments.containsKey(name)) {
      return new Variable(Kind.COMPARTMENT, compartments.get(name));
    }
    if (lets.containsKey(name)) {
      return new Variable(Kind.LET, lets.get(name));
    }
    if (transitions.containsKey(name)) {
      return new Variable(Kind.TRANSITION, transitions.get(name));
    }
    if (parameters.containsKey(name)) {
      throw new ModelException("'" + name + "' is a parameter; to record it, name it in a let");
    }
    throw unknown("compartment, let or transition", name, List.of(compartments, lets, transitions));
  }

  private static int find(Map<String, Integer> positions, String kind, String name) {
    Integer position = positions.get(name);
    if (position == null) {
      throw unknown(kind, name, List.of(positions));
    }
    return position;
  }

  private static ModelException unknown(
      String kind, String name, List<Map<String, Integer>> known) {
    List<String> names = known.stream().flatMap(positions -> positions.keySet().stream()).toList();
    return new ModelException(
        "the model has no " + kind + " '" + name + "'" + Spelling.suggestion(name, names));
  }
}
