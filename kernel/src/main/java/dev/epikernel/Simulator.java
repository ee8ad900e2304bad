package dev.epikernel;

import dev.epikernel.internal.engine.PausedReplicates;
import dev.epikernel.internal.engine.Program;
import dev.epikernel.internal.ensemble.RowTimes;
import dev.epikernel.internal.ensemble.StepAlignment;
import dev.epikernel.internal.spec.Counts;
import dev.epikernel.internal.spec.ModelChecks;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Grid;
import dev.epikernel.internal.state.Resolution;
import dev.epikernel.internal.text.Numbers;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Replicates that the caller drives: reset them, advance them to a time, read and overwrite their
 * state and parameters, and go on. It is the kernel to embed in a particle filter, a game or an
 * optimiser. Its replicates share one clock and run side by side in SIMD lanes, on the calling
 * thread; for more cores, use one simulator a thread, each with a range of replicate numbers.
 *
 * <p>Once the JIT compiler has warmed up, no method allocates. Left alone, replicate i follows the
 * same path as replicate i of an {@link Ensemble} with the same settings, however often it pauses.
 * Compartments, parameters and transitions are given by their positions in the {@link Model}.
 */
public final class Simulator {
  private final Model model;
  private final Method method;
  private final OptionalDouble step;
  private final PausedReplicates paused;
  private final boolean observes;
  private double reached;

  private Simulator(Builder settings) {
    model = settings.model;
    method = settings.method;
    if (settings.step.isPresent() && !method.isStepped()) {
      throw Settings.hasNoStep(method);
    }
    step =
        settings.step.isPresent() || !method.isStepped()
            ? settings.step
            : OptionalDouble.of(defaultStep(settings.rows));
    observes = settings.rows.length > 0;
    List<Names.Variable> observed =
        observes
            ? List.of(
                new Names.Variable(
                    Names.Kind.OBSERVATION,
                    IntStream.range(0, model.observations().size()).boxed().toList()))
            : List.of();
    boolean cuts =
        observes
            && method.traits().leaps()
            && !StepAlignment.divides(step.orElseThrow(), settings.rows);
    Program program =
        model.programs.get(
            method.algorithm(model),
            Stream.concat(settings.counted.stream(), observed.stream()).toList(),
            false,
            settings.replicates == 1,
            cuts);
    paused =
        new PausedReplicates(
            program,
            new Resolution(step.orElse(Double.NaN), Settings.tolerance(method, settings.tolerance)),
            settings.width,
            settings.replicates,
            model.overrides,
            observed,
            cuts ? settings.rows : new double[0]);
    reset(settings.seed);
  }

  private double defaultStep(double[] rows) {
    StepChoice choice =
        new StepChoice(
            model,
            method,
            Sweep.NONE.over(model),
            rows.length == 0 ? Double.NaN : rows[rows.length - 1]);
    double longest =
        rows.length > 0 && method == Method.TAU_LEAP ? choice.forFilter() : choice.choose().step();
    return rows.length == 0 ? longest : StepAlignment.dividing(longest, rows);
  }

  /** Starts the settings of a simulator. */
  public static Builder of(Model model) {
    return new Builder(model);
  }

  /** The number of replicates. */
  public int replicates() {
    return paused.size();
  }

  /**
   * The step, whether given or chosen; empty if the method has none. Between two steps the state is
   * the last completed step's, and a change takes effect from there; under RK4 and ODE both are of
   * the time itself.
   */
  public OptionalDouble step() {
    return step;
  }

  /**
   * Which parameters do not follow an intervention, and which compartments have gone negative under
   * RK4 and ODE so far. This allocates.
   */
  public List<String> warnings() {
    return Stream.concat(
            ModelChecks.warnings(model.definition).stream(), paused.warnings().stream())
        .toList();
  }

  /** The time that the replicates have reached. */
  public double time() {
    return paused.time() == 0 ? model.startTime() : reached;
  }

  /** Goes back to the start and the initial state. Values from {@link #setParameter} are kept. */
  public void reset(long seed) {
    reset(seed, 0);
  }

  /** As {@link #reset(long)}, giving replicate i the stream of {@code firstReplicate + i}. */
  public void reset(long seed, long firstReplicate) {
    paused.reset(seed, firstReplicate);
  }

  /**
   * Advances every replicate to a time that is not before the current one.
   *
   * @throws SimulationException if a replicate fails; then reset before advancing again
   * @throws CancellationException if the thread is interrupted; then reset, too
   */
  public void advanceTo(double time) {
    if (!(time >= time() && Double.isFinite(time))) {
      throw new ModelException(
          "cannot advance from t = " + Numbers.brief(time()) + " to " + Numbers.brief(time));
    }
    StepChoice.checkReach(method, step.orElse(Double.NaN), time - model.startTime());
    paused.advanceTo(Grid.sinceStart(time - model.startTime(), model.startTime()));
    reached = time;
  }

  /** The size of a compartment. */
  public double count(int replicate, int compartment) {
    return paused.count(replicate, Objects.checkIndex(compartment, compartments()));
  }

  /** Copies the sizes of all compartments into an array of just that length. */
  public void readState(int replicate, double[] state) {
    checkLength(state);
    for (int i = 0; i < state.length; i++) {
      state[i] = paused.count(replicate, i);
    }
  }

  /** Overwrites the size of a compartment. */
  public void setCount(int replicate, int compartment, double count) {
    paused.setCount(
        replicate, compartment, admit(Objects.checkIndex(compartment, compartments()), count));
  }

  /** Overwrites the sizes of all compartments, or of none if one is refused. */
  public void writeState(int replicate, double[] state) {
    checkLength(state);
    for (int i = 0; i < state.length; i++) {
      admit(i, state[i]);
    }
    for (int i = 0; i < state.length; i++) {
      setCount(replicate, i, state[i]);
    }
  }

  /**
   * Makes a replicate a copy of another, with its state, parameters and counted firings, as a
   * particle filter's resampling does. It keeps its own random stream, so the two then diverge.
   */
  public void copy(int from, int to) {
    paused.copy(from, to);
  }

  /** A parameter's current value. */
  public double parameter(int replicate, int parameter) {
    return paused.parameter(replicate, parameter);
  }

  /**
   * Changes a parameter from now on. Parameters that are expressions of it follow at once, and
   * initial values at the next {@link #reset}.
   */
  public void setParameter(int replicate, int parameter, double value) {
    if (!Double.isFinite(value)) {
      throw new ModelException(
          "'"
              + model.definition.parameters().name(parameter)
              + "' must be set to a finite number, not "
              + value);
    }
    paused.setParameter(replicate, parameter, value);
  }

  /** How often a transition named in {@link Builder#count} has fired since the last reset. */
  public double firings(int replicate, int transition) {
    return paused.firings(replicate, transition);
  }

  /**
   * An argument, 0 or 1, of the distribution of one of the model's observations, at the time
   * reached. Firings in it are those of the last advance. It needs {@link Builder#observeAt}.
   */
  public double argument(int replicate, int observation, int argument) {
    if (!observes) {
      throw new IllegalStateException(
          "give the times of the observations to Simulator.Builder.observeAt");
    }
    return paused.argument(replicate, observation, Objects.checkIndex(argument, 2));
  }

  /** A replicate as it is now, for an ensemble to go on {@link Ensemble#from}. This allocates. */
  public State state(int replicate) {
    return new State(paused.snapshot(replicate));
  }

  private int compartments() {
    return model.definition.compartments().size();
  }

  private void checkLength(double[] state) {
    if (state.length != compartments()) {
      throw new ModelException(
          "the model has " + compartments() + " compartments, but the array holds " + state.length);
    }
  }

  private double admit(int compartment, double value) {
    double count = Counts.admit(value, method.traits(), model.definition);
    if (Double.isNaN(count)) {
      throw new ModelException(
          "the new value of "
              + model.definition.compartments().name(compartment)
              + " "
              + Counts.objection(value));
    }
    return count;
  }

  /** The settings of a simulator. Each setter changes this builder and returns it. */
  public static final class Builder {
    private final Model model;
    private Method method = Method.EXACT;
    private OptionalDouble step = OptionalDouble.empty();
    private OptionalDouble tolerance = OptionalDouble.empty();
    private int replicates = 1;
    private double[] rows = {};
    private long seed = ThreadLocalRandom.current().nextLong();
    private int width = Backend.AUTO.width();
    private List<Names.Variable> counted = List.of();

    private Builder(Model model) {
      this.model = model;
    }

    /** Sets the method; by default {@link Method#EXACT}. */
    public Builder method(Method chosen) {
      method = Objects.requireNonNull(chosen);
      return this;
    }

    /**
     * Sets the step of a stepped method; by default one is chosen from the model's own parameters.
     */
    public Builder step(double length) {
      step = OptionalDouble.of(Settings.positive("the step", length));
      return this;
    }

    /** Sets the relative tolerance of {@link Method#ODE}; by default 1e-8. */
    public Builder tolerance(double relative) {
      tolerance = Settings.checkedTolerance(relative);
      return this;
    }

    /** Sets the number of replicates; by default 1. It takes 64 or more to fill the lanes. */
    public Builder replicates(int count) {
      replicates = Settings.atLeastOne("the number of replicates", count);
      return this;
    }

    /** Sets the seed that holds until the first reset; by default a random one. */
    public Builder seed(long chosen) {
      seed = chosen;
      return this;
    }

    /** Sets the back end; by default {@link Backend#AUTO}. */
    public Builder backend(Backend backend) {
      width = backend.width();
      return this;
    }

    /** Names the transitions whose firings are counted; by default none. */
    public Builder count(String... transitions) {
      counted =
          Stream.of(transitions)
              .map(
                  name ->
                      new Names.Variable(
                          Names.Kind.TRANSITION, List.of(model.transitionIndex(name))))
              .toList();
      return this;
    }

    /**
     * Readies the model's observations for advances to these increasing times. A leap is cut at
     * each.
     */
    public Builder observeAt(double... times) {
      rows =
          DoubleStream.of(RowTimes.given(times, model.startTime()))
              .map(time -> Grid.sinceStart(time - model.startTime(), model.startTime()))
              .toArray();
      return this;
    }

    /** A simulator at the start. */
    public Simulator build() {
      return new Simulator(this);
    }
  }
}
