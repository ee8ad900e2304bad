package dev.epikernel;

import dev.epikernel.internal.diagnosis.Pilot;
import dev.epikernel.internal.ensemble.ParameterSets;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Intervention;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses the step of a stepped method, and judges one that was given. */
final class StepChoice {
  /** A step times the model's pace, above which the result is off by several percent. */
  private static final double COARSE_LEAP = 0.25;

  private static final double COARSE_RUNGE_KUTTA = 1;

  /** How many points in the list of interventions are probed. */
  private static final int MOST_PHASES = 6;

  private StepChoice() {}

  /** The shortest of the steps that the probed parameter sets call for. */
  static double choose(Model model, Method method, ParameterSets sets, double runHorizon) {
    return pilots(model, sets, runHorizon)
        .mapToDouble(pilot -> pilot.step(method.traits()))
        .min()
        .orElseThrow();
  }

  /** A warning if the step is coarse enough to distort the result. */
  static Optional<String> judge(
      Model model, Method method, ParameterSets sets, double runHorizon, double step) {
    double pace =
        method.traits().firesSingly()
            ? 0
            : pilots(model, sets, runHorizon).mapToDouble(Pilot::pace).max().orElseThrow();
    if (step * pace <= (method.traits().isContinuous() ? COARSE_RUNGE_KUTTA : COARSE_LEAP)) {
      return Optional.empty();
    }
    return Optional.of(
        "a step of "
            + Numbers.brief(step)
            + " is coarse for this model, whose shortest time scale is about "
            + Numbers.brief(Numbers.roundDown(1 / pace))
            + ": the result will differ from the continuous-time one. The default step is "
            + Numbers.brief(choose(model, method, sets, runHorizon)));
  }

  static void checkReach(Method method, double step, double horizon) {
    if (method.isStepped() && horizon / step > (method.traits().firesSingly() ? 1e15 : 1e12)) {
      throw new ModelException(
          "a step of "
              + Numbers.brief(step)
              + " is too small to reach t = "
              + Numbers.brief(horizon));
    }
  }

  private static Stream<Pilot> pilots(Model model, ParameterSets sets, double runHorizon) {
    double horizon = model.horizon().orElse(runHorizon);
    int interventions = model.interventions().size();
    return sets.extremes()
        .boxed()
        .flatMap(
            set ->
                IntStream.rangeClosed(0, MOST_PHASES)
                    .map(phase -> (int) Math.ceil((double) phase * interventions / MOST_PHASES))
                    .distinct()
                    .mapToObj(
                        applied -> {
                          double[] overrides = new double[model.overrides.length];
                          sets.fill(set, overrides);
                          Evaluator start = Evaluator.factoredAtStart(model.definition, overrides);
                          model.interventions().stream()
                              .limit(applied)
                              .flatMap(intervention -> intervention.actions().stream())
                              .forEach(action -> anticipate(action, start));
                          return new Pilot(model.definition, start, horizon);
                        }));
  }

  /**
   * Makes an intervention's change at the start, so that the step suits what comes after it too.
   */
  private static void anticipate(Intervention.Action action, Evaluator values) {
    double value = values.value(Definition.valueOf(action));
    if (action instanceof Intervention.SetParameter set && Double.isFinite(value)) {
      values.parameters()[set.parameter()] = value;
    } else if (action instanceof Intervention.SetCount set && Double.isFinite(value)) {
      values.state()[set.compartment()] = Math.max(value, values.state()[set.compartment()]);
    }
  }
}
