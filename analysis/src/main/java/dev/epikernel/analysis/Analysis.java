package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

  private final List<Integer> unlisted;
  private final Map<Boolean, DiseaseFreeStates.Course> courses = new HashMap<>();
  private NextGeneration nextGeneration;
  private BranchingProcess branching;
  private Double r0;

  private Analysis(Model model) {
    this.model = model;
    Dynamics listed = new Dynamics(model);
    unlisted = Carriers.unlisted(listed);
    dynamics =
        unlisted.isEmpty()
            ? listed
            : new Dynamics(
                model, Stream.concat(model.infected().stream(), unlisted.stream()).toList());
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

  /** The compartments that carry the infection: those listed, then any that pass it on too. */
  public List<String> infected() {
    return dynamics.infected.stream().map(dynamics::name).toList();
  }

  /** What the figures assume, and which state each belongs to where that matters. */
  public List<String> notes() {
    List<String> notes = new ArrayList<>(assumption().stream().toList());
    if (!unlisted.isEmpty()) {
      notes.add(
          unlisted.stream().limit(MOST_NAMED).map(dynamics::name).collect(Collectors.joining(", "))
              + (unlisted.size() > MOST_NAMED ? ", ..." : "")
              + (unlisted.size() == 1 ? " carries" : " carry")
              + " the infection too, so the theory counts "
              + (unlisted.size() == 1 ? "it" : "them")
              + " among the infected");
    }
    try {
      double[] rates = dynamics.rates(course(false).start);
      IntStream.range(0, rates.length)
          .filter(j -> rates[j] * dynamics.infections(j) > 0)
          .findFirst()
          .ifPresent(
              j ->
                  notes.add(
                      "'"
                          + dynamics.transitions.get(j).name()
                          + "' imports infection; R0, growth and extinction are those without imports"));
      boolean immune = startsImmune();
      if (!settles()) {
        notes.add(
            "without infection the population "
                + (course(true).rest.isPresent() ? "dies away" : "does not come to rest")
                + "; R0 and the growth rate are those of the starting population");
      } else if (startDiffers()) {
        notes.add(
            "the population changes even without infection: R0, the growth rate, the doubling time and extinction from one individual belong to the state that it settles to; R at the initial state, the initial growth rate and extinction from the initial state belong to the start");
      }
      if (immune) {
        notes.add(
            "some start immune ("
                + immune()
                + "): R0, the growth rate and the doubling time are for a population with no prior infection, in which they count as "
                + larger(course(true).start, course(false).start)
                + "; the other figures keep the immunity");
      }
    } catch (UndefinedException e) {
      notes.add(e.getMessage());
    }
    return notes;
  }

  /** The compartments that are emptied into the susceptible for R0. */
  private String immune() {
    return larger(course(false).start, course(true).start);
  }

  /** The first few compartments that hold more in one state than in another. */
  private String larger(double[] state, double[] other) {
    return IntStream.range(0, dynamics.size)
        .filter(i -> state[i] > other[i])
        .limit(8)
        .mapToObj(dynamics::name)
        .collect(Collectors.joining(", "));
  }

  private boolean startsImmune() {
    return !Linearisation.whenRare(dynamics, naiveState())
        .resembles(Linearisation.whenRare(dynamics, diseaseFreeState()));
  }

  /** Whether the population comes to rest without infection, and does not die away. */
  public boolean settles() {
    return course(true).settles();
  }

  /** Whether the infected fare differently at the start and later, as the population changes. */
  public boolean startDiffers() {
    DiseaseFreeStates.Course course = course(false);
    return !course.settles()
        || !Linearisation.whenRare(dynamics, course.start)
            .resembles(Linearisation.whenRare(dynamics, course.rest.orElseThrow()));
  }

  /**
   * The disease-free state of a population with no prior infection, at which R0 is taken. It is the
   * starting population if that does not {@linkplain #settles settle}.
   */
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
    DiseaseFreeStates.Course course = course(naive);
    if (course.settles()) {
      return course.rest.orElseThrow().clone();
    }
    if (course.rest.isEmpty()
        && grows(course.start)
        && !Linearisation.whenRare(dynamics, course.start)
            .resembles(
                Linearisation.whenRare(
                    dynamics, Arrays.stream(course.start).map(x -> 2 * x).toArray()))) {
      throw new UndefinedException(
          "without infection the population does not come to rest, and transmission changes with its size; see the figures for the initial state");
    }
    return course.start.clone();
  }

  private DiseaseFreeStates.Course course(boolean naive) {
    checkInfected();
    return courses.computeIfAbsent(naive, key -> new DiseaseFreeStates(dynamics).find(key));
  }

  private boolean grows(double[] state) {
    return Arrays.stream(dynamics.withoutInfection().slope(state)).sum() > 0;
  }

  private void checkInfected() {
    if (model.infected().isEmpty()) {
      throw new UndefinedException(
          "the model does not say who is infected (an 'infected' line, or --infected)");
    }
  }

  /** F, V and the next-generation matrix at the {@link #naiveState}. */
  public NextGeneration nextGeneration() {
    if (nextGeneration == null) {
      nextGeneration = invading(naiveState()).nextGeneration();
    }
    return nextGeneration;
  }

  /** What a few infected do at a disease-free state, held to what one whole individual does. */
  private Linearisation invading(double[] state) {
    Linearisation few = Linearisation.whenRare(dynamics, state);
    double[] seeded = state.clone();
    dynamics.infected.forEach(i -> seeded[i] = dynamics.isEmpty[i] ? 0 : dynamics.individual());
    CrossChecks.oneIndividual(few, Linearisation.perHead(dynamics, seeded));
    return few;
  }

  /** The basic reproduction number. */
  public double r0() {
    if (r0 == null) {
      double radius = nextGeneration().reproductionNumber();
      CrossChecks.threshold(radius, nextGeneration());
      r0 = radius;
    }
    return r0;
  }

  /** The reproduction number at the initial state. */
  public double effectiveReproductionNumber() {
    checkInfected();
    return Linearisation.perHead(dynamics, model.initialState())
        .nextGeneration()
        .reproductionNumber();
  }

  /** The rate at which the infection first grows, or shrinks, in the {@link #naiveState}. */
  public double growthRate() {
    return nextGeneration().growthRate();
  }

  /** The growth rate at the initial state, with its infected taken as few. */
  public double initialGrowthRate() {
    return atStart().growthRate();
  }

  private NextGeneration atStart() {
    return invading(course(false).start).nextGeneration();
  }

  /**
   * The chance that the initial infection dies out before it takes off, while the rest of the
   * population changes as it would without infection.
   */
  public double extinctionFromInitialState() {
    Linearisation.whenRare(dynamics, course(false).start).checkEvents();
    if (initialGrowthRate() < 0) {
      CrossChecks.initialInfected(atStart().reproductionNumber(), effectiveReproductionNumber());
    }
    Crowding.check(dynamics, course(false).start);
    if (startDiffers()) {
      return new EarlyOutbreak(dynamics, course(false).start)
          .extinction(course(false).settles() ? Optional.of(branching()) : Optional.empty());
    }
    // An infection that never grows dies out however many carry it.
    if (initialGrowthRate() >= 0) {
      dynamics.checkIndividuals();
    }
    return branching().extinction();
  }

  /** The chance that the initial infection has died out by a time, in that changing population. */
  public double extinctionFromInitialStateBy(double time) {
    if (!(time >= 0 && Double.isFinite(time))) {
      throw new IllegalArgumentException("the time must be finite and not negative, not " + time);
    }
    dynamics.checkIndividuals();
    return startDiffers()
        ? new EarlyOutbreak(dynamics, course(false).start).extinctionBy(time)
        : branching().extinctionBy(time);
  }

  /**
   * R0 and the growth rate of a model that repeats, from the same start as {@link #r0}.
   *
   * @throws UndefinedException if the model does not repeat with this period
   */
  public PeriodicThreshold periodic(double period) {
    if (!(period > 0 && Double.isFinite(period))) {
      throw new ModelException("the period must be a finite number above 0, not " + period);
    }
    return new PeriodicThreshold(
        new Dynamics(model, dynamics.infected), course(true).start, period);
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
    if (branching == null) {
      BranchingProcess process = branching(Double.NaN);
      CrossChecks.extinction(process);
      branching = process;
    }
    return branching;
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
        invading(diseaseFreeState()),
        step,
        dynamics.infected.stream().mapToDouble(i -> initial[i]).toArray());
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
      diseaseFree = course(false).rest.filter(state -> dynamics.isAtRest(state, 1e-8));
    } catch (UndefinedException e) {
      diseaseFree = Optional.empty();
    }
    List<Equilibrium> found = new EquilibriumSearch(dynamics, diseaseFree).all();
    for (Equilibrium equilibrium : found) {
      double[] state =
          equilibrium.state().values().stream().mapToDouble(Double::doubleValue).toArray();
      if (!equilibrium.endemic()
          && !dynamics.infected.isEmpty()
          && Arrays.stream(state).sum() > 0) {
        CrossChecks.stability(
            equilibrium, Linearisation.whenRare(dynamics, state).nextGeneration());
      }
    }
    return found;
  }

  /**
   * (dR0/dp)(p/R0) for every parameter, largest in size first. They are central differences of R0,
   * so they include a parameter's effect on the disease-free state, and are good to about 1e-9.
   */
  public Map<String, Double> sensitivity() {
    double base = r0();
    if (base == 0) {
      throw new UndefinedException("R0 is 0");
    }
    List<Map.Entry<String, Double>> indices = new ArrayList<>();
    for (Declaration parameter : model.parameters()) {
      double value = model.parameter(parameter.name());
      DoubleUnaryOperator difference =
          h ->
              (r0With(parameter.name(), value * (1 + h))
                      - r0With(parameter.name(), value * (1 - h)))
                  / (2 * h * base);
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

  /**
   * The value of a parameter, not negative and nearest to its own, at which R0 is 1 and no initial
   * count or rate is negative.
   */
  public double threshold(String parameter) {
    double own = model.parameter(parameter);
    if (r0() == 1) {
      return own;
    }
    return new Threshold(
            own, value -> isPossible(parameter, value) ? r0With(parameter, value) : Double.NaN)
        .nearest()
        .orElseThrow(
            () ->
                new UndefinedException(
                    "R0 stays "
                        + (r0() > 1 ? "above" : "below")
                        + " 1, or jumps over it, at every value of "
                        + parameter
                        + (own < 0 ? " up to 0" : " from 0 up")
                        + " tried that leaves no initial count or rate negative"
                        + (startsImmune()
                            ? "; R0 counts the recovered ("
                                + immune()
                                + ") as susceptible, so give the vaccinated a compartment that they do not share with those"
                            : "")));
  }

  private boolean isPossible(String parameter, double value) {
    try {
      Dynamics changed = new Dynamics(model.with(parameter, value));
      double[] own = dynamics.rates(dynamics.generic());
      double[] rates = changed.rates(changed.generic());
      return Arrays.stream(changed.model.initialState()).allMatch(count -> count > -1e-9)
          && IntStream.range(0, own.length)
              .noneMatch(
                  j ->
                      rates[j] < 0
                          && own[j] >= 0
                          && !(dynamics.transitions.get(j).reversible() && dynamics.isNet(j)));
    } catch (ModelException e) {
      return false;
    }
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
