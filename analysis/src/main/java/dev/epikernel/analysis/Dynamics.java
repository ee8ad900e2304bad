package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A model's differential equations, with their Jacobian. Owned by one thread. */
final class Dynamics {
  /** So few that no other term feels them, while their square is still a double. */
  private static final double TRACE = 0x1p-300;

  private static final double LARGER_TRACE = 0x1p-200;

  final Model model;
  final int size;
  final List<Transition> transitions;
  final List<List<Transition.Part>> changes;
  final boolean[] isInfected;

  /** Compartments that only count: in an open model, nothing reads them or takes from them. */
  final boolean[] isCounter;

  /** Compartments that start empty and that nothing can fill, as in a group of size 0. */
  final boolean[] isEmpty;

  /** The compartments that carry the infection. */
  final List<Integer> infected;

  final Calculus calculus;
  private final double[] initial;
  private final Map<Integer, Boolean> net = new HashMap<>();
  private Dynamics withoutInfection;

  Dynamics(Model model) {
    this(model, model.infected());
  }

  Dynamics(Model model, List<Integer> infected) {
    this.model = model;
    this.infected = infected;
    initial = model.initialState();
    size = model.compartments().size();
    transitions = model.transitions();
    changes = transitions.stream().map(Transition::changes).toList();
    calculus = new Calculus(model);
    isInfected = new boolean[size];
    infected.forEach(i -> isInfected[i] = true);
    isEmpty = new boolean[size];
    findEmpty();
    isCounter = new boolean[size];
    if (changes.stream()
        .anyMatch(own -> own.stream().mapToDouble(Transition.Part::count).sum() > 0)) {
      findCounters();
    }
  }

  private Dynamics(Dynamics whole, List<List<Transition.Part>> changes) {
    model = whole.model;
    size = whole.size;
    transitions = whole.transitions;
    this.changes = changes;
    isInfected = whole.isInfected;
    isCounter = whole.isCounter;
    isEmpty = whole.isEmpty;
    infected = whole.infected;
    calculus = whole.calculus;
    initial = whole.initial;
  }

  /** These equations without the transitions that change the infected, imports among them. */
  Dynamics withoutInfection() {
    if (withoutInfection == null) {
      withoutInfection =
          new Dynamics(
              this,
              changes.stream()
                  .map(
                      own ->
                          own.stream().anyMatch(part -> isInfected[part.compartment()])
                              ? List.<Transition.Part>of()
                              : own)
                  .toList());
    }
    return withoutInfection;
  }

  private void findEmpty() {
    double[] crowded = rates(generic());
    IntStream.range(0, size).forEach(i -> isEmpty[i] = initial[i] == 0);
    boolean inhabited = !infected.isEmpty() && Arrays.stream(initial).sum() > 0;
    boolean filled = true;
    while (filled) {
      filled = false;
      double[] sparse = inhabited ? rates(generic()) : crowded;
      for (int j = 0; j < crowded.length; j++) {
        Transition transition = transitions.get(j);
        // Births in proportion to a group do not fill it if it is empty.
        double rate = transition.sources().isEmpty() && infections(j) == 0 ? sparse[j] : crowded[j];
        filled |= fill(transition.sources(), transition.targets(), rate);
        filled |= transition.reversible() && fill(transition.targets(), transition.sources(), rate);
      }
    }
    // An infection with no way in can still be introduced, unless its own group is empty.
    for (int i : infected) {
      isEmpty[i] &=
          changes.stream()
              .flatMap(List::stream)
              .anyMatch(part -> part.compartment() == i && part.count() > 0);
    }
  }

  private boolean fill(List<Transition.Part> from, List<Transition.Part> to, double rate) {
    boolean filled = false;
    if (from.stream().noneMatch(part -> isEmpty[part.compartment()])) {
      for (Transition.Part part : to) {
        int i = part.compartment();
        if (isEmpty[i] && (rate != 0 || (!from.isEmpty() && !isClosedOff(from, i)))) {
          isEmpty[i] = false;
          filled = true;
        }
      }
    }
    return filled;
  }

  /** A rate of 0 at one state may be a guard's doing, which infection gets past. */
  private boolean isClosedOff(List<Transition.Part> from, int target) {
    return !isInfected[target] || isInfected[from.get(0).compartment()];
  }

  /** A state with no special relation between its counts, and somebody wherever anybody can be. */
  double[] generic() {
    double mean = Math.max(1e-9, Arrays.stream(initial).sum() / size);
    return IntStream.range(0, size)
        .mapToDouble(i -> isEmpty[i] ? 0 : initial[i] + mean * (0.01 + 0.001 * Math.sin(i)))
        .toArray();
  }

  /** The first compartment that a transition takes from, or -1. */
  int source(int transition) {
    return changes.get(transition).stream()
        .filter(change -> change.count() < 0)
        .mapToInt(Transition.Part::compartment)
        .findFirst()
        .orElse(-1);
  }

  /**
   * Whether a rate is the difference of two opposite flows: it is negative with a source empty or,
   * if it is reversible, with a target crowded.
   */
  boolean isNet(int j) {
    return net.computeIfAbsent(j, this::hasOppositeFlows);
  }

  private boolean hasOppositeFlows(int j) {
    Transition transition = transitions.get(j);
    boolean product = !transition.reversible() && !(transition.rate() instanceof Expression.Sum);
    if (product && parts(List.of(transition.rate())).stream().noneMatch(Dynamics::isNegation)) {
      return false;
    }
    if (standsForRemovalToo(j)) {
      return true;
    }
    // A factor such as 1 - I / K turns negative whatever the sources hold.
    if (product && calculus.at(generic()).value(transition.rate()) < 0) {
      return false;
    }
    for (Transition.Part source : transition.sources()) {
      double[] state = generic();
      // A factor such as S - 1 counts the others, and is negative only where nobody is left.
      state[source.compartment()] =
          product ? Math.min(source.count(), state[source.compartment()] / 10) : 0;
      if (calculus.at(state).value(transition.rate()) < 0) {
        return true;
      }
    }
    for (Transition.Part target :
        transition.reversible() ? transition.targets() : List.<Transition.Part>of()) {
      double[] state = generic();
      state[target.compartment()] = 1e6 * Arrays.stream(state).sum();
      if (calculus.at(state).value(transition.rate()) < 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether it has a difference, as in (b - g) I, by which infected who have no other exit breed.
   */
  private boolean standsForRemovalToo(int j) {
    Transition transition = transitions.get(j);
    if (!transition.reversible() && !transition.sources().isEmpty()) {
      return false;
    }
    List<Expression> parts = parts(List.of(transition.rate()));
    return parts.stream().anyMatch(Dynamics::isNegation)
        && changes.get(j).stream()
            .filter(part -> part.count() > 0)
            .mapToInt(Transition.Part::compartment)
            .anyMatch(i -> isInfected[i] && parts.contains(new Expression.Count(i)) && !hasExit(i));
  }

  private boolean hasExit(int compartment) {
    return changes.stream()
        .flatMap(List::stream)
        .anyMatch(part -> part.compartment() == compartment && part.count() < 0);
  }

  private static boolean isNegation(Expression expression) {
    return expression instanceof Expression.Apply apply && apply.operator() == Operator.NEGATE;
  }

  /** These expressions and all that they are made of, through lets too. */
  private List<Expression> parts(List<Expression> wholes) {
    List<Expression> parts = new ArrayList<>(wholes);
    Set<Expression> seenLets = new HashSet<>();
    for (int k = 0; k < parts.size(); k++) {
      Expression next = parts.get(k);
      parts.addAll(next.operands());
      if (next instanceof Expression.Let let && seenLets.add(let)) {
        parts.add(model.lets().get(let.index()).value());
      }
    }
    return parts;
  }

  private double[] withTrace(double[] state, IntPredicate rare, double trace) {
    return IntStream.range(0, size)
        .mapToDouble(i -> rare.test(i) && !isEmpty[i] && state[i] == 0 ? trace : state[i])
        .toArray();
  }

  /** The limits of the rates as the infected fall to 0. */
  double[] ratesWhenRare(double[] state) {
    calculus.at(withTrace(state, i -> isInfected[i], TRACE), TRACE);
    return transitions.stream()
        .mapToDouble(transition -> calculus.value(transition.rate()))
        .map(rate -> Math.abs(rate) < 1e-20 ? 0 : rate)
        .toArray();
  }

  /**
   * The limits of the gradients as some empty compartments fall to 0 from above, the side on which
   * a guard such as I &gt; 0 is open. Two traces tell a finite limit from 0 and from infinity.
   */
  double[][] gradientsWhenRare(double[] state, IntPredicate rare) {
    double[][] near = gradients(calculus.at(withTrace(state, rare, TRACE), TRACE), false);
    double[][] far =
        gradients(calculus.at(withTrace(state, rare, LARGER_TRACE), LARGER_TRACE), false);
    for (int j = 0; j < near.length; j++) {
      for (int k = 0; k < size; k++) {
        double gap = Math.abs(near[j][k]) - Math.abs(far[j][k]);
        if (Math.abs(gap) > 1e-6 * Math.abs(far[j][k])) {
          near[j][k] =
              gap < 0 || Math.abs(near[j][k]) < 1e-40 ? 0 : near[j][k] * Double.POSITIVE_INFINITY;
        }
      }
    }
    return near;
  }

  private void findCounters() {
    IntStream.range(0, size).forEach(i -> isCounter[i] = !isInfected[i]);
    transitions.forEach(
        transition -> transition.sources().forEach(part -> isCounter[part.compartment()] = false));
    for (Expression part : parts(transitions.stream().map(Transition::rate).toList())) {
      if (part instanceof Expression.Count count) {
        isCounter[count.index()] = false;
      }
    }
  }

  /** The size of one individual. */
  double individual() {
    return calculus.individual;
  }

  /**
   * Refuses a figure that depends on how many are infected at first, if only their share is known.
   */
  void checkIndividuals() {
    double[] initial = model.initialState();
    boolean isShare = individual() < 1 || infected.stream().allMatch(i -> initial[i] < 1);
    if (isShare && infected.stream().anyMatch(i -> initial[i] % 1 != 0)) {
      throw new UndefinedException(
          "the initial state is in proportions, and extinction depends on the number of infected");
    }
  }

  String name(int compartment) {
    return model.compartments().get(compartment).name();
  }

  /** What a transition adds to the infected total; a new infection is one that adds something. */
  double infections(int transition) {
    return changes.get(transition).stream()
        .filter(part -> isInfected[part.compartment()])
        .mapToDouble(Transition.Part::count)
        .sum();
  }

  double[] rates(double[] state) {
    calculus.at(state);
    double[] rates = new double[transitions.size()];
    Arrays.setAll(rates, j -> calculus.value(transitions.get(j).rate()));
    return rates;
  }

  /** For each transition, its rate's derivatives by each compartment. */
  double[][] gradients(double[] state, boolean frozenDivisors) {
    return gradients(calculus.at(state), frozenDivisors);
  }

  private double[][] gradients(Calculus point, boolean frozenDivisors) {
    return transitions.stream()
        .map(transition -> point.gradient(transition.rate(), frozenDivisors))
        .toArray(double[][]::new);
  }

  /** The time derivative; that of a counter is taken as 0. */
  double[] slope(double[] state) {
    return sum(rates(state), flow -> flow);
  }

  /** Whether in and out balance in every compartment, to this share of the flow through it. */
  boolean isAtRest(double[] state, double tolerance) {
    double[] rates = rates(state);
    double[] net = sum(rates, flow -> flow);
    if (Arrays.stream(net).allMatch(flow -> flow == 0)) {
      return true;
    }
    double[] gross = sum(rates, Math::abs);
    double[][] jacobian = jacobian(state);
    // A single rate such as r X (1 - X / K) balances within itself, so its slope sets the scale
    // too.
    return IntStream.range(0, size)
        .allMatch(
            i ->
                net[i] == 0
                    || Math.abs(net[i])
                        <= tolerance * (gross[i] + Math.abs(jacobian[i][i] * state[i])));
  }

  private double[] sum(double[] rates, DoubleUnaryOperator measure) {
    double[] sums = new double[size];
    for (int j = 0; j < rates.length; j++) {
      for (Transition.Part change : changes.get(j)) {
        sums[change.compartment()] +=
            isCounter[change.compartment()] ? 0 : measure.applyAsDouble(change.count() * rates[j]);
      }
    }
    return sums;
  }

  double[][] jacobian(double[] state) {
    double[][] gradients =
        infected.stream().anyMatch(i -> state[i] == 0 && !isEmpty[i])
            ? gradientsWhenRare(state, i -> isInfected[i])
            : gradients(state, false);
    double[][] jacobian = new double[size][size];
    for (int j = 0; j < gradients.length; j++) {
      for (Transition.Part change : changes.get(j)) {
        for (int k = 0; k < size && !isCounter[change.compartment()]; k++) {
          jacobian[change.compartment()][k] +=
              isEmpty[k] || isEmpty[change.compartment()] ? 0 : change.count() * gradients[j][k];
        }
      }
    }
    return jacobian;
  }
}
