package dev.epikernel.analysis;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/**
 * The start of an outbreak, while the infected are too few to use up the susceptible: in continuous
 * time, or as the chain binomial with a fixed step. Immutable.
 */
public final class BranchingProcess {
  private final Linearisation linear;
  private final double step;
  private final double[] initial;
  private final Offspring offspring;
  private final double[] survival;

  BranchingProcess(Linearisation linear, double step, double[] initial) {
    this.linear = linear;
    this.step = step;
    this.initial = initial;
    offspring = new Offspring(linear, step);
    survival = offspring.survival();
  }

  /** The infected compartments. */
  public List<String> types() {
    return linear.types;
  }

  /** The next-generation matrix of this process. For the chain binomial, F and V are per step. */
  public NextGeneration nextGeneration() {
    return Double.isNaN(step)
        ? linear.nextGeneration()
        : linear.nextGeneration((type, event) -> linear.perLeap(type, event, step));
  }

  /** m, the mean matrix's dominant eigenvalue, with one event (or one step) a generation. */
  public double offspringRadius() {
    return Matrices.dominant(offspring.slopes(new double[initial.length]));
  }

  /** The chance that the infection dies out, starting from one individual of each type. */
  public Map<String, Double> extinctionPerIndividual() {
    return byType(survival);
  }

  /** The chance that the infection has died out by a time, starting from one of each type. */
  public Map<String, Double> extinctionPerIndividualBy(double time) {
    return byType(survivalUntil(time));
  }

  private Map<String, Double> byType(double[] s) {
    Map<String, Double> chances = new LinkedHashMap<>();
    IntStream.range(0, s.length)
        .forEach(type -> chances.put(types().get(type), 1 - Math.max(0, Math.min(1, s[type]))));
    return Collections.unmodifiableMap(chances);
  }

  /**
   * The chance that the model's initial infected die out at this process's disease-free state. For
   * runs from the initial state, see {@link Analysis#extinctionFromInitialState}.
   */
  public double extinction() {
    return allDie(initial, survival);
  }

  /** The chance that the model's initial infection has died out by a time. */
  public double extinctionBy(double time) {
    return allDie(initial, survivalUntil(time));
  }

  private double[] survivalUntil(double time) {
    if (!(time >= 0 && Double.isFinite(time))) {
      throw new IllegalArgumentException("the time must be finite and not negative, not " + time);
    }
    double[] s = offspring.certain();
    if (!Double.isNaN(step)) {
      for (long left = (long) (time / step + 1e-9); left > 0; left--) {
        s = offspring.next(s);
      }
      return s;
    }
    return time < 1e-12
        ? s
        : new DormandPrince853Integrator(0, time, 1e-14, 1e-11)
            .integrate(backwardEquation(), new ODEState(0, s), time)
            .getPrimaryState();
  }

  private OrdinaryDifferentialEquation backwardEquation() {
    double[] pace =
        linear.events.stream()
            .mapToDouble(own -> own.stream().mapToDouble(Linearisation.Event::rate).sum())
            .toArray();
    return new OrdinaryDifferentialEquation() {
      @Override
      public int getDimension() {
        return pace.length;
      }

      @Override
      public double[] computeDerivatives(double time, double[] s) {
        double[] image = offspring.next(DoubleStream.of(s).map(x -> Math.min(1, x)).toArray());
        return IntStream.range(0, s.length)
            .mapToDouble(type -> pace[type] * (image[type] - s[type]))
            .toArray();
      }
    };
  }

  Linearisation linearisation() {
    return linear;
  }

  double[] survival() {
    return survival.clone();
  }

  static double allDie(double[] initial, double[] s) {
    return Math.exp(
        IntStream.range(0, s.length)
            .filter(type -> initial[type] > 0)
            .mapToDouble(type -> initial[type] * Math.log1p(-Math.max(0, Math.min(1, s[type]))))
            .sum());
  }
}
