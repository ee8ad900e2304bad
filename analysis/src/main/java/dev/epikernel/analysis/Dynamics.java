package dev.epikernel.analysis;

import dev.epikernel.Model;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** A model's differential equations, with their Jacobian. Owned by one thread. */
final class Dynamics {
  final Model model;
  final int size;
  final List<Transition> transitions;
  final List<List<Transition.Part>> changes;
  final boolean[] isInfected;

  /** Compartments that only count: in an open model, nothing reads them or takes from them. */
  final boolean[] isCounter;

  private final Calculus calculus;

  Dynamics(Model model) {
    this.model = model;
    size = model.compartments().size();
    transitions = model.transitions();
    changes = transitions.stream().map(Transition::changes).toList();
    calculus = new Calculus(model);
    isInfected = new boolean[size];
    model.infected().forEach(i -> isInfected[i] = true);
    isCounter = new boolean[size];
    if (changes.stream()
        .anyMatch(own -> own.stream().mapToDouble(Transition.Part::count).sum() > 0)) {
      findCounters();
    }
  }

  private void findCounters() {
    IntStream.range(0, size).forEach(i -> isCounter[i] = !isInfected[i]);
    transitions.forEach(
        transition -> transition.sources().forEach(part -> isCounter[part.compartment()] = false));
    Set<Expression> seenLets = new HashSet<>();
    Deque<Expression> pending =
        new ArrayDeque<>(transitions.stream().map(Transition::rate).toList());
    while (!pending.isEmpty()) {
      Expression next = pending.pop();
      pending.addAll(next.operands());
      if (next instanceof Expression.Count count) {
        isCounter[count.index()] = false;
      } else if (next instanceof Expression.Let let && seenLets.add(let)) {
        pending.add(model.lets().get(let.index()).value());
      }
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
    calculus.at(state);
    return transitions.stream()
        .map(transition -> calculus.gradient(transition.rate(), frozenDivisors))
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
    double[][] gradients = gradients(state, false);
    double[][] jacobian = new double[size][size];
    for (int j = 0; j < gradients.length; j++) {
      for (Transition.Part change : changes.get(j)) {
        for (int k = 0; k < size && !isCounter[change.compartment()]; k++) {
          jacobian[change.compartment()][k] += change.count() * gradients[j][k];
        }
      }
    }
    return jacobian;
  }
}
