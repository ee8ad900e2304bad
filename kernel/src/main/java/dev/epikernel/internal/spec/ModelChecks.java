package dev.epikernel.internal.spec;

import dev.epikernel.ModelException;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Distribution;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Transition;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** What is wrong, or may be, with running a model that has been read without fault. */
public final class ModelChecks {
  private static final int MOST_WARNINGS = 3;

  private ModelChecks() {}

  /** Throws if the method cannot run the model as it is written. */
  public static void checkSupport(Definition model, Traits method) {
    for (int j = 0; j < model.flowCount(); j++) {
      Flow flow = model.flow(j);
      if (flow.reversible() && !method.isContinuous()) {
        throw new ModelException(
            "transition '"
                + flow.name()
                + "' can run both ways (a reversible law or a rate rule), which "
                + method.label()
                + " cannot simulate; use ode or rk4, or write each direction as a transition of its own");
      }
      if (method.stochastic() && (hasFraction(flow.sources()) || hasFraction(flow.targets()))) {
        throw new ModelException(
            "transition '"
                + flow.name()
                + "' moves a fractional amount, and "
                + method.label()
                + " counts whole individuals; use ode or rk4");
      }
    }
  }

  /** Why a distribution does not admit its arguments, to follow the name of what has it. */
  public static String objection(Distribution distribution, double a, double b) {
    return "is "
        + distribution.signature()
        + ", which is not defined for "
        + Numbers.brief(a)
        + (distribution.arity() > 1 ? " and " + Numbers.brief(b) : "");
  }

  private static boolean hasFraction(List<Transition.Part> side) {
    for (Transition.Part part : side) {
      if (part.count() != Math.rint(part.count())) {
        return true;
      }
    }
    return false;
  }

  /**
   * A warning if the infected are of kinds between which nobody moves, as people and a reservoir.
   */
  public static Optional<String> mixedInfected(Definition model) {
    List<String> names = model.compartments().names().stream().map(Families::base).toList();
    Map<String, Set<String>> kinds = new HashMap<>();
    names.forEach(name -> kinds.computeIfAbsent(name, own -> new HashSet<>(Set.of(own))));
    for (int j = 0; j < model.flowCount(); j++) {
      List<Transition.Part> changes = model.flow(j).changes();
      if (changes.size() == 2 && changes.get(0).count() * changes.get(1).count() < 0) {
        Set<String> joined = kinds.get(names.get(changes.get(0).compartment()));
        if (joined.addAll(kinds.get(names.get(changes.get(1).compartment())))) {
          joined.forEach(name -> kinds.put(name, joined));
        }
      }
    }
    List<String> infected = model.infected().stream().map(names::get).distinct().toList();
    List<String> others =
        infected.stream().filter(name -> !kinds.get(infected.get(0)).contains(name)).toList();
    return others.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "infections and peak count "
                + String.join(", ", others)
                + " together with "
                + infected.get(0)
                + ", though nobody moves between them; to count one kind alone, name only that in --infected");
  }

  /** A warning for each parameter that an intervention sets, but that those made from it ignore. */
  public static List<String> warnings(Definition model) {
    BitSet assigned = new BitSet();
    for (Intervention intervention : model.interventions()) {
      for (Intervention.Action action : intervention.actions()) {
        if (action instanceof Intervention.SetParameter set) {
          assigned.set(set.parameter());
        }
      }
    }
    if (assigned.isEmpty()) {
      return List.of();
    }
    BitSet read = new BitSet();
    new Walk(model.lets().values())
        .visit(
            model.rates(),
            (part, rows) -> {
              for (int row = 0;
                  part instanceof Formula.Parameter used && row < used.positions().length();
                  row++) {
                read.set(used.positions().at(row));
              }
            });
    read.andNot(assigned);
    SparseMatrix inputs = Inputs.ofParameters(model);
    return read.stream()
        .boxed()
        .flatMap(
            derived ->
                IntStream.range(inputs.start(derived), inputs.end(derived))
                    .map(inputs::column)
                    .filter(assigned::get)
                    .mapToObj(
                        used ->
                            "an intervention sets '"
                                + model.parameters().name(used)
                                + "', but the parameter '"
                                + model.parameters().name(derived)
                                + "' keeps its starting value; make it a let if it should follow"))
        .limit(MOST_WARNINGS)
        .toList();
  }
}
