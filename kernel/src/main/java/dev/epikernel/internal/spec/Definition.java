package dev.epikernel.internal.spec;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.text.Origin;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Observation;
import dev.epikernel.model.Prior;
import dev.epikernel.model.Transition;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A checked model. Each statement is one {@link Equation} over its strata; {@link #flat} writes
 * them out one by one, for analysis and export. Immutable, and safe to share between threads.
 *
 * <p>Its <em>inputs</em> are what a run may override: the parameters, then the initial counts. In
 * an array of overrides NaN means "as the model says".
 */
public final class Definition implements Serializable {
  private static final long serialVersionUID = 2;

  /**
   * What a model says besides its equations.
   *
   * @param signed whether rates and amounts may be negative in its differential equations
   */
  public record Directives(
      List<Intervention> interventions,
      List<Integer> infected,
      List<String> recorded,
      List<Expression> horizon,
      boolean signed,
      Origin origin,
      List<Prior> priors,
      List<Observation> observations)
      implements Serializable {
    Directives with(
        List<Intervention> otherInterventions, List<Integer> otherInfected, Origin otherOrigin) {
      return new Directives(
          otherInterventions,
          otherInfected,
          recorded,
          horizon,
          signed,
          otherOrigin,
          priors,
          observations);
    }
  }

  /** A model stratum by stratum. A parameter or let reads only those before it in its list. */
  public record Flat(
      List<Declaration> compartments,
      List<Declaration> parameters,
      List<Declaration> lets,
      List<Transition> transitions) {}

  private final Declarations compartments;
  private final Declarations parameters;
  private final Declarations lets;
  private final Flow[] flows;
  private final Equations rates;
  private final Dependence[] letDependence;
  private final Directives directives;

  private transient Flat flat;
  private transient EquationSystem looped;
  private transient EquationSystem unrolled;

  public Definition(Flat model, Directives directives) {
    Shapes shapes = new Shapes(model.lets().stream().map(Declaration::value).toList());
    compartments =
        new Declarations(
            shapes.gather(model.compartments().stream().map(Declaration::value).toList()),
            model.compartments());
    parameters =
        new Declarations(
            shapes.gather(model.parameters(), Expression.Parameter.class), model.parameters());
    lets = new Declarations(shapes.gather(model.lets(), Expression.Let.class), model.lets());
    flows =
        model.transitions().stream()
            .map(own -> new Flow(own.name(), own.sources(), own.targets(), own.reversible()))
            .toArray(Flow[]::new);
    rates = shapes.gatherRates(model.transitions());
    letDependence = shapes.ofLets();
    this.directives = directives;
  }

  public Declarations compartments() {
    return compartments;
  }

  public Declarations parameters() {
    return parameters;
  }

  public Declarations lets() {
    return lets;
  }

  public int flowCount() {
    return flows.length;
  }

  public Flow flow(int transition) {
    return flows[transition];
  }

  /** In each row of an equation of rates, the compartment at a place among the sources. */
  public IntColumn sources(Equation transitions, int place) {
    return transitions
        .members()
        .map(transition -> flows[transition].sources().get(place).compartment());
  }

  public Equations rates() {
    return rates;
  }

  public Directives directives() {
    return directives;
  }

  public List<Intervention> interventions() {
    return directives.interventions();
  }

  public List<Integer> infected() {
    return directives.infected();
  }

  public List<String> recorded() {
    return directives.recorded();
  }

  public Optional<Expression> horizon() {
    return directives.horizon().stream().findFirst();
  }

  public Origin origin() {
    return directives.origin();
  }

  public boolean signed() {
    return directives.signed();
  }

  public int inputCount() {
    return parameters.size() + compartments.size();
  }

  public Dependence dependenceOfLet(int let) {
    return letDependence[let];
  }

  /** Whether some rate depends on the time. */
  public boolean isTimed() {
    return rates.groups().stream()
        .anyMatch(rate -> Dependence.of(rate.formula(), this::dependenceOfLet).onTime());
  }

  public synchronized Flat flat() {
    if (flat == null) {
      flat =
          new Flat(
              compartments.flat(),
              parameters.flat(),
              lets.flat(),
              IntStream.range(0, flows.length).mapToObj(j -> flows[j].at(rates.flat(j))).toList());
    }
    return flat;
  }

  /** The equations with their loops kept, and their totals as products of a table and a vector. */
  public synchronized EquationSystem looped() {
    if (looped == null) {
      looped = EquationSystem.looped(this, new Shapes(letDependence));
    }
    return looped;
  }

  /** The equations written out, one row each. */
  public synchronized EquationSystem unrolled() {
    if (unrolled == null) {
      unrolled = EquationSystem.unrolled(this);
    }
    return unrolled;
  }

  public Definition withInfected(List<Integer> others) {
    return new Definition(flat(), directives.with(interventions(), others, origin()));
  }

  public List<Observation> observations() {
    return directives.observations();
  }

  /** Without interventions, and with 0 for the time. */
  public Definition frozen() {
    Flat model = flat();
    return new Definition(
        new Flat(
            model.compartments(),
            model.parameters(),
            model.lets().stream()
                .map(let -> new Declaration(let.name(), atTimeZero(let.value())))
                .toList(),
            IntStream.range(0, flows.length)
                .mapToObj(j -> flows[j].at(atTimeZero(model.transitions().get(j).rate())))
                .toList()),
        directives.with(List.of(), infected(), Origin.ZERO));
  }

  private static Expression atTimeZero(Expression expression) {
    List<Expression> operands = new ArrayList<>();
    for (Expression operand : expression.operands()) {
      operands.add(atTimeZero(operand));
    }
    return expression instanceof Expression.Time
        ? new Expression.Constant(0)
        : expression instanceof Expression.Apply apply
            ? new Expression.Apply(apply.operator(), operands)
            : expression instanceof Expression.Sum ? new Expression.Sum(operands) : expression;
  }

  /** The expression that an action evaluates; 0 if it has none. */
  public static Expression valueOf(Intervention.Action action) {
    return action instanceof Intervention.SetParameter set
        ? set.value()
        : action instanceof Intervention.SetCount set
            ? set.value()
            : action instanceof Intervention.Move move ? move.share() : new Expression.Constant(0);
  }

  /**
   * The time of an intervention that is first due at a plain number, and repeats at one if at all;
   * NaN for any other.
   */
  public static double fixedTime(Intervention intervention) {
    Intervention.Trigger trigger = intervention.trigger();
    return !hasCondition(trigger)
            && trigger.expression() instanceof Expression.Constant time
            && time.value() >= 0
            && (!(trigger instanceof Intervention.Every every)
                || every.period() instanceof Expression.Constant)
        ? time.value()
        : Double.NaN;
  }

  public static boolean hasCondition(Intervention.Trigger trigger) {
    return trigger instanceof Intervention.When || trigger instanceof Intervention.After;
  }

  /** The times of an intervention that have to be worked out in a run. */
  public static List<Expression> computedTimes(Intervention intervention) {
    Intervention.Trigger trigger = intervention.trigger();
    if (trigger instanceof Intervention.After after) {
      return List.of(after.delay());
    }
    if (hasCondition(trigger) || fixedTime(intervention) >= 0) {
      return List.of();
    }
    return trigger instanceof Intervention.Every every
        ? List.of(every.expression(), every.period())
        : List.of(trigger.expression());
  }

  /**
   * Whether an intervention has a value that is not a plain number, or values that have to be kept.
   */
  public static boolean computesValues(Intervention intervention) {
    return intervention.trigger().options().contains(Intervention.Option.EARLY_VALUES)
        || !intervention.actions().stream()
            .allMatch(action -> valueOf(action) instanceof Expression.Constant);
  }
}
