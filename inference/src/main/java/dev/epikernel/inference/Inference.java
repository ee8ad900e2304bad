package dev.epikernel.inference;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.Observations;
import dev.epikernel.Progress;
import dev.epikernel.State;
import dev.epikernel.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A model with its data: the likelihood, fits, and the states to forecast from.
 *
 * <pre>{@code
 * Observations data = Observations.read(Path.of("cases.csv"), model, System.err::println);
 * Fit fit = Inference.of(model, data).seed(1).maximise();
 * }</pre>
 *
 * <p>Each setter changes this object and returns it, so it belongs to one thread. The number of
 * threads never changes a result.
 */
public final class Inference {
  private static final int DEFAULT_PARTICLES = 10_000;
  private static final int FEW_DRAWS = 10;
  private static final int DEFAULT_REPEATS = 10;

  private final Model model;
  private final Observations data;
  private Method method = Method.ODE;
  private OptionalDouble step = OptionalDouble.empty();
  private OptionalDouble tolerance = OptionalDouble.empty();
  private OptionalInt particles = OptionalInt.empty();
  private OptionalInt iterations = OptionalInt.empty();
  private Backend backend = Backend.AUTO;
  private int repeats = DEFAULT_REPEATS;
  private long seed = ThreadLocalRandom.current().nextLong(1L << 53);
  private int threads = Runtime.getRuntime().availableProcessors();
  private Consumer<Progress> listener = progress -> {};
  private BooleanSupplier cancelled = () -> false;

  private Inference(Model model, Observations data) {
    this.model = model;
    this.data = data;
  }

  /**
   * The data must have been read for this model, or for one that {@link Model#with} made it from.
   */
  public static Inference of(Model model, Observations data) {
    return new Inference(model, data);
  }

  /** Sets the method; by default {@link Method#ODE}. A stochastic one needs a particle filter. */
  public Inference method(Method which) {
    method = which.suiting(model);
    return this;
  }

  /** Sets the step of a stepped method, which is cut at each row. */
  public Inference step(double length) {
    step = OptionalDouble.of(length);
    return this;
  }

  /** The step, whether given or chosen at the declared values; empty if the method has none. */
  public OptionalDouble step() {
    return problem().step();
  }

  /** Sets the relative tolerance of {@link Method#ODE}. */
  public Inference tolerance(double relative) {
    tolerance = OptionalDouble.of(relative);
    return this;
  }

  /**
   * Sets the particles of a filter. By default 10,000, but tuned for a posterior and for many
   * draws.
   */
  public Inference particles(int count) {
    particles = OptionalInt.of(atLeast(1, count, "particles"));
    return this;
  }

  /** Sets the filters that a {@link #likelihood} averages; by default 10. */
  public Inference repeats(int count) {
    repeats = atLeast(1, count, "repeats");
    return this;
  }

  /**
   * Sets the iterations of each chain after its warm-up; by default they go on until they converge,
   * up to a limit.
   */
  public Inference iterations(int count) {
    iterations = OptionalInt.of(atLeast(4, count, "iterations"));
    return this;
  }

  /** Sets the seed; by default a random one. */
  public Inference seed(long value) {
    seed = value;
    return this;
  }

  /** The seed that will be used. */
  public long seed() {
    return seed;
  }

  /** Sets the most threads to use; by default one a core. Each runs whole filters. */
  public Inference threads(int count) {
    threads = atLeast(1, count, "threads");
    return this;
  }

  /** Sets the back end; by default {@link Backend#AUTO}. */
  public Inference backend(Backend which) {
    backend = Objects.requireNonNull(which);
    return this;
  }

  /** Reports progress on the calling thread. The total grows when a fit turns out to need more. */
  public Inference onProgress(Consumer<Progress> callback) {
    listener = Objects.requireNonNull(callback);
    return this;
  }

  /**
   * Ends the work once the condition holds, with a {@link CancellationException} unless a posterior
   * has draws to give. Any thread may ask it.
   */
  public Inference cancelWhen(BooleanSupplier condition) {
    cancelled = Objects.requireNonNull(condition);
    return this;
  }

  private static int atLeast(int least, int count, String what) {
    if (count < least) {
      throw new ModelException(
          "the number of " + what + " must be at least " + least + ", not " + count);
    }
    return count;
  }

  private Problem problem() {
    if (particles.isPresent() && !method.isStochastic()) {
      throw new ModelException(
          "the "
              + method.label()
              + " method is deterministic and has no particles; leave them out, or choose exact or tau-leap");
    }
    return new Problem(model, data, method, step, tolerance, backend).settled();
  }

  private Workers workers() {
    return new Workers(threads, listener, cancelled);
  }

  private Search search(boolean keepsWhole) {
    return new Search(problem(), new Unknowns(model, keepsWhole), workers());
  }

  /** The likelihood at the model's own parameters. */
  public Likelihood likelihood() {
    record Run(double value, List<Double> byRow, List<String> notes) {}
    Problem problem = problem();
    Workers workers = workers();
    int count = method.isStochastic() ? repeats : 1;
    workers.expect(count);
    ThreadLocal<Filter> filters =
        ThreadLocal.withInitial(() -> new Filter(problem, particles.orElse(DEFAULT_PARTICLES)));
    List<Run> runs =
        workers.map(
            count,
            number -> {
              workers.checkCancelled();
              Filter filter = filters.get();
              double value = filter.run(Workers.seed(seed, number), Filter.Passenger.NONE);
              workers.advance();
              return new Run(
                  value,
                  DoubleStream.of(filter.byRow()).boxed().toList(),
                  Double.isInfinite(value)
                      ? List.of(filter.impossibility())
                      : filter.simulator.warnings());
            });
    double[] values = runs.stream().mapToDouble(Run::value).toArray();
    List<Double> byRow =
        IntStream.range(0, data.times().length)
            .mapToObj(
                row ->
                    Likelihood.logOfMean(
                        runs.stream()
                            .mapToDouble(run -> run.byRow().get(row))
                            .map(log -> Double.isNaN(log) ? Double.NEGATIVE_INFINITY : log)
                            .toArray()))
            .toList();
    List<String> notes =
        new ArrayList<>(
            runs.stream().flatMap(run -> run.notes().stream()).distinct().limit(3).toList());
    if (Chains.variance(values) > 1) {
      notes.add(
          "the filters differ widely, so the log-likelihood is probably too low and its error too small; use more --particles");
    }
    return new Likelihood(
        Likelihood.logOfMean(values),
        method.isStochastic() ? Likelihood.standardError(values) : 0,
        byRow,
        notes);
  }

  /**
   * Maximises the likelihood over the parameters that have priors, within their support, and
   * profiles each.
   */
  public Fit maximise() {
    Search search = search(method.isStochastic());
    return Fit.of(
        search,
        method.isStochastic()
            ? new NoisyMaximiser(search, particles.orElse(DEFAULT_PARTICLES), seed)
            : new ExactMaximiser(search, seed));
  }

  /**
   * Samples the posterior by adaptive Metropolis in four chains; under a stochastic method, by
   * particle MCMC.
   */
  public Posterior posterior() {
    return new PosteriorSampler(search(true), particles, seed).sample(iterations);
  }

  /**
   * So many states at the last row, given the data, for {@link Ensemble#from}; one under a
   * deterministic method.
   */
  public List<State> filteredStates(int count) {
    return FilteredStates.of(
        problem(),
        method.isStochastic() ? atLeast(1, count, "states") : 1,
        particles.orElse(DEFAULT_PARTICLES),
        seed);
  }

  /**
   * The same pooled over draws of parameters: state r has draw r, modulo their number. What the
   * model has set keeps its value.
   */
  public List<State> filteredStates(int count, Sweep draws) {
    FilteredStates states = new FilteredStates(problem(), workers(), seed);
    return states.pooled(
        atLeast(1, count, "states"),
        draws,
        particles.orElseGet(
            () ->
                method.isStochastic() && draws.size() > FEW_DRAWS
                    ? states.tunedParticles(draws)
                    : DEFAULT_PARTICLES));
  }
}
