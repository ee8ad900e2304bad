package dev.epikernel.internal.spec;

import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A model's equations as code is generated from them: looped, or unrolled into single rows. Neither
 * form holds a {@link Formula.Total}. In the looped form a {@link Formula.WeightedSum} is always
 * the whole of a let, and lets without a name follow the model's own.
 *
 * @param conditions those of the {@code when} statements
 * @param times see {@link Definition#computedTimes}
 * @param actions the values of the interventions that {@link Definition#computesValues}
 */
public record EquationSystem(
    boolean isUnrolled,
    Equations parameters,
    Equations initial,
    Equations lets,
    Equations rates,
    Equations conditions,
    Equations times,
    Equations actions,
    List<Dependence> letDependence) {
  /** Straight code is faster than loops while it is short enough to be compiled at once. */
  private static final int MOST_UNROLLED = 160;

  static EquationSystem unrolled(Definition model) {
    return new EquationSystem(
        true,
        Equations.unrolled(model.parameters().values().flat()),
        Equations.unrolled(model.compartments().values().flat()),
        Equations.unrolled(model.lets().values().flat()),
        Equations.unrolled(model.rates().flat()),
        Equations.unrolled(conditions(model)),
        Equations.unrolled(times(model)),
        Equations.unrolled(actions(model)),
        IntStream.range(0, model.lets().size()).mapToObj(model::dependenceOfLet).toList());
  }

  static EquationSystem looped(Definition model, Shapes shapes) {
    Equations conditions = shapes.gather(conditions(model));
    Equations times = shapes.gather(times(model));
    Equations actions = shapes.gather(actions(model));
    Factoring factoring = new Factoring(model, List.of(conditions, times, actions));
    Equations parameters = factoring.of(model.parameters().values());
    Equations initial = factoring.of(model.compartments().values());
    Equations rates = factoring.of(model.rates());
    conditions = factoring.of(conditions);
    times = factoring.of(times);
    actions = factoring.of(actions);
    return new EquationSystem(
        false,
        parameters,
        initial,
        factoring.lets(),
        rates,
        conditions,
        times,
        actions,
        factoring.letDependence());
  }

  /** The form that suits a model: looped if it is not small, and loops at least halve its code. */
  public static EquationSystem suiting(Definition model) {
    long[] sizes = {model.compartments().size(), 0};
    Walk walk = new Walk(model.lets().values());
    walk.visit(
        model.rates(),
        (part, rows) -> {
          sizes[0] += rows;
          sizes[1]++;
        });
    return sizes[0] > Math.max(MOST_UNROLLED, 2 * sizes[1]) ? model.looped() : model.unrolled();
  }

  private static List<Expression> conditions(Definition model) {
    return model.interventions().stream()
        .map(Intervention::trigger)
        .filter(Definition::hasCondition)
        .map(Intervention.Trigger::expression)
        .toList();
  }

  private static List<Expression> times(Definition model) {
    return model.interventions().stream()
        .flatMap(own -> Definition.computedTimes(own).stream())
        .toList();
  }

  private static List<Expression> actions(Definition model) {
    return model.interventions().stream()
        .filter(Definition::computesValues)
        .flatMap(own -> own.actions().stream().map(Definition::valueOf))
        .toList();
  }

  /** Of a formula that is no weighted sum; for one that is, ask about its let. */
  public Dependence dependence(Formula formula) {
    return Dependence.of(formula, letDependence::get);
  }

  public Dependence dependence(Equation let) {
    return letDependence.get(let.members().at(0));
  }
}
