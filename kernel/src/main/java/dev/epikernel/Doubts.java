package dev.epikernel;

import dev.epikernel.internal.ensemble.ParameterSets;
import dev.epikernel.internal.ensemble.StepAlignment;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.text.Numbers;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Warnings of settings that may make an ensemble's results mean something else than the user
 * thinks.
 */
final class Doubts {
  /** With fewer replicates, shared streams give all parameter sets much the same error. */
  private static final int FEW_REPLICATES = 100;

  private Doubts() {}

  static Optional<String> setAndDrawn(Model model, Sweep draws, boolean drawsPriors) {
    List<String> kept =
        Stream.concat(
                draws.names().stream(),
                model.priors().stream()
                    .filter(prior -> drawsPriors)
                    .map(prior -> model.definition.parameters().name(prior.parameter())))
            .filter(model::isSet)
            .limit(8)
            .toList();
    return kept.isEmpty()
        ? Optional.empty()
        : Optional.of("these are set, and so not drawn: " + String.join(", ", kept));
  }

  static Optional<String> unusedDraws(Sweep draws, int replicates) {
    return draws.size() <= replicates
        ? Optional.empty()
        : Optional.of(
            "only the first "
                + replicates
                + " of the "
                + draws.size()
                + " draws are used; for all, use --replicates "
                + draws.size());
  }

  /** The model's own warnings know nothing of the times that its parameter sets give. */
  static Optional<String> lateInterventions(Model model, Sweep sweep, double horizon) {
    if (sweep.names().isEmpty() || model.interventions().isEmpty()) {
      return Optional.empty();
    }
    double end = Math.max(horizon, model.duration().orElse(0));
    Function<double[], Optional<String>> late =
        overrides ->
            model.provenance.late(
                model.interventions(),
                Evaluator.ofParameters(model.definition, overrides)::value,
                end,
                model.definition.origin());
    Optional<String> known = late.apply(model.overrides);
    ParameterSets sets = sweep.over(model);
    double[] overrides = new double[sets.inputs()];
    return sets.extremes()
        .boxed()
        .flatMap(
            set -> {
              sets.fill(set, overrides);
              Optional<String> own = late.apply(overrides);
              return own.equals(known)
                  ? Stream.empty()
                  : own.stream().map(text -> text + " (" + sets.describe(set) + ")");
            })
        .findFirst();
  }

  static Optional<String> sharedStreams(Sweep sweep, int replicates) {
    return sweep.size() <= Math.max(2, replicates) || replicates >= FEW_REPLICATES
        ? Optional.empty()
        : Optional.of(
            "all "
                + sweep.size()
                + " parameter sets share the same luck, since they use the same random streams; to pool them or see their spread, use --streams independent");
  }

  static Optional<String> rowsBetweenSteps(
      Rows rows, double[] times, double step, List<String> variables) {
    Model model = rows.model();
    boolean matters =
        rows.areChosen()
            || step < StepAlignment.spacing(times)
            || variables.stream()
                .anyMatch(name -> model.names.variable(name).kind() == Names.Kind.TRANSITION);
    return StepAlignment.firstBetween(step, times).stream()
        .filter(time -> matters)
        .mapToObj(
            time ->
                "a step of "
                    + Numbers.brief(step)
                    + " does not divide the spacing of the rows: those between steps, from t = "
                    + model.definition.origin().describe(time)
                    + " on, show the step before, so firings per row are uneven. Use a --step that divides it")
        .findFirst();
  }
}
