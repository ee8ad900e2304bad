package dev.epikernel;

import dev.epikernel.internal.diagnosis.Pilot;
import dev.epikernel.internal.engine.Program;
import dev.epikernel.internal.ensemble.LeapBias;
import dev.epikernel.internal.ensemble.ParameterSets;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Intervention;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Chooses the step of a stepped method, and judges one that was given. */
final class StepChoice {
  /** A step times the model's pace, above which the result is off by several percent. */
  private static final double COARSE_LEAP = 0.25;

  private static final double COARSE_RUNGE_KUTTA = 1;
  private static final double FILTER_LEAP = 0.05;

  /** The bias of a leap that is tolerated, and the part of it that is aimed at. */
  private static final double MOST_BIAS = 0.02;

  private static final double MARGIN = 0.9;

  /** A larger bias says little of the bias at another step. */
  private static final double MOST_SCALABLE_BIAS = 0.25;

  /** A default step leaves a replicate at most this many draws, or else this many steps. */
  private static final double MOST_DRAWS = 2e6;

  private static final double MOST_STEPS = 20_000;

  /** The instructions, some tens of milliseconds, that any job can spare for measuring the bias. */
  private static final double SPARE_WORK = 3e7;

  /** How many points in the list of interventions are probed. */
  private static final int MOST_PHASES = 6;

  /** A default step, and whether its bias is known to be tolerable or cannot be measured. */
  record Choice(double step, boolean settled) {}

  private final Model model;
  private final Method method;
  private final ParameterSets sets;
  private final double runHorizon;
  private List<Pilot> pilots;

  /** The run's horizon may be NaN for "none". */
  StepChoice(Model model, Method method, ParameterSets sets, double runHorizon) {
    this.model = model;
    this.method = method;
    this.sets = sets;
    this.runHorizon = runHorizon;
  }

  /** The shortest of the steps that the probed parameter sets call for. */
  Choice choose() {
    double step =
        pilots().stream().mapToDouble(pilot -> pilot.step(method.traits())).min().orElseThrow();
    // A shorter run keeps the model's step, so that it is the start of the longer one.
    double horizon =
        DoubleStream.concat(model.duration().stream(), DoubleStream.of(runHorizon))
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    if (!method.traits().leaps() || horizon == 0) {
      return new Choice(step, true);
    }
    double affordable =
        Math.min(
            step,
            Numbers.roundDown(
                2 * horizon / Math.max(MOST_DRAWS / model.definition.flowCount(), MOST_STEPS)));
    while (true) {
      Optional<LeapBias> bias = bias(step, horizon, Double.POSITIVE_INFINITY);
      if (bias.isEmpty() || bias.get().share() <= MARGIN * MOST_BIAS) {
        return new Choice(step, true);
      }
      step = Numbers.roundDown(bias.get().stepFor(MARGIN * MOST_BIAS));
      if (step < affordable || bias.get().share() <= MOST_SCALABLE_BIAS) {
        return new Choice(Math.max(step, affordable), step >= affordable);
      }
    }
  }

  /**
   * For a particle filter. The data correct its state at each row, so the bias does not compound,
   * and that of a rate is half the step times the rate.
   */
  double forFilter() {
    return Math.min(
        Numbers.roundDown(runHorizon > 0 ? runHorizon / 20 : 1),
        Numbers.roundDown(Math.min(Double.MAX_VALUE, FILTER_LEAP / pace())));
  }

  /** A warning if the step distorts the result of a run of so many replicates. */
  Optional<String> judge(double step, long replicates) {
    if (method.traits().firesSingly() || runHorizon == 0) {
      return Optional.empty();
    }
    Optional<LeapBias> bias =
        method.traits().leaps()
            ? bias(
                step,
                runHorizon,
                Math.max(
                    10 * SPARE_WORK,
                    LeapBias.cost(meanField(), sets, runHorizon, step) * replicates / 30))
            : Optional.empty();
    if (bias.isPresent()) {
      return bias.filter(found -> found.share() > MOST_BIAS).map(this::describe);
    }
    if (step * pace() <= (method.traits().isContinuous() ? COARSE_RUNGE_KUTTA : COARSE_LEAP)) {
      return Optional.empty();
    }
    return Optional.of(
        "a step of "
            + Numbers.brief(step)
            + " is coarse for this model, whose shortest time scale is about "
            + Numbers.brief(Numbers.roundDown(1 / pace()))
            + ": the result will differ from the continuous-time one. Use a smaller --step, or leave it out"
            + (method.traits().isContinuous() ? "; --method ode chooses its own steps" : ""));
  }

  private String describe(LeapBias bias) {
    return "a step of "
        + Numbers.brief(bias.step())
        + " is coarse for this model: it biases "
        + model.definition.compartments().name(bias.compartment())
        + " by "
        + (bias.share() > 0.5 ? "more than 50" : "about " + Math.round(100 * bias.share()))
        + "% near t = "
        + model
            .definition
            .origin()
            .describe(
                Math.rint(bias.time() / Numbers.roundDown(bias.time() / 100))
                    * Numbers.roundDown(bias.time() / 100))
        + ". For less than 2%, use "
        + (bias.share() > 0.5
            ? "a far smaller --step"
            : "--step " + Numbers.brief(Numbers.roundDown(bias.stepFor(MARGIN * MOST_BIAS))))
        + (method.isStochastic() ? ", or an exact method, which has no bias" : ", or --method ode");
  }

  /** The bias at a step, which is scaled from that at a longer one if that saves time. */
  private Optional<LeapBias> bias(double step, double horizon, double mostWork) {
    double cheap = LeapBias.cost(meanField(), sets, horizon, 1) / SPARE_WORK;
    double probe =
        step >= cheap
            ? step
            : Math.max(step, Numbers.roundDown(Math.min(cheap, COARSE_LEAP / pace())));
    double cost = LeapBias.cost(meanField(), sets, horizon, probe);
    if (cost > Math.min(mostWork, 1000 * SPARE_WORK)) {
      return Optional.empty();
    }
    Optional<LeapBias> bias = LeapBias.measure(meanField(), sets, horizon, probe);
    while (bias.isPresent()
        && bias.get().share() > MOST_SCALABLE_BIAS
        && probe > step
        && 4 * cost < 10 * SPARE_WORK) {
      probe = Math.max(step, probe / 4);
      cost *= 4;
      bias = LeapBias.measure(meanField(), sets, horizon, probe);
    }
    return bias.map(found -> found.at(step));
  }

  private Program meanField() {
    return model.programs.get(Method.MEAN_FIELD.algorithm(model), List.of(), false, true, false);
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

  private double pace() {
    return pilots().stream().mapToDouble(Pilot::pace).max().orElseThrow();
  }

  private List<Pilot> pilots() {
    if (pilots == null) {
      int interventions = model.interventions().size();
      int[] phases =
          IntStream.rangeClosed(0, MOST_PHASES)
              .map(phase -> (int) Math.ceil((double) phase * interventions / MOST_PHASES))
              .distinct()
              .toArray();
      pilots =
          sets.extremes()
              .boxed()
              .flatMap(set -> IntStream.of(phases).mapToObj(applied -> pilot(set, applied)))
              .toList();
    }
    return pilots;
  }

  private Pilot pilot(long set, int applied) {
    double[] overrides = new double[model.overrides.length];
    sets.fill(set, overrides);
    Evaluator start = Evaluator.factoredAtStart(model.definition, overrides);
    model.interventions().stream()
        .limit(applied)
        .flatMap(intervention -> intervention.actions().stream())
        .forEach(action -> anticipate(action, start));
    return new Pilot(model.definition, start, model.duration().orElse(runHorizon));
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
