package dev.epikernel.inference;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Distribution;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Prior;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The parameters that have priors, as the coordinates of a point. Immutable. */
final class Unknowns {
  final List<String> names;
  final List<Support> supports = new ArrayList<>();
  private final Model model;
  private final List<Prior> priors;
  private final double[] start;

  /** Each prior's two arguments; NaN where they read parameters, and may move. */
  private final double[][] arguments;

  private final boolean[] actsOnce;

  Unknowns(Model model, boolean keepsWhole) {
    this.model = model;
    priors = model.priors();
    if (priors.isEmpty()) {
      throw new ModelException(
          "no parameter has a prior, so there is nothing to fit; add a line such as: prior beta ~ uniform(0, 3)");
    }
    List<Declaration> parameters = model.parameters();
    names = priors.stream().map(prior -> parameters.get(prior.parameter()).name()).toList();
    double[] values = model.parameterValues();
    start = new double[size()];
    arguments = new double[size()][];
    actsOnce = new boolean[size()];
    for (int i = 0; i < size(); i++) {
      Prior prior = priors.get(i);
      double[] own = argumentsOf(prior, model);
      boolean moves =
          priors.stream()
              .anyMatch(
                  other ->
                      prior.arguments().stream()
                          .anyMatch(argument -> reads(argument, other.parameter(), parameters)));
      arguments[i] = moves ? new double[] {Double.NaN, Double.NaN} : own;
      if (!prior.distribution().admits(own[0], own[1])) {
        throw new ModelException(
            "the prior of '"
                + names.get(i)
                + "' is "
                + prior.distribution().signature()
                + ", which is not defined for "
                + own[0]
                + " and "
                + own[1]);
      }
      Support support = Support.of(prior.distribution(), own[0], own[1], keepsWhole);
      if (values[prior.parameter()] < support.lower()
          || values[prior.parameter()] > support.upper()) {
        throw new ModelException(
            "a fit starts at the declared value of '"
                + names.get(i)
                + "', but "
                + values[prior.parameter()]
                + " lies outside its prior");
      }
      supports.add(
          moves && support.isInterval() && prior.distribution() != Distribution.BETA
              ? new Support(
                  Double.NEGATIVE_INFINITY,
                  Double.POSITIVE_INFINITY,
                  (support.upper() - support.lower()) / 4,
                  support.whole())
              : support);
      start[i] = supports.get(i).point(values[prior.parameter()]);
      actsOnce[i] = actsOnce(prior.parameter(), parameters);
    }
  }

  private static double[] argumentsOf(Prior prior, Model at) {
    return new double[] {
      at.value(prior.arguments().get(0)),
      at.value(prior.arguments().get(prior.arguments().size() - 1))
    };
  }

  private static boolean reads(Expression expression, int parameter, List<Declaration> parameters) {
    Set<Integer> seen = new HashSet<>();
    for (Deque<Expression> parts = new ArrayDeque<>(List.of(expression)); !parts.isEmpty(); ) {
      Expression part = parts.pop();
      parts.addAll(part.operands());
      if (part instanceof Expression.Parameter read && seen.add(read.index())) {
        parts.add(parameters.get(read.index()).value());
      }
    }
    return seen.contains(parameter);
  }

  private boolean actsOnce(int parameter, List<Declaration> parameters) {
    Stream<Expression> scheduled =
        model.interventions().stream()
            .flatMap(
                own ->
                    Stream.concat(
                        Stream.of(own.trigger().expression()),
                        own.actions().stream()
                            .filter(Intervention.SetParameter.class::isInstance)
                            .map(Intervention.SetParameter.class::cast)
                            .flatMap(
                                set ->
                                    Stream.of(
                                        new Expression.Parameter(set.parameter()), set.value()))));
    return Stream.concat(scheduled, model.compartments().stream().map(Declaration::value))
        .anyMatch(expression -> reads(expression, parameter, parameters));
  }

  /**
   * Whether it enters the initial state or an intervention, so that to move it within a run would
   * not be the model.
   */
  boolean actsOnce(int unknown) {
    return actsOnce[unknown];
  }

  int size() {
    return priors.size();
  }

  int parameter(int unknown) {
    return priors.get(unknown).parameter();
  }

  double[] start() {
    return start.clone();
  }

  double[] values(double[] point) {
    return IntStream.range(0, size()).mapToDouble(i -> supports.get(i).value(point[i])).toArray();
  }

  Model at(double[] point) {
    Model changed = model;
    for (int i = 0; i < size(); i++) {
      changed = changed.with(names.get(i), supports.get(i).value(point[i]));
    }
    return changed;
  }

  /** The prior's log density on the line, up to a constant. */
  double logPrior(double[] point) {
    double[] values = values(point);
    double sum = 0;
    for (int i = 0; i < size(); i++) {
      if (!Double.isFinite(values[i])) {
        return Double.NEGATIVE_INFINITY;
      }
    }
    for (int i = 0; i < size(); i++) {
      double[] own =
          Double.isNaN(arguments[i][0]) ? argumentsOf(priors.get(i), at(point)) : arguments[i];
      sum +=
          Densities.log(priors.get(i).distribution(), values[i], own[0], own[1])
              + supports.get(i).logJacobian(point[i]);
    }
    return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
  }
}
