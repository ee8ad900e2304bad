package dev.epikernel.internal.spec;

import dev.epikernel.Method;
import dev.epikernel.ModelException;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is wrong, or may be, with running a model that has been read without fault. */
public final class Objections {
  private Objections() {}

  /** Throws if the method cannot run the model as it is written. */
  public static void checkSupport(Definition model, Method method) {
    for (Transition transition : model.transitions()) {
      if (transition.reversible() && method != Method.RK4) {
        throw new ModelException(
            "transition '"
                + transition.name()
                + "' can run both ways (a reversible law or a rate rule), which "
                + method.label()
                + " cannot simulate; use rk4, or write each direction as a transition of its own");
      }
      if (method.isStochastic()
          && Stream.concat(transition.sources().stream(), transition.targets().stream())
              .anyMatch(part -> part.count() != Math.rint(part.count()))) {
        throw new ModelException(
            "transition '"
                + transition.name()
                + "' moves a fractional amount, and "
                + method.label()
                + " counts whole individuals; use rk4");
      }
    }
  }

  /** A warning for each parameter that an intervention sets, but that those made from it ignore. */
  public static List<String> warnings(Definition model) {
    Set<Expression> assigned =
        model.interventions().stream()
            .flatMap(intervention -> intervention.actions().stream())
            .flatMap(
                action ->
                    action instanceof Intervention.SetParameter set
                        ? Stream.of(new Expression.Parameter(set.parameter()))
                        : Stream.empty())
            .collect(Collectors.toSet());
    Set<Expression> read = new HashSet<>();
    if (!assigned.isEmpty()) {
      model.visit(
          model.rates(),
          part -> read.add(part instanceof Expression.Parameter ? part : new Expression.Time()));
    }
    List<String> warnings = new ArrayList<>();
    for (int i = 0; i < model.parameters().size() && !assigned.isEmpty(); i++) {
      Declaration derived = model.parameters().get(i);
      if (read.contains(new Expression.Parameter(i))
          && !assigned.contains(new Expression.Parameter(i))) {
        model.visit(
            List.of(derived.value()),
            part -> {
              if (part instanceof Expression.Parameter used && assigned.contains(used)) {
                warnings.add(
                    "an intervention sets '"
                        + model.parameters().get(used.index()).name()
                        + "', but the parameter '"
                        + derived.name()
                        + "' keeps its starting value; make it a let if it should follow");
              }
            });
      }
    }
    return warnings.stream().distinct().limit(3).toList();
  }
}
