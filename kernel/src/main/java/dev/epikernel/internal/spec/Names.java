package dev.epikernel.internal.spec;

import dev.epikernel.ModelException;
import dev.epikernel.internal.text.Spelling;
import dev.epikernel.model.Observation;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Looks up the names that settings use, with a suggestion for a misspelt one. */
public final class Names {
  /** What can be recorded. */
  public enum Kind {
    COMPARTMENT,
    PARAMETER,
    LET,
    TRANSITION,
    OBSERVATION
  }

  /**
   * Something recorded: a position in the definition's list of that kind, or several transitions.
   */
  public record Variable(Kind kind, List<Integer> positions) {
    public int index() {
      return positions.get(0);
    }
  }

  private static final class Index {
    final List<String> names;
    final Map<String, Integer> positions = new HashMap<>();
    final Map<String, List<Integer>> families;

    Index(Stream<String> all) {
      names = all.toList();
      names.forEach(name -> positions.put(name, positions.size()));
      families = Families.of(names);
    }

    /** The one of that name, or else the members of that family, or none. */
    List<Integer> all(String name) {
      return positions.containsKey(name)
          ? List.of(positions.get(name))
          : families.getOrDefault(name, List.of());
    }

    int one(String kind, String name) {
      Integer position = positions.get(name);
      if (position == null) {
        throw unknown(kind, name, this);
      }
      return position;
    }
  }

  private final Index compartments;
  private final Index parameters;
  private final Index lets;
  private final Index transitions;
  private final Index observations;

  public Names(Definition model) {
    compartments = new Index(model.compartments().names().stream());
    parameters = new Index(model.parameters().names().stream());
    observations = new Index(model.observations().stream().map(Observation::name));
    lets = new Index(model.lets().names().stream());
    transitions =
        new Index(IntStream.range(0, model.flowCount()).mapToObj(j -> model.flow(j).name()));
  }

  /**
   * A name as the model holds it. Blanks and backquotes may be left out where only one name fits.
   */
  private String plain(String given) {
    String name = Families.canonical(Normalizer.normalize(given, Normalizer.Form.NFC));
    List<Index> all = List.of(compartments, parameters, lets, transitions, observations);
    if (name.contains("*") || all.stream().anyMatch(index -> !index.all(name).isEmpty())) {
      return name;
    }
    String bare = bare(name);
    List<String> fitting =
        all.stream()
            .flatMap(index -> Stream.concat(index.names.stream(), index.families.keySet().stream()))
            .filter(known -> bare(known).equals(bare))
            .distinct()
            .toList();
    return fitting.size() == 1 ? fitting.get(0) : name;
  }

  private static String bare(String name) {
    return name.replace(" ", "").replace("`", "");
  }

  public int compartment(String name) {
    return compartments.one("compartment", plain(name));
  }

  /** A compartment, or all strata and stages of one. */
  public List<Integer> compartments(String name) {
    return compartments.all(plain(name)).isEmpty()
        ? List.of(compartment(name))
        : compartments.all(plain(name));
  }

  public int parameter(String name) {
    return parameters.one("parameter", plain(name));
  }

  public int transition(String name) {
    return transitions.one("transition", plain(name));
  }

  /**
   * The inputs that a setting names: a parameter or all its strata, or a count or its first stage.
   */
  public int[] inputs(String given) {
    String name = plain(given);
    if (!parameters.all(name).isEmpty()) {
      return parameters.all(name).stream().mapToInt(Integer::intValue).toArray();
    }
    if (parameters.positions.containsKey(Families.initial(name))) {
      return new int[] {parameters.positions.get(Families.initial(name))};
    }
    for (String count : List.of(name, Families.stage(name, 1))) {
      if (compartments.positions.containsKey(count)) {
        return new int[] {parameters.names.size() + compartment(count)};
      }
    }
    if (compartments.families.containsKey(name)) {
      throw new ModelException(
          "'"
              + name
              + "' is a total over strata; set one of them, such as "
              + Families.withoutStage(compartments.names.get(compartments.all(name).get(0))));
    }
    if (lets.positions.containsKey(name)) {
      throw new ModelException(
          "'"
              + name
              + "' is a let or series, which is computed; only parameters and initial counts can be set");
    }
    throw unknown("parameter or compartment", name, parameters, compartments);
  }

  public boolean hasInput(String given) {
    String name = plain(given);
    return !parameters.all(name).isEmpty()
        || compartments.positions.containsKey(name)
        || compartments.positions.containsKey(Families.stage(name, 1));
  }

  /** The names of the variables that a name stands for: itself, unless it has a star. */
  public List<String> expand(String given) {
    String name = plain(given);
    List<String> found =
        !name.contains("*")
                || name.indexOf('[') < 0
                || name.chars().filter(c -> c == '*').count() > 8
            ? List.of()
            : Families.matching(
                name,
                Stream.of(compartments, lets, transitions, parameters, observations)
                    .flatMap(index -> index.names.stream()));
    return found.isEmpty() ? List.of(name) : found;
  }

  /**
   * What a name stands for; where two share it, a compartment or let, an observation, then a
   * transition.
   */
  public Variable variable(String name) {
    if (compartments.positions.containsKey(name)) {
      return new Variable(Kind.COMPARTMENT, compartments.all(name));
    }
    if (lets.positions.containsKey(name)) {
      return new Variable(Kind.LET, lets.all(name));
    }
    if (!observations.all(name).isEmpty()) {
      return new Variable(Kind.OBSERVATION, observations.all(name));
    }
    if (!transitions.all(name).isEmpty()) {
      return new Variable(Kind.TRANSITION, transitions.all(name));
    }
    if (parameters.positions.containsKey(name)) {
      return new Variable(Kind.PARAMETER, parameters.all(name));
    }
    throw unknown("compartment, let or transition", name, compartments, lets, transitions);
  }

  private static ModelException unknown(String kind, String name, Index... known) {
    return new ModelException(
        "the model has no "
            + kind
            + " '"
            + name
            + "'"
            + Spelling.suggestion(
                name, Stream.of(known).flatMap(index -> index.names.stream()).toList()));
  }
}
