package dev.epikernel.internal.diagnosis;

import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Transition;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A rough deterministic run that finds how fast a model is, so that a step can be chosen from its
 * rates. It looks at no output time, and at the run's horizon only if the model has none.
 */
public final class Pilot {
  private static final int MOST_STEPS = 120;
  private static final int STEPS_BETWEEN_PROBES = 4;
  private static final int POWER_ITERATIONS = 6;
  private static final int MOST_PAIRED_COMPARTMENTS = 24;
  private static final double NUDGE = 1e-3;

  /** A model whose population and pace have both grown this much is exploding; no step would do. */
  private static final double EXPLOSION = 100;

  private final Evaluator values;
  private final double[] state;
  private final List<List<Transition.Part>> changes;
  private final double horizon;
  private double pace;
  private double highestTotal;
  private double largestPopulation;

  /** Runs from the evaluator's state, which it overwrites. The horizon may be NaN for "none". */
  public Pilot(Definition model, Evaluator start, double horizon) {

    this.horizon = horizon;
    values = start;
    state = start.state();
    changes = IntStream.range(0, model.flowCount()).mapToObj(j -> model.flow(j).changes()).toList();
    int steps = Double.isNaN(horizon) || changes.size() > 1000 ? MOST_STEPS / 5 : MOST_STEPS;
    pace = fastestExit(rates());
    double time = 0;
    double length = 0;
    double firstPopulation = 1 + DoubleStream.of(state).sum();
    double firstPace = Math.max(pace, radius(rates()));
    for (int step = 0; step < steps && !(time > horizon) && Double.isFinite(length); step++) {
      values.refresh(time);
      double[] rates = rates();
      highestTotal = Math.max(highestTotal, DoubleStream.of(rates).sum());
      largestPopulation = Math.max(largestPopulation, DoubleStream.of(state).sum());
      if (step % STEPS_BETWEEN_PROBES == 0) {
        double radius = radius(rates);
        if (radius > EXPLOSION * firstPace
            && largestPopulation > EXPLOSION * firstPopulation
            && firstPace > 0) {
          break;
        }
        pace = Math.max(pace, radius);
        length = Double.isNaN(horizon) ? 0.5 / radius : Math.min(0.5 / radius, horizon / 20);
      }
      leap(rates, length);
      time += length;
    }
    if (model.isTimed()) {
      scanTimes(Double.isNaN(horizon) ? 365 : horizon);
    }
  }

  /**
   * Finds how high and how fast time alone moves the rates, and ends at the time of the highest.
   */
  private void scanTimes(double span) {
    double floor = DoubleStream.of(state).sum() / state.length / 10;
    Arrays.setAll(state, i -> Math.max(state[i], floor));
    double[] highest = new double[changes.size()];
    double[] steepest = new double[changes.size()];
    double busiest = 0;
    double most = -1;
    for (int sample = 1; sample <= (changes.size() > 1000 ? 8 : 200); sample++) {
      // Multiples of the golden ratio fall in step with no season.
      double time = span * (sample * 0.6180339887498949 % 1);
      values.refresh(time + 1e-8 * span);
      double[] later = rates();
      values.refresh(time);
      double[] rates = rates();
      Arrays.setAll(highest, j -> Math.max(highest[j], rates[j]));
      Arrays.setAll(
          steepest, j -> Math.max(steepest[j], Math.abs(later[j] - rates[j]) / (1e-8 * span)));
      if (DoubleStream.of(rates).sum() > most) {
        most = DoubleStream.of(rates).sum();
        busiest = time;
      }
    }
    values.refresh(busiest);
    highestTotal = Math.max(highestTotal, most);
    pace =
        Math.max(
            pace,
            Math.max(
                radius(rates()),
                IntStream.range(0, highest.length)
                    .filter(j -> highest[j] > 0)
                    .mapToDouble(j -> steepest[j] / highest[j] / 2)
                    .max()
                    .orElse(0)));
  }

  /** The inverse of the model's shortest time scale. */
  public double pace() {
    return pace;
  }

  /** A round step that suits the method. */
  public double step(Traits method) {
    double longest = horizon > 0 ? Math.min(horizon / 100, Math.max(1, horizon / 1e5)) : 1;
    return round(
        Math.min(
            longest,
            switch (method.timing()) {
              case CHAIN -> chainStep();
              case CONTINUOUS, ADAPTIVE -> 0.1 / pace;
              case LEAPS, EVENTS -> 0.02 / pace;
            }));
  }

  /**
   * A step at which the total rate leaves room to spare. Chance can take a chain far from the mean,
   * so it also tries the states in which everyone is in one or two compartments.
   */
  public double chainStep() {
    boolean grows =
        changes.stream()
            .anyMatch(own -> own.stream().mapToDouble(Transition.Part::count).sum() > 0);
    double population = grows ? 8 * (largestPopulation + 10) : largestPopulation;
    double highest = 4 * highestTotal;
    Arrays.fill(state, population / state.length);
    highest = Math.max(highest, 2 * DoubleStream.of(rates()).sum());
    for (int i = 0; i < state.length && state.length <= MOST_PAIRED_COMPARTMENTS; i++) {
      for (int j = i; j < state.length; j++) {
        Arrays.fill(state, 0);
        state[i] += population / 2;
        state[j] += population / 2;
        highest = Math.max(highest, 1.5 * DoubleStream.of(rates()).sum());
      }
    }
    return round(Math.min(1, 1 / highest));
  }

  /** A power of ten or half of one, which divides every round spacing of rows above it. */
  private static double round(double limit) {
    double step = Numbers.roundDown(Math.max(limit, 1e-300));
    boolean startsWithTwo = Math.abs(Numbers.roundDown(step * 2.6) / step - 2.5) < 0.1;
    return startsWithTwo ? Numbers.roundDown(step * 0.9) : step;
  }

  /** The rates at the current state. An invalid one counts as 0: the run itself will report it. */
  private double[] rates() {
    values.refresh();
    double[] rates = new double[changes.size()];
    for (int j = 0; j < rates.length; j++) {
      double rate = values.rate(j);
      rates[j] = Rates.isValid(rate) ? rate : 0;
    }
    return rates;
  }

  private double[] outflows(double[] rates) {
    double[] outflow = new double[state.length];
    for (int j = 0; j < rates.length; j++) {
      for (Transition.Part change : changes.get(j)) {
        outflow[change.compartment()] += Math.max(0, -change.count()) * rates[j];
      }
    }
    return outflow;
  }

  private double fastestExit(double[] rates) {
    double[] outflow = outflows(rates);
    return IntStream.range(0, state.length)
        .filter(i -> state[i] >= 1)
        .mapToDouble(i -> outflow[i] / state[i])
        .max()
        .orElse(0);
  }

  /** About the spectral radius of the Jacobian with its signs dropped, by power iteration. */
  private double radius(double[] rates) {
    double[] base = state.clone();
    double size = NUDGE * Math.max(1e-3, DoubleStream.of(base).sum() / base.length);
    double[] direction = new double[state.length];
    Arrays.fill(direction, 1);
    double growth = 0;
    double earlier = 0;
    for (int round = 0; round < POWER_ITERATIONS; round++) {
      double[] nudged = ratesAt(base, size, direction);
      double[] further = ratesAt(base, 2 * size, direction);
      Arrays.fill(direction, 0);
      for (int j = 0; j < rates.length; j++) {
        // A jump lies within one of the two nudges, and is no slope.
        double slope =
            Math.min(Math.abs(nudged[j] - rates[j]), Math.abs(further[j] - nudged[j])) / size;
        for (Transition.Part change : changes.get(j)) {
          direction[change.compartment()] += Math.abs(change.count()) * slope;
        }
      }
      earlier = growth;
      growth = DoubleStream.of(direction).max().orElse(0);
      for (int i = 0; i < state.length && growth > 0; i++) {
        direction[i] /= growth;
      }
    }
    System.arraycopy(base, 0, state, 0, base.length);
    return Math.sqrt(growth * earlier);
  }

  private double[] ratesAt(double[] base, double distance, double[] direction) {
    Arrays.setAll(state, i -> base[i] + distance * direction[i]);
    return rates();
  }

  /** An Euler step in which no compartment gives more than it has. */
  private void leap(double[] rates, double length) {
    double[] outflow = outflows(rates);
    double[] before = state.clone();
    for (int j = 0; j < rates.length; j++) {
      double time = length;
      for (Transition.Part change : changes.get(j)) {
        if (change.count() < 0 && rates[j] > 0) {
          time = Math.min(time, before[change.compartment()] / outflow[change.compartment()]);
        }
      }
      for (Transition.Part change : changes.get(j)) {
        state[change.compartment()] += change.count() * rates[j] * time;
      }
    }
    Arrays.setAll(state, i -> Math.max(0, state[i]));
  }
}
