package dev.epikernel.analysis;

import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.ode.DenseOutputModel;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/** The periodic solution that a population settles to without infection. Owned by one thread. */
final class DiseaseFreeCycle {
  private static final int MOST_PERIODS = 100_000;
  private static final int MOST_EVALUATIONS = 20_000_000;

  /** A stretch with smooth rates, and the moves of the infected that open it. */
  final class Piece {
    final double from;
    final double to;
    final List<RealMatrix> pulses;
    private final double[] values = parameters.clone();
    private final DenseOutputModel path = new DenseOutputModel();

    private Piece(double from, double to, List<RealMatrix> pulses) {
      this.from = from;
      this.to = to;
      this.pulses = pulses;
    }

    /** F and V at a time inside. */
    NextGeneration at(double time) {
      System.arraycopy(values, 0, parameters, 0, values.length);
      dynamics.calculus.time = time;
      double[] counts = path.getInterpolatedState(time).getPrimaryState();
      Arrays.setAll(counts, i -> Math.max(0, counts[i]));
      double[] rates = dynamics.rates(counts);
      for (int j = 0; j < rates.length; j++) {
        Transition transition = dynamics.transitions.get(j);
        if (!transition.reversible() && rates[j] < -1e-9 * population) {
          throw new UndefinedException("the rate of '" + transition.name() + "' turns negative");
        }
      }
      return Linearisation.whenRare(dynamics, counts).nextGeneration();
    }
  }

  /** A rule's turn in the period, which it takes from a certain period on. */
  private record Turn(double firstRound, List<Intervention.Action> actions) {}

  final List<Piece> pieces = new ArrayList<>();
  private final Dynamics dynamics;
  private final double period;
  private final double population;
  private final double[] parameters;
  private final Repetition repetition;
  private final Switches switches;
  private final NavigableMap<Double, List<Turn>> turns = new TreeMap<>();
  private final Map<Double, List<Double>> ends = new HashMap<>();
  private final Map<Double, double[]> scannedWith = new HashMap<>();
  private double[] state;
  private long evaluations;

  /** It takes the dynamics over, and changes their time and parameters. */
  DiseaseFreeCycle(Dynamics dynamics, double[] start, double period) {
    this.dynamics = dynamics;
    this.period = period;
    state = start.clone();
    population = Math.max(1e-9, Arrays.stream(start).sum());
    parameters = dynamics.calculus.parameters;
    repetition = new Repetition(dynamics, period);
    switches = new Switches(dynamics, repetition.read, period);
    turns.put(0.0, new ArrayList<>());
    repetition.rules.forEach(this::schedule);
    settle();
  }

  private void schedule(Intervention rule) {
    Intervention.Every every = (Intervention.Every) rule.trigger();
    double first = dynamics.calculus.value(every.expression()) / period;
    long times = Math.round(period / dynamics.calculus.value(every.period()));
    if (times > MOST_PERIODS) {
      throw new UndefinedException("a rule comes too often in a period to be followed");
    }
    for (long k = 0; k < times; k++) {
      double cycles = first + (double) k / times;
      double round = Math.floor(cycles + 1e-11);
      double phase = Math.max(0, cycles - round) * period;
      // Rules that are due together must keep their order despite rounding.
      Double near = turns.floorKey(phase + 1e-10 * period);
      turns
          .computeIfAbsent(
              near > phase - 1e-10 * period ? near : Double.valueOf(phase),
              key -> new ArrayList<>())
          .add(new Turn(round, rule.actions()));
    }
  }

  private void settle() {
    double lastStart =
        turns.values().stream().flatMap(List::stream).mapToDouble(Turn::firstRound).max().orElse(0);
    int[] read =
        IntStream.range(0, state.length)
            .filter(i -> repetition.read.contains(new Expression.Count(i)))
            .toArray();
    double living = IntStream.of(read).mapToDouble(i -> state[i]).sum();
    for (int round = 0; round < MOST_PERIODS && evaluations < MOST_EVALUATIONS; round++) {
      double[] counts = state.clone();
      double[] values = parameters.clone();
      follow(round);
      double total = IntStream.of(read).mapToDouble(i -> state[i]).sum();
      if (total > 1e12 * population) {
        break;
      }
      if (round >= lastStart
          && IntStream.of(read).allMatch(i -> agree(counts[i], state[i], 1e-4 * population))
          && IntStream.range(0, values.length)
              .allMatch(i -> agree(values[i], parameters[i], Math.abs(repetition.drift(i))))) {
        if (total < 1e-9 * living) {
          throw new UndefinedException("without infection the population dies away");
        }
        return;
      }
    }
    throw new UndefinedException(
        "without infection the model does not settle into a cycle of that period");
  }

  private static boolean agree(double a, double b, double floor) {
    return Math.abs(a - b) <= 1e-11 * (Math.abs(a) + floor);
  }

  private void follow(int round) {
    pieces.clear();
    for (Map.Entry<Double, List<Turn>> due : turns.entrySet()) {
      double from = due.getKey();
      List<RealMatrix> pulses = new ArrayList<>();
      dynamics.calculus.time = from;
      due.getValue().stream()
          .filter(turn -> turn.firstRound() <= round)
          .forEach(turn -> apply(turn.actions(), pulses));
      if (!Arrays.equals(scannedWith.put(from, parameters.clone()), parameters)) {
        Double next = turns.higherKey(from);
        double to = next == null ? period : next;
        ends.put(from, switches.between(from, to));
        evaluations += (long) (3e4 * (to - from) / period);
      }
      for (double to : ends.get(due.getKey())) {
        integrate(new Piece(from, to, List.copyOf(pulses)));
        pulses.clear();
        from = to;
      }
    }
    // The clock goes back to 0, and with it the parameters that hold a time.
    Arrays.setAll(parameters, i -> parameters[i] - repetition.drift(i));
  }

  private void apply(List<Intervention.Action> actions, List<RealMatrix> pulses) {
    double[] before = state.clone();
    Calculus point = dynamics.calculus.at(before);
    double[] values = actions.stream().map(Repetition::value).mapToDouble(point::value).toArray();
    double[] arriving = new double[state.length];
    double[] taken = new double[state.length];
    RealMatrix pulse = MatrixUtils.createRealIdentityMatrix(dynamics.infected.size());
    for (int k = 0; k < values.length; k++) {
      double value = values[k];
      if (actions.get(k) instanceof Intervention.SetParameter set) {
        require(Double.isFinite(value), "sets a parameter to " + value);
        parameters[set.parameter()] = value;
      } else if (actions.get(k) instanceof Intervention.SetCount set) {
        require(
            !dynamics.isInfected[set.compartment()],
            "sets a count of the infected; only 'move' is followed for them");
        require(value >= -1e-9 && Double.isFinite(value), "sets a count to " + value);
        state[set.compartment()] = value;
      } else if (actions.get(k) instanceof Intervention.Move move && value != 0) {
        int from = dynamics.infected.indexOf(move.from());
        int to = dynamics.infected.indexOf(move.to());
        double left = 1 - taken[move.from()];
        require(value > 0 && value <= left + 1e-12, "moves a share that is not from 0 to 1");
        require(from >= 0 || to < 0, "moves the uninfected among the infected");
        double moved = state[move.from()] * (value >= left ? 1 : value / left);
        taken[move.from()] += value;
        state[move.from()] -= moved;
        arriving[move.to()] += moved;
        if (from >= 0) {
          pulse.addToEntry(from, from, -value);
        }
        if (to >= 0) {
          pulse.addToEntry(to, from, value);
        }
      }
    }
    Arrays.setAll(state, i -> state[i] + arriving[i]);
    pulses.add(pulse);
  }

  private static void require(boolean holds, String fault) {
    if (!holds) {
      throw new UndefinedException("an 'every' rule " + fault);
    }
  }

  private void integrate(Piece piece) {
    double margin = Math.min(1e-12 * period, (piece.to - piece.from) / 2);
    OrdinaryDifferentialEquation equations =
        new OrdinaryDifferentialEquation() {
          @Override
          public int getDimension() {
            return dynamics.size;
          }

          @Override
          public double[] computeDerivatives(double time, double[] counts) {
            // At its ends a piece must see its own side of a jump.
            dynamics.calculus.time =
                Math.max(piece.from + margin, Math.min(piece.to - margin, time));
            return slope(counts);
          }
        };
    DormandPrince853Integrator integrator =
        new DormandPrince853Integrator(0, period / 16, 1e-16 * population, 1e-12);
    integrator.setInitialStepSize(Math.min(period / 64, piece.to - piece.from));
    integrator.setMaxEvaluations(MOST_EVALUATIONS / 4);
    integrator.addStepHandler(piece.path);
    try {
      state =
          integrator
              .integrate(equations, new ODEState(piece.from, state), piece.to)
              .getPrimaryState();
    } catch (MathRuntimeException e) {
      throw new UndefinedException(
          "without infection the population cannot be followed through a period");
    }
    evaluations += integrator.getEvaluations();
    pieces.add(piece);
  }

  /** With the counters too, since a rule may read one. */
  private double[] slope(double[] counts) {
    double[] rates = dynamics.rates(counts);
    double[] slope = new double[counts.length];
    for (int j = 0; j < rates.length; j++) {
      for (Transition.Part change : dynamics.withoutInfection().changes.get(j)) {
        slope[change.compartment()] += change.count() * rates[j];
      }
    }
    return slope;
  }
}
