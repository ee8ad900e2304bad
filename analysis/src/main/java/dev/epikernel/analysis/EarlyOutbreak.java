package dev.epikernel.analysis;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.DenseOutputModel;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/**
 * The branching process of the initial infected while the rest of the population changes, as by
 * vaccination, waning or births (Kendall, Ann. Math. Statist. 19, 1948). The population is followed
 * forwards, and the chances of survival backwards. Owned by one thread.
 */
final class EarlyOutbreak {
  /** An outbreak whose mean size reaches this, and ten times its first size, has taken off. */
  private static final double TAKE_OFF = 100;

  private final Dynamics dynamics;
  private final double[] start;
  private final double[] cases;
  private final DenseOutputModel path = new DenseOutputModel();
  private long evaluationsLeft;

  EarlyOutbreak(Dynamics dynamics, double[] start) {
    this.dynamics = dynamics;
    this.start = start;
    double[] initial = dynamics.model.initialState();
    cases = dynamics.infected.stream().mapToDouble(i -> initial[i]).toArray();
    evaluationsLeft =
        (long) Math.min(300_000, 1e9 / ((double) dynamics.size * dynamics.transitions.size()));
  }

  /** The chance of dying out before taking off, given the process that the population tends to. */
  double extinction(Optional<BranchingProcess> limit) {
    double first = DoubleStream.of(cases).sum();
    if (first == 0) {
      return 1;
    }
    double[] state = initialState();
    double span = 1 / Math.max(1e-12, linearisation(state).nextGeneration().pace());
    double time = 0;
    double peak = first;
    double peakTime = 0;
    while (true) {
      double before = mean(state);
      state = follow(state, time, time + span);
      time += span;
      double mean = mean(state);
      if (mean > peak) {
        peak = mean;
        peakTime = time;
      }
      // One that never doubles dies out however many carry it.
      if (peak > 2 * first) {
        dynamics.checkIndividuals();
      }
      boolean tookOff = peak >= Math.max(TAKE_OFF, 10 * first);
      if (tookOff && (mean > 1e10 * first || mean < peak / 2)) {
        return backwards(peakTime, certain());
      }
      if (mean < 1e-10 * Math.min(1, first)) {
        if (peak > 2 * first) {
          throw new UndefinedException(
              "the infection grows only "
                  + Math.round(peak / first)
                  + "-fold before the change in the population stops it, so no run clearly takes off; --at gives the chance by a time");
        }
        return 1;
      }
      if (limit.isPresent()
          && limit.get().extinction() < 1
          && linearisation(state).resembles(limit.get().linearisation())) {
        dynamics.checkIndividuals();
        return backwards(time, limit.get().survival());
      }
      span *= Math.abs(Math.log(mean / before)) < 0.5 ? 1.5 : 0.8;
    }
  }

  double extinctionBy(double time) {
    if (time < 1e-12) {
      return BranchingProcess.allDie(cases, certain());
    }
    follow(initialState(), 0, time);
    return backwards(time, certain());
  }

  private double[] certain() {
    return DoubleStream.of(cases).map(count -> 1).toArray();
  }

  /** The disease-free population, with the mean numbers of infected in their own places. */
  private double[] initialState() {
    double[] state = start.clone();
    IntStream.range(0, cases.length)
        .forEach(type -> state[dynamics.infected.get(type)] = cases[type]);
    return state;
  }

  private double mean(double[] state) {
    return dynamics.infected.stream().mapToDouble(i -> state[i]).sum();
  }

  private double[] population(double[] state) {
    return IntStream.range(0, state.length)
        .mapToDouble(i -> dynamics.isInfected[i] ? 0 : Math.max(0, state[i]))
        .toArray();
  }

  private Linearisation linearisation(double[] state) {
    return Linearisation.whenRare(dynamics, population(state));
  }

  private double[] follow(double[] state, double from, double to) {
    DenseOutputModel piece = new DenseOutputModel();
    DormandPrince853Integrator integrator =
        new DormandPrince853Integrator(0, to - from, 1e-13, 1e-9);
    integrator.addStepHandler(piece);
    double[] end =
        solve(
            integrator,
            state,
            from,
            to,
            (time, now) -> {
              double[] slope = dynamics.withoutInfection().slope(population(now));
              Linearisation linear = linearisation(now);
              for (int type = 0; type < cases.length; type++) {
                double count = now[dynamics.infected.get(type)];
                for (Linearisation.Event event : linear.events.get(type)) {
                  event
                      .change()
                      .forEach(
                          (target, change) ->
                              slope[dynamics.infected.get(target)] +=
                                  event.rate() * change * count);
                }
              }
              return slope;
            });
    path.append(piece);
    return end;
  }

  private double backwards(double from, double[] survival) {
    return BranchingProcess.allDie(
        cases,
        solve(
            new DormandPrince853Integrator(0, from, 1e-12, 1e-9),
            survival,
            from,
            0,
            (time, s) -> {
              Linearisation linear =
                  linearisation(path.getInterpolatedState(time).getPrimaryState());
              double[] image =
                  new Offspring(linear, Double.NaN)
                      .next(DoubleStream.of(s).map(x -> Math.min(1, x)).toArray());
              return IntStream.range(0, s.length)
                  .mapToDouble(type -> linear.totalRate(type) * (s[type] - image[type]))
                  .toArray();
            }));
  }

  private double[] solve(
      DormandPrince853Integrator integrator,
      double[] state,
      double from,
      double to,
      BiFunction<Double, double[], double[]> slope) {
    OrdinaryDifferentialEquation equation =
        new OrdinaryDifferentialEquation() {
          @Override
          public int getDimension() {
            return state.length;
          }

          @Override
          public double[] computeDerivatives(double time, double[] now) {
            if (--evaluationsLeft < 0) {
              throw outOfReach();
            }
            return slope.apply(time, now);
          }
        };
    try {
      return integrator.integrate(equation, new ODEState(from, state), to).getPrimaryState();
    } catch (MathRuntimeException e) {
      throw outOfReach();
    }
  }

  private static UndefinedException outOfReach() {
    return new UndefinedException(
        "the population changes even without infection, and could not be followed until the outbreak is decided");
  }
}
