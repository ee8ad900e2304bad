package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The theory of a model, derived from its description with exact derivatives of its rates.
 *
 * <p>A quantity that does not exist for the model throws {@link UndefinedException}, whose message
 * says why; the others can still be asked for. Owned by one thread.
 */
public final class Analysis {
  /** The matrices are dense, and their cost grows as the cube of this. */
  public static final int MAX_COMPARTMENTS = 1000;

  private static final int MOST_NAMED = 40;

  private final Model model;
  private final Dynamics dynamics;

  private Analysis(Model model) {
    this.model = model;
    dynamics = new Dynamics(model);
  }

  /**
   * The analysis of a model.
   *
   * @throws ModelException if it is too large, or an initial value or rate is invalid
   */
  public static Analysis of(Model model) {
    if (model.compartments().size() > MAX_COMPARTMENTS) {
      throw new ModelException(
          "the model has "
              + model.compartments().size()
              + " compartments; analysis takes at most "
              + MAX_COMPARTMENTS);
    }
    Analysis analysis = new Analysis(model);
    analysis.checkStart();
    return analysis;
  }

  private void checkStart() {
    double[] state = model.initialState();
    for (int i = 0; i < state.length; i++) {
      if (!(state[i] > -1e-9 && Double.isFinite(state[i]))) {
        throw new ModelException(
            "the initial value of "
                + dynamics.name(i)
                + " is "
                + state[i]
                + ", but must be finite and 0 or more");
      }
    }
    double[] rates = dynamics.rates(state);
    for (int j = 0; j < rates.length; j++) {
      if (!Double.isFinite(rates[j])
          || (rates[j] < 0 && !model.transitions().get(j).reversible())) {
        throw new ModelException(
            "transition '"
                + model.transitions().get(j).name()
                + "' has a rate of "
                + rates[j]
                + " at the initial state");
      }
    }
  }

  /** For a model that changes over time, a sentence that says which values the analysis uses. */
  public Optional<String> assumption() {
    if (!model.changesOverTime()) {
      return Optional.empty();
    }
    double[] values = model.parameterValues();
    List<Declaration> parameters = model.parameters();
    return Optional.of(
        "the model changes over time; the theory is for the rates at t = 0, before any intervention"
            + IntStream.range(0, Math.min(values.length, MOST_NAMED))
                .mapToObj(
                    i ->
                        (i == 0 ? ", with " : ", ")
                            + parameters.get(i).name()
                            + " = "
                            + model.format(new Expression.Constant(values[i])))
                .collect(Collectors.joining())
            + (values.length > MOST_NAMED ? ", ..." : ""));
  }

  /** The disease-free state of a population with no prior infection, at which R0 is taken. */
  public double[] naiveState() {
    return diseaseFree(true);
  }

  /**
   * The disease-free state that the initial state settles to once its infected are returned to the
   * susceptible. Prior immunity that lasts is kept. Extinction is computed here.
   */
  public double[] diseaseFreeState() {
    return diseaseFree(false);
  }

  private double[] diseaseFree(boolean naive) {
    checkInfected();
    return new DiseaseFreeStates(dynamics).find(naive);
  }

  private void checkInfected() {
    if (model.infected().isEmpty()) {
      throw new UndefinedException(
          "the model does not say who is infected (an 'infected' line, or --infected)");
    }
  }

  /** F, V and the next-generation matrix at the {@link #naiveState}. */
  public NextGeneration nextGeneration() {
    return new Linearisation(dynamics, naiveState()).nextGeneration();
  }

  /** The basic reproduction number. */
  public double r0() {
    return nextGeneration().reproductionNumber();
  }

  /** The reproduction number at the initial state. */
  public double effectiveReproductionNumber() {
    checkInfected();
    return new Linearisation(dynamics, model.initialState()).nextGeneration().reproductionNumber();
  }

  /** The rate at which the infection first grows, or shrinks, in the {@link #naiveState}. */
  public double growthRate() {
    return nextGeneration().growthRate();
  }

  /** The time in which the infection first doubles. */
  public double doublingTime() {
    double rate = growthRate();
    if (rate <= 0) {
      throw new UndefinedException("the infection does not grow");
    }
    return Math.log(2) / rate;
  }

  /** The branching process in continuous time, at the {@link #diseaseFreeState}. */
  public BranchingProcess branching() {
    return branching(Double.NaN);
  }

  /** The branching process of tau-leaping with this step, whose R0 and extinction differ. */
  public BranchingProcess chainBinomial(double step) {
    if (!(step > 0 && Double.isFinite(step))) {
      throw new ModelException("the step must be a finite number above 0, not " + step);
    }
    return branching(step);
  }

  private BranchingProcess branching(double step) {
    double[] initial = model.initialState();
    return new BranchingProcess(
        new Linearisation(dynamics, diseaseFreeState()),
        step,
        model.infected().stream().mapToDouble(i -> initial[i]).toArray());
  }

  /** The model with its one infected compartment left after a period of the given distribution. */
  public CrumpModeJagers withInfectiousPeriod(InfectiousPeriod period) {
    double[][] f = nextGeneration().f();
    if (f.length != 1 || f[0][0] <= 0) {
      throw new UndefinedException(
          "it takes a model with just one infected compartment, which transmits");
    }
    return new CrumpModeJagers(f[0][0], period);
  }

  /**
   * The equilibria that have the initial state's conserved totals, by increasing prevalence. The
   * search is numerical, with up to 400 starts and fewer for large models. It can miss equilibria
   * that lie close together or far from the population's size, lists at most 20, gives one of a
   * continuum of disease-free states, and does not look for cycles.
   */
  public List<Equilibrium> equilibria() {
    Optional<double[]> diseaseFree;
    try {
      diseaseFree = Optional.of(diseaseFreeState());
    } catch (UndefinedException e) {
      diseaseFree = Optional.empty();
    }
    return new EquilibriumSearch(dynamics, diseaseFree).all();
  }

  /**
   * (dR0/dp)(p/R0) for every parameter, largest in size first. They are central differences of R0,
   * so they include a parameter's effect on the disease-free state, and are good to about 1e-9.
   */
  public Map<String, Double> sensitivity() {
    double r0 = r0();
    if (r0 == 0) {
      throw new UndefinedException("R0 is 0");
    }
    List<Map.Entry<String, Double>> indices = new ArrayList<>();
    for (Declaration parameter : model.parameters()) {
      double value = model.parameter(parameter.name());
      DoubleUnaryOperator difference =
          h ->
              (r0With(parameter.name(), value * (1 + h))
                      - r0With(parameter.name(), value * (1 - h)))
                  / (2 * h * r0);
      double index =
          value == 0
              ? 0
              : dynamics.size > 30
                  ? difference.applyAsDouble(1e-5)
                  : (4 * difference.applyAsDouble(2e-4) - difference.applyAsDouble(4e-4)) / 3;
      indices.add(Map.entry(parameter.name(), Math.rint(index * 1e9) / 1e9 + 0.0));
    }
    indices.sort(Comparator.comparingDouble(entry -> -Math.abs(entry.getValue())));
    Map<String, Double> ranked = new LinkedHashMap<>();
    indices.forEach(entry -> ranked.put(entry.getKey(), entry.getValue()));
    return Collections.unmodifiableMap(ranked);
  }

  /** The value of a parameter, not negative and nearest to its own, at which R0 is 1. */
  public double threshold(String parameter) {
    double own = model.parameter(parameter);
    if (r0() == 1) {
      return own;
    }
    DoubleUnaryOperator excess = value -> r0With(parameter, value) - 1;
    boolean above = r0() > 1;
    double[] reached = {own, own};
    for (int doubling = 1; doubling <= 64; doubling++) {
      for (int side = 0; side < 2; side++) {
        double next =
            own == 0
                ? (side == 0 ? 0 : Math.scalb(1e-9, doubling))
                : side == 0 && doubling == 64
                    ? 0
                    : Math.scalb(own, side == 0 ? -doubling : doubling);
        double there = excess.applyAsDouble(next);
        if (Double.isNaN(there)) {
          continue;
        }
        if ((there > 0) != above) {
          double root = Bisection.root(excess, reached[side], next);
          if (Math.abs(excess.applyAsDouble(root)) < 1e-6) {
            return root;
          }
        }
        reached[side] = next;
      }
    }
    throw new UndefinedException(
        "R0 stays "
            + (above ? "above" : "below")
            + " 1, or jumps over it, at every value of "
            + parameter
            + " tried");
  }

  /** NaN where it does not exist. */
  private double r0With(String parameter, double value) {
    try {
      return new Analysis(model.with(parameter, value)).r0();
    } catch (UndefinedException | ModelException e) {
      return Double.NaN;
    }
  }
}
