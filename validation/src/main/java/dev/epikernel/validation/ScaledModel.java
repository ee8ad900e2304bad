package dev.epikernel.validation;

import dev.epikernel.Model;
import dev.epikernel.ModelBuilder;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Transition;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Builds a model at another population size. With K times the individuals, a state x has the rates
 * K f(x / K), which leaves the differential equations and the branching process as they were.
 */
final class ScaledModel {
  /** The name of the infected total in every scaled model. */
  static final String INFECTED = "_infected";

  private final Model model;
  private final double factor;
  private final ModelBuilder builder = Model.builder();

  ScaledModel(Model model, double factor, double[] counts) {
    this.model = model;
    this.factor = factor;
    double[] parameters = model.parameterValues();
    List<Declaration> declared = model.parameters();
    IntStream.range(0, parameters.length)
        .filter(i -> Double.isFinite(parameters[i]))
        .forEach(i -> builder.parameter(Model.quote(declared.get(i).name()), parameters[i]));
    model.lets().forEach(let -> builder.let(Model.quote(let.name()), model.format(let.value())));
    List<String> names = compartments(model);
    for (int i = 0; i < counts.length; i++) {
      builder
          .compartment(count(i), counts[i])
          .let(Model.quote(names.get(i)), count(i) + " / " + factor);
    }
    builder.let(INFECTED, total(model.infected().stream()));
  }

  static List<String> compartments(Model model) {
    return model.compartments().stream().map(Declaration::name).toList();
  }

  static Model startingAt(Model model, double[] state) {
    Model moved = model;
    List<String> names = compartments(model);
    for (int i = 0; i < state.length; i++) {
      moved = moved.with(names.get(i), state[i]);
    }
    return moved;
  }

  /** The scaled model's name for a compartment, whose own name stands for its unscaled size. */
  static String count(int compartment) {
    return "_n" + compartment;
  }

  static String total(Stream<Integer> compartments) {
    return compartments.map(i -> " + " + count(i)).collect(Collectors.joining("", "0", ""));
  }

  ModelBuilder builder() {
    return builder;
  }

  /** Adds a transition of the model, switched off unless the condition, if there is one, holds. */
  void add(Transition transition, Optional<String> condition) {
    add(
        transition,
        side(transition.sources().stream()) + " -> " + side(transition.targets().stream()),
        condition);
  }

  /** The same, with other sides. */
  void add(Transition transition, String sides, Optional<String> condition) {
    String rate = factor + " * (" + model.format(transition.rate()) + ")";
    builder.transition(
        transition.reversible() ? sides.replace("->", "<->") : sides,
        condition.map(open -> "if(" + open + ", " + rate + ", 0)").orElse(rate));
  }

  static String side(Stream<Transition.Part> parts) {
    return parts
        .map(part -> Math.abs(part.count()) + " " + count(part.compartment()))
        .collect(Collectors.joining(" + "));
  }
}
