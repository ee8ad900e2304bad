package dev.epikernel.validation;

import dev.epikernel.Catalogue;
import dev.epikernel.Model;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.model.Declaration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The generic analysis against formulas worked out by hand for each catalogue model. */
final class ClosedForms {
  private static final int DRAWS = 12;

  /** The parameter values of one draw. */
  private interface Values {
    double of(String name);
  }

  private record Formula(
      String name, ToDoubleFunction<Analysis> generic, ToDoubleFunction<Values> closed) {}

  private ClosedForms() {}

  static void run(CheckRunner runner, String name) {
    List<Formula> formulas = formulas(name);
    if (formulas.isEmpty()) {
      runner.check(
          "closed forms",
          "analysis",
          () -> new Evidence.Inapplicable("none is written out for this model"));
    }
    for (Formula formula : formulas) {
      runner.check(
          "closed form of " + formula.name(),
          "analysis",
          () -> compare(centre(name), formula, runner.random()));
    }
  }

  /** Values near the threshold, so that draws fall on both sides of it. */
  private static Model centre(String name) {
    Model model = Catalogue.load(name);
    return switch (name) {
      case "seiqr-covid" -> model.with("alpha", 0.0335);
      case "sleiqr-lockdown" -> model.with("beta1", 1).with("epsilon", 0.45);
      case "seiqr-vaccination" -> model.with("xi", 0.1);
      default -> model;
    };
  }

  private static Evidence compare(Model centre, Formula formula, SplittableRandom random) {
    List<Evidence.Computed> draws = new ArrayList<>();
    while (draws.size() < DRAWS) {
      Model model = centre;
      for (Declaration parameter : centre.parameters()) {
        model =
            model.with(
                parameter.name(),
                centre.parameter(parameter.name()) * Math.exp(random.nextDouble(-0.7, 0.7)));
      }
      double expected = formula.closed().applyAsDouble(model::parameter);
      draws.add(
          Evidence.within(
              expected,
              formula.generic().applyAsDouble(Analysis.of(model)),
              1e-7 * Math.abs(expected) + 1e-9,
              "worst of " + DRAWS + " random parameter sets"));
    }
    return Collections.max(
        draws,
        Comparator.<Evidence.Computed, Boolean>comparing(draw -> !draw.agrees())
            .thenComparingDouble(draw -> Math.abs(draw.observed() - draw.expected())));
  }

  private static List<Formula> formulas(String name) {
    ToDoubleFunction<Values> textbook = v -> v.of("beta") / v.of("gamma");
    return switch (name) {
      case "sir" ->
          List.of(
              r0(textbook),
              extinction("I", textbook),
              new Formula(
                  "the growth rate", Analysis::growthRate, v -> v.of("beta") - v.of("gamma")));
      case "sis" ->
          List.of(
              r0(textbook),
              extinction("I", textbook),
              resting("S", v -> v.of("N") / Math.max(1, textbook.applyAsDouble(v))));
      case "seir", "seir-measles" ->
          List.of(
              r0(textbook),
              extinction("E", textbook),
              new Formula(
                  "the growth rate",
                  Analysis::growthRate,
                  v ->
                      (Math.sqrt(
                                  Math.pow(v.of("sigma") - v.of("gamma"), 2)
                                      + 4 * v.of("sigma") * v.of("beta"))
                              - v.of("sigma")
                              - v.of("gamma"))
                          / 2));
      case "sirs-influenza" ->
          List.of(
              r0(ClosedForms::influenza),
              extinction("I", ClosedForms::influenza),
              resting(
                  "I",
                  v ->
                      100
                          * (1 - 1 / Math.max(1, influenza(v)))
                          * v.of("beta")
                          / (v.of("beta") + v.of("gamma"))),
              new Formula(
                  "the chain binomial's R0",
                  analysis -> analysis.chainBinomial(0.1).nextGeneration().reproductionNumber(),
                  v -> v.of("lambda") * v.of("p") * 0.1 / -Math.expm1(-0.1 * v.of("gamma"))));
      case "seiqr-covid" ->
          List.of(
              r0(ClosedForms::covid),
              extinction("I", ClosedForms::covid),
              resting("S", v -> v.of("lambda") * v.of("N") / v.of("d1") / Math.max(1, covid(v))));
      case "sleiqr-lockdown" ->
          List.of(
              r0(ClosedForms::lockdown),
              extinction("I", ClosedForms::lockdown),
              resting("S", v -> v.of("N") * unlocked(v) / Math.max(1, lockdown(v))));
      case "seiqr-vaccination" ->
          List.of(
              r0(v -> Math.max(byExposed(v), byInfectious(v))),
              extinction("I", ClosedForms::byInfectious));
      default -> List.of();
    };
  }

  private static Formula r0(ToDoubleFunction<Values> closed) {
    return new Formula("R0", Analysis::r0, closed);
  }

  /** For a type with a geometric number of descendants of its own kind, whose mean is given. */
  private static Formula extinction(String type, ToDoubleFunction<Values> mean) {
    return new Formula(
        "extinction from one " + type,
        analysis -> analysis.branching().extinctionPerIndividual().get(type),
        v -> Math.min(1, 1 / mean.applyAsDouble(v)));
  }

  /** A compartment at the equilibrium with the most infected. */
  private static Formula resting(String compartment, ToDoubleFunction<Values> closed) {
    return new Formula(
        compartment + " at equilibrium",
        analysis ->
            analysis.equilibria().stream()
                .reduce((fewer, more) -> more)
                .orElseThrow()
                .state()
                .get(compartment),
        closed);
  }

  private static double influenza(Values v) {
    return v.of("lambda") * v.of("p") / v.of("gamma");
  }

  private static double covid(Values v) {
    return v.of("alpha")
        * v.of("lambda")
        / v.of("d1")
        * v.of("r")
        / (sum(v, "r", "beta1", "sigma3", "d1") * sum(v, "beta2", "sigma2", "d1", "d2"));
  }

  private static double unlocked(Values v) {
    return sum(v, "mu", "delta") / sum(v, "mu", "delta", "eta");
  }

  private static double lockdown(Values v) {
    return v.of("epsilon")
        * v.of("beta1")
        * unlocked(v)
        / (sum(v, "mu", "epsilon", "theta2", "xi") * sum(v, "mu", "alpha1", "theta1"));
  }

  private static double unvaccinated(Values v) {
    return v.of("Lambda") * sum(v, "mu", "rho") / (v.of("mu") * sum(v, "mu", "rho", "xi"));
  }

  private static double byExposed(Values v) {
    return unvaccinated(v) * v.of("beta1") / sum(v, "mu", "gamma", "eta");
  }

  private static double byInfectious(Values v) {
    return unvaccinated(v) * v.of("beta2") / sum(v, "mu", "delta", "phi", "alpha");
  }

  private static double sum(Values v, String... names) {
    return Stream.of(names).mapToDouble(v::of).sum();
  }
}
