package dev.epikernel;

import dev.epikernel.internal.engine.IdleSweep;
import dev.epikernel.internal.engine.Snapshot;
import dev.epikernel.internal.ensemble.DifferenceOutput;
import dev.epikernel.internal.ensemble.Dispatcher;
import dev.epikernel.internal.ensemble.Draws;
import dev.epikernel.internal.ensemble.Output;
import dev.epikernel.internal.ensemble.ParameterSets;
import dev.epikernel.internal.ensemble.Parts;
import dev.epikernel.internal.ensemble.PathOutput;
import dev.epikernel.internal.ensemble.Plan;
import dev.epikernel.internal.ensemble.PriorDraws;
import dev.epikernel.internal.ensemble.StepAlignment;
import dev.epikernel.internal.ensemble.SummaryOutput;
import dev.epikernel.internal.ensemble.Watch;
import dev.epikernel.internal.spec.ModelChecks;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Resolution;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Many replicates of a model, on all cores.
 *
 * <pre>{@code
 * Summary summary = Ensemble.of(Catalogue.load("sir")).replicates(100_000).seed(1).summary();
 * double finalSize = summary.last("R").mean();
 * }</pre>
 *
 * <p>Each setter changes this ensemble and returns it, so it belongs to one thread; it may be run
 * any number of times. Consumers and callbacks are called on the thread that runs it. A run throws
 * {@link ModelException} for a bad setting, {@link SimulationException} if a replicate fails, and
 * {@link CancellationException} if it is cancelled or that thread is interrupted.
 *
 * <p>Within one release, a replicate's path depends only on the model, its parameters, the method,
 * the step, the seed and the replicate's number. So a run can be cut into {@link #range}s, and an
 * ensemble can be serialised to another JVM of the same release, without its callbacks, threads and
 * back end.
 */
public final class Ensemble implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int DEFAULT_REPLICATES = 1000;
  private static final int MOST_THREADS = 1024;

  private final Model model;
  private Method method = Method.EXACT;
  private OptionalInt replicates = OptionalInt.empty();
  private long seed = ThreadLocalRandom.current().nextLong(1L << 53);
  private Rows rows;
  private OptionalDouble step = OptionalDouble.empty();
  private OptionalDouble tolerance = OptionalDouble.empty();
  private Sweep sweep = Sweep.NONE;
  private Optional<Streams> streams = Optional.empty();
  private boolean drawsPriors;
  private Sweep draws = Sweep.NONE;
  private List<State> starts = List.of();
  private Optional<Consumer<String>> warnings = Optional.empty();
  private List<String> variables;
  private long first;
  private long end = Long.MAX_VALUE;
  private int threads = Runtime.getRuntime().availableProcessors();
  private int width = Backend.AUTO.width();
  private Consumer<Progress> listener = progress -> {};
  private BooleanSupplier cancelled = () -> false;

  /** The default step takes a pilot run, so it is kept while what it depends on stands. */
  private record Chosen(Method method, Sweep sweep, double horizon, StepChoice.Choice choice) {}

  private Optional<Chosen> chosen = Optional.empty();

  private Ensemble(Model model) {
    this.model = model;
    variables = model.recorded();
    rows = Rows.byDefault(model);
  }

  /** An ensemble with every setting at its default. */
  public static Ensemble of(Model model) {
    return new Ensemble(model);
  }

  /**
   * Another ensemble with the settings that decide this one's results, and the same compiled code.
   */
  public Ensemble copy() {
    return stored().restore();
  }

  private Object writeReplace() {
    return stored();
  }

  private StoredEnsemble stored() {
    return new StoredEnsemble(
        model,
        method,
        replicates.orElse(0),
        seed,
        rows.until().orElse(Double.NaN),
        rows.every().orElse(Double.NaN),
        rows.listed().stream().flatMapToDouble(DoubleStream::of).boxed().toList(),
        step.orElse(Double.NaN),
        tolerance.orElse(Double.NaN),
        sweep,
        streams.orElse(Streams.SHARED),
        drawsPriors,
        draws,
        starts,
        variables,
        first,
        end);
  }

  /** The model that is run. */
  public Model model() {
    return model;
  }

  /**
   * Whether replicates differ: by a stochastic method, their parameters, their starting states or
   * their reports.
   */
  public boolean isRandom() {
    return method.isStochastic()
        || drawsPriors
        || !draws.names().isEmpty()
        || starts.size() > 1
        || variables.stream()
            .anyMatch(name -> model.names.variable(name).kind() == Names.Kind.OBSERVATION);
  }

  /**
   * Makes replicate r go on from state r, modulo their number, with its parameters. The states must
   * be of this model and of one time, at which the rows then begin. Swept parameters take their
   * values from there on.
   */
  public Ensemble from(List<State> states) {
    if (states.stream()
        .anyMatch(
            state ->
                !state.snapshot.fits(model.definition)
                    || state.snapshot.time != states.get(0).snapshot.time)) {
      throw new ModelException("the states must be of this model, and all of one time");
    }
    starts = List.copyOf(states);
    return this;
  }

  /** The time since the start at which the rows begin. */
  private double firstRow() {
    return starts.isEmpty() ? 0 : starts.get(0).snapshot.time;
  }

  /**
   * Gives each replicate its own parameters from the model's priors. Those that are set or swept
   * keep their values.
   */
  public Ensemble drawPriors() {
    if (model.priors().isEmpty()) {
      throw new ModelException(
          "the model has no prior to draw from; add a line such as: prior beta ~ lognormal(log(0.3), 0.2)");
    }
    drawsPriors = true;
    draws = Sweep.NONE;
    chosen = Optional.empty();
    return this;
  }

  /**
   * Gives replicate r the parameters of row r, modulo the number of rows. Those that are set or
   * swept keep their values.
   */
  public Ensemble draws(Sweep table) {
    table.names().forEach(model.names::inputs);
    draws = table;
    drawsPriors = false;
    chosen = Optional.empty();
    return this;
  }

  private Optional<Draws> drawn() {
    return drawsPriors
        ? Optional.of(new PriorDraws(model.definition, model.overrides))
        : draws.names().isEmpty()
            ? Optional.empty()
            : Optional.of(Draws.ofRows(draws.over(model), model.overrides.length));
  }

  private StepChoice stepChoice() {
    ParameterSets sets = sweep.over(model);
    return new StepChoice(
        model, method, drawn().map(own -> own.probes(sets)).orElse(sets), rows.horizon());
  }

  /** Sets the method; by default {@link Method#EXACT}. */
  public Ensemble method(Method which) {
    method = Objects.requireNonNull(which);
    return this;
  }

  /** The method that runs will use; never {@link Method#EXACT}, but the one that it stands for. */
  public Method method() {
    return method.suiting(model);
  }

  /** Sets the replicates of each parameter set; by default 1,000, or 1 when deterministic. */
  public Ensemble replicates(int count) {
    replicates = OptionalInt.of(Settings.atLeastOne("the number of replicates", count));
    return this;
  }

  /** The replicates of each parameter set. */
  public int replicates() {
    return replicates.orElse(isRandom() ? DEFAULT_REPLICATES : 1);
  }

  /**
   * Sets the step of a stepped method; by default one that suits the model and divides the rows'
   * spacing.
   */
  public Ensemble step(double length) {
    step = OptionalDouble.of(Settings.positive("the step", length));
    return this;
  }

  /** The step that runs will use; empty if the method has none. */
  public OptionalDouble step() {
    if (!method.isStepped()) {
      if (step.isPresent()) {
        throw Settings.hasNoStep(method);
      }
      return step;
    }
    return step.isPresent()
        ? step
        : OptionalDouble.of(StepAlignment.dividing(choice().step(), rowTimes()));
  }

  private StepChoice.Choice choice() {
    double horizon = rows.horizon();
    if (chosen
        .filter(
            last ->
                last.method() == method && last.sweep().equals(sweep) && last.horizon() == horizon)
        .isEmpty()) {
      chosen = Optional.of(new Chosen(method, sweep, horizon, stepChoice().choose()));
    }
    return chosen.orElseThrow().choice();
  }

  /** Sets the relative tolerance of {@link Method#ODE}; by default 1e-8. */
  public Ensemble tolerance(double relative) {
    tolerance = Settings.checkedTolerance(relative);
    return this;
  }

  /** The tolerance that runs will use; empty if the method has none. */
  public OptionalDouble tolerance() {
    return DoubleStream.of(Settings.tolerance(method, tolerance))
        .filter(Double::isFinite)
        .findFirst();
  }

  /** Runs the replicates for each of these parameter sets, in their order. */
  public Ensemble sweep(Sweep sets) {
    sets.names().forEach(model.names::inputs);
    sweep = sets;
    return this;
  }

  /** Sets whether the parameter sets share their random streams; by default they do. */
  public Ensemble streams(Streams sharing) {
    streams = Optional.of(sharing);
    return this;
  }

  /** The parameter sets: without a sweep, one that sets nothing. */
  public Sweep sweep() {
    return sweep;
  }

  /** The replicates of all parameter sets together, whatever the {@link #range}. */
  public long size() {
    if ((double) replicates() * sweep.size() > 0x1p62) {
      throw new ModelException("the run has more than the limit of 2^62 replicates in all");
    }
    return replicates() * sweep.size();
  }

  /**
   * Runs only the replicates from {@code from} up to {@code to}, counted through the parameter sets
   * in order. Their results are those of the whole run. A summary covers its set's part of the
   * range; see {@link Summary#merge}.
   */
  public Ensemble range(long from, long to) {
    if (from < 0 || to < from) {
      throw new ModelException("a range cannot run from " + from + " to " + to);
    }
    first = from;
    end = to;
    return this;
  }

  /** Sets the range to one of {@code count} nearly equal parts, numbered from 1. */
  public Ensemble shard(int number, int count) {
    if (number < 1 || number > count) {
      throw new ModelException(
          "shards are numbered from 1 to their count, so there is no " + number + "/" + count);
    }
    return range(Parts.start(size(), count, number - 1), Parts.start(size(), count, number));
  }

  /** Sets the seed; by default a random one. */
  public Ensemble seed(long value) {
    seed = value;
    return this;
  }

  /** The seed that runs will use. */
  public long seed() {
    return seed;
  }

  /** Sets the horizon; by default the model's. It replaces {@link #times}. */
  public Ensemble until(double horizon) {
    rows = rows.until(horizon);
    return this;
  }

  /**
   * Asks for rows at the start, once each spacing after it, and at the horizon. By default a round
   * spacing gives 100 to 500 rows. It replaces {@link #times}.
   */
  public Ensemble every(double spacing) {
    rows = rows.every(spacing);
    return this;
  }

  /** Asks for rows at just these increasing times, of which the last is the horizon. */
  public Ensemble times(double... rowTimes) {
    rows = rows.at(rowTimes);
    return this;
  }

  /**
   * Chooses what to record: compartments, lets, parameters, observations, or transitions, which
   * give their firings since the previous row. By default all compartments. Of strata, {@code I} is
   * the total, {@code I[child]} one, and {@code I[*]} each.
   */
  public Ensemble record(String... names) {
    if (names.length == 0) {
      throw new ModelException("name at least one variable to record");
    }
    List<String> expanded =
        Stream.of(names).flatMap(name -> model.names.expand(name).stream()).distinct().toList();
    expanded.forEach(model.names::variable);
    variables = expanded;
    return this;
  }

  /**
   * Whether a recorded variable tells of the interval since the previous row, of which the first
   * row has none.
   */
  public boolean coversInterval(String variable) {
    Names.Variable found = model.names.variable(variable);
    return found.kind() == Names.Kind.TRANSITION
        || (found.kind() == Names.Kind.OBSERVATION
            && !model.observations().get(found.positions().get(0)).firings().isEmpty());
  }

  /** The variables that runs will record. */
  public List<String> variables() {
    return variables;
  }

  /**
   * Sets the most threads to use; by default one a core. With 1, the calling thread does it all.
   */
  public Ensemble threads(int count) {
    threads = Math.min(MOST_THREADS, Settings.atLeastOne("the number of threads", count));
    return this;
  }

  /** Sets the back end; by default {@link Backend#AUTO}. */
  public Ensemble backend(Backend backend) {
    return width(backend.width());
  }

  /** Forces a number of doubles a vector, so that tests can cover other processors' widths. */
  Ensemble width(int doubles) {
    width = doubles;
    return this;
  }

  /** Reports progress up to 20 times a second, and at the end. */
  public Ensemble onProgress(Consumer<Progress> callback) {
    listener = Objects.requireNonNull(callback);
    return this;
  }

  /**
   * Reports doubts about the settings, such as a coarse step, before a run, and a count that went
   * negative, after it.
   */
  public Ensemble onWarning(Consumer<String> callback) {
    warnings = Optional.of(callback);
    return this;
  }

  /** Cancels a run once the condition holds. It is asked many times a second. */
  public Ensemble cancelWhen(BooleanSupplier condition) {
    cancelled = Objects.requireNonNull(condition);
    return this;
  }

  /** Runs the ensemble and summarises it, in memory that does not grow with the replicates. */
  public Summary summary() {
    if (sweep.size() > 1 || first >= Math.min(end, size())) {
      throw new IllegalStateException(
          "a sweep has a summary for each parameter set, and an empty range has none; use summaries");
    }
    List<Summary> only = new ArrayList<>();
    summaries(only::add);
    return only.get(0);
  }

  /** Runs the ensemble and hands over the summary of each parameter set, in order. */
  public RunReport summaries(Consumer<Summary> consumer) {
    Plan plan = plan(rowTimes(), false);
    return run(
        plan, new SummaryOutput(plan, Math.min(end, size()), summarising(plan, consumer)), 1);
  }

  /**
   * Runs the ensemble and hands over, for each parameter set in order, the summary of each
   * replicate's values less those of the same replicate in the first set. That is simulated again
   * beside each, so no path is kept.
   */
  public RunReport differences(Consumer<Summary> consumer) {
    if (sweep.size() < 2) {
      throw new ModelException(
          "differences need a sweep of at least two parameter sets, of which the first is the baseline");
    }
    Plan plan = plan(rowTimes(), false).paired();
    return run(
        plan, new DifferenceOutput(plan, Math.min(end, size()), summarising(plan, consumer)), 2);
  }

  private SummaryOutput.Sink summarising(Plan plan, Consumer<Summary> consumer) {
    double[] shown = rows.shown(plan.times());
    List<String> names = variables;
    return (set, tally) -> consumer.accept(new Summary(shown, names, set, tally));
  }

  /** Runs the ensemble and hands over each replicate's rows, in order. */
  public RunReport paths(Consumer<Trajectory> consumer) {
    Plan plan = plan(rowTimes(), false);
    Trajectory view = new Trajectory(rows.shown(plan.times()), variables, plan.replicates());
    return run(
        plan,
        new PathOutput(
            plan, (task, values, offset) -> consumer.accept(view.show(task, values, offset))),
        1);
  }

  /**
   * Runs the ensemble and hands over each replicate's outcome, in order. The model must name its
   * infected.
   */
  public RunReport outcomes(Consumer<Outcome> consumer) {
    if (model.infected().isEmpty()) {
      throw new ModelException(
          "outcomes need to know who is infected: give the model an 'infected' line, or use --infected");
    }
    Plan plan = plan(new double[] {rows.horizon()}, true);
    Trajectory figures = new Trajectory(plan.times(), variables, plan.replicates());
    Outcome view = new Outcome(figures, model.startTime());
    return run(
        plan,
        new PathOutput(
            plan,
            (task, values, offset) -> {
              figures.show(task, values, offset);
              consumer.accept(view);
            }),
        1);
  }

  private Plan plan(double[] rowTimes, boolean outcomes) {
    List<Names.Variable> recorded = variables.stream().map(model.names::variable).toList();

    ParameterSets sets = sweep.over(model);
    if (rowTimes[0] < firstRow()) {
      throw new ModelException(
          "the rows must not be before t = "
              + model.definition.origin().describe(firstRow())
              + ", where the run goes on from");
    }
    if (!starts.isEmpty()
        && (drawn().isPresent()
            || IntStream.range(model.definition.parameters().size(), sets.inputs())
                .anyMatch(sets::sets))) {
      throw new ModelException(
          "a run that goes on from states has their counts and draws; it can sweep only parameters");
    }
    double length = step().orElse(Double.NaN);
    StepChoice.checkReach(method, length, rows.horizon());
    warnings.ifPresent(callback -> doubts(length, rowTimes, outcomes).forEach(callback));
    Streams sharing = streams.orElse(Streams.SHARED);
    long base = seed;
    return new Plan(
            model.programs.get(
                method.algorithm(model),
                recorded,
                outcomes,
                size() == 1,
                method.isStepped() && !StepAlignment.divides(length, firstRow())),
            sets,
            replicates(),
            set -> sharing.seedOfSet(base, set),
            new Resolution(length, Settings.tolerance(method, tolerance)),
            rowTimes,
            recorded)
        .drawing(drawn())
        .from(snapshots());
  }

  private List<Snapshot> snapshots() {
    return starts.stream().map(state -> state.snapshot).toList();
  }

  private List<String> doubts(double length, double[] rowTimes, boolean outcomes) {
    List<String> doubts = new ArrayList<>(ModelChecks.warnings(model.definition));
    Doubts.setAndDrawn(model, draws, drawsPriors).ifPresent(doubts::add);
    Doubts.unusedDraws(draws, replicates()).ifPresent(doubts::add);
    Stream.of(sweep, draws)
        .forEach(
            sets -> Doubts.lateInterventions(model, sets, rows.horizon()).ifPresent(doubts::add));
    doubts.addAll(IdleSweep.warnings(model.definition, model.names, sweep.names(), snapshots()));
    if (outcomes) {
      ModelChecks.mixedInfected(model.definition).ifPresent(doubts::add);
    }
    if (streams.isEmpty() && method.isStochastic()) {
      Doubts.sharedStreams(sweep, replicates()).ifPresent(doubts::add);
    }
    if (method.isStepped() && (step.isPresent() || !choice().settled())) {
      stepChoice().judge(length, size()).ifPresent(doubts::add);
    }
    if (method.isStepped() && !method.traits().isContinuous()) {
      Doubts.rowsBetweenSteps(rows, rowTimes, length, variables).ifPresent(doubts::add);
    }
    return doubts;
  }

  private double[] rowTimes() {
    return rows.elapsed(firstRow());
  }

  private RunReport run(Plan plan, Output output, int tasksEach) {
    long start = System.nanoTime();
    long to = Math.min(end, size());
    long from = Math.min(first, to);
    Dispatcher.Effort effort =
        new Dispatcher(
                plan,
                tasksEach * from,
                tasksEach * to,
                output,
                width,
                threads,
                new Watch(listener, cancelled))
            .run();
    warnings.ifPresent(effort.warnings()::forEach);
    return new RunReport(
        seed,
        plan.step(),
        tasksEach * (to - from),
        effort,
        Duration.ofNanos(System.nanoTime() - start));
  }
}
