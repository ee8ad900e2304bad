package dev.epikernel.internal.engine;

import dev.epikernel.ModelException;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.Parked;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.spec.Inputs;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Resolution;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/**
 * The replicates of a caller-owned simulator. Leaps take them a page at a time, in {@link
 * Lockstep}. Otherwise they pass through the lanes of one block, so that a lane with few events
 * does not wait for one with many. Owned by one thread.
 */
public final class PausedReplicates implements Work {
  private final Program program;
  private final Recorder recorder;
  private final Frame frame;
  private final Lanes lanes;
  private final Block block;
  private final Engine engine;
  private final Parked parked;

  /** Null unless the method and the model suit it. */
  private final Lockstep lockstep;

  /** The replicates that the engine is to advance, by ticket. */
  private final int[] queue;

  /** Those of each replicate in turn, and room for one replicate's. */
  private final double[] overrides;

  private final double[] inputs;

  /** For each parameter, those whose expressions name it. */
  private final SparseMatrix dependents;

  private final int[] unvisited;
  private final double[] target = new double[1];

  private final Phase[] phases;

  private double time;
  private boolean broken;

  public PausedReplicates(
      Program program,
      Resolution resolution,
      int width,
      int size,
      double[] modelOverrides,
      List<Names.Variable> observed,
      double[] cuts) {
    this.program = program;
    frame = program.frame;
    lanes = new Lanes(program, resolution);
    block = lanes.block();
    recorder = new Recorder(program, lanes, observed);
    if (cuts.length > 0) {
      lanes.timeline.cutAt(cuts);
    }
    engine = new Engine(program, lanes, width);
    parked = new Parked(block, size, Lockstep.suits(frame));
    queue = new int[size];
    inputs = modelOverrides.clone();
    overrides = new double[Math.multiplyExact(size, inputs.length)];
    phases = new Phase[size];
    lockstep = Lockstep.suits(frame) ? new Lockstep(frame, lanes, engine, parked, phases) : null;
    Arrays.setAll(overrides, i -> inputs[i % inputs.length]);
    dependents = Inputs.ofParameters(frame.model()).transposed(frame.parameters().size());
    unvisited = new int[dependents.rows()];
  }

  public int size() {
    return phases.length;
  }

  public double time() {
    return time;
  }

  public void reset(long seed, long firstReplicate) {
    broken = true;
    time = 0;
    for (int i = 0; i < phases.length; i++) {
      if (i == 0
          || !Arrays.equals(
              inputs, 0, inputs.length, overrides, i * inputs.length, (i + 1) * inputs.length)) {
        lanes.initialise(0, inputsOf(i));
      }
      lanes.seed(0, seed, firstReplicate + i);
      parked.save(i, 0);
      phases[i] = Phase.CHANGED;
    }
    broken = false;
  }

  private double[] inputsOf(int replicate) {
    System.arraycopy(overrides, replicate * inputs.length, inputs, 0, inputs.length);
    return inputs;
  }

  public void advanceTo(double until) {
    if (broken) {
      throw new IllegalStateException("the simulator failed or was cancelled; reset it first");
    }
    broken = true;
    target[0] = until;
    long steps = lockstep == null ? 0 : lockstep.stepsBetween(time, until);
    int queued = 0;
    for (int first = 0; first < phases.length; first += block.lanes()) {
      int count = Math.min(block.lanes(), phases.length - first);
      if (steps > 0 && lockstep.advance(this, first, count, steps, until)) {
        recorder.readInPlace(count, until);
        Arrays.fill(phases, first, first + count, Phase.SETTLED);
        parked.savePage(first);
      } else {
        for (int lane = 0; lane < count; lane++) {
          queue[queued++] = first + lane;
        }
      }
    }
    engine.run(this, queued, target);
    time = until;
    broken = false;
  }

  public double count(int replicate, int compartment) {
    return parked.get(replicate, frame.shown().at(compartment));
  }

  public double firings(int replicate, int transition) {
    for (int i = 0; i < frame.request().counted().size(); i++) {
      if (frame.request().counted().get(i).get(0) == transition) {
        return count(replicate, frame.compartments() + i);
      }
    }
    throw new ModelException(
        "transition '"
            + frame.model().flow(transition).name()
            + "' is not counted; name it in Simulator.Builder.count");
  }

  public double parameter(int replicate, int parameter) {
    return parked.get(replicate, frame.parameters().at(parameter));
  }

  /** An argument of an observation, as the last advance left it. */
  public double argument(int replicate, int observation, int argument) {
    return parked.get(replicate, recorder.argumentSlot(observation, argument));
  }

  public Snapshot snapshot(int replicate) {
    double[] changed = Evaluator.ofParameters(frame.model(), inputsOf(replicate)).parameters();
    // Generated code may differ from the evaluator in a last bit.
    Arrays.setAll(
        changed,
        i ->
            Math.abs(parameter(replicate, i) - changed[i]) <= 1e-12 * Math.abs(changed[i])
                ? Double.NaN
                : parameter(replicate, i));
    return new Snapshot(
        time,
        inputsOf(replicate).clone(),
        changed,
        IntStream.range(0, frame.compartments()).mapToDouble(i -> count(replicate, i)).toArray(),
        IntStream.of(program.memory).mapToDouble(slot -> parked.get(replicate, slot)).toArray());
  }

  public void setCount(int replicate, int compartment, double count) {
    interrupt(replicate);
    parked.set(replicate, frame.state().at(compartment), count);
    parked.set(replicate, frame.shown().at(compartment), count);
  }

  public void setParameter(int replicate, int parameter, double value) {
    int slot = frame.parameters().at(parameter);
    interrupt(replicate);
    overrides[replicate * inputs.length + parameter] = value;
    parked.set(replicate, slot, value);
    if (dependents.end(parameter) > dependents.start(parameter)) {
      clearDependents(replicate, parameter);
      parked.restore(replicate, 0);
      lanes.deriveParameters(0);
      parked.save(replicate, 0);
    }
  }

  /** Writes NaN to the parameters that follow from one, stopping at those set by the caller. */
  private void clearDependents(int replicate, int parameter) {
    int waiting = 0;
    unvisited[waiting++] = parameter;
    while (waiting > 0) {
      int changed = unvisited[--waiting];
      for (int i = dependents.start(changed); i < dependents.end(changed); i++) {
        int dependent = dependents.column(i);
        if (Double.isNaN(overrides[replicate * inputs.length + dependent])
            && !Double.isNaN(parameter(replicate, dependent))) {
          parked.set(replicate, frame.parameters().at(dependent), Double.NaN);
          unvisited[waiting++] = dependent;
        }
      }
    }
  }

  public void copy(int from, int to) {
    if (from != to) {
      parked.copyReals(from, to);
      System.arraycopy(
          overrides, from * inputs.length, overrides, to * inputs.length, inputs.length);
      phases[to] = phases[from];
      if (phases[to] == Phase.PENDING) {
        interrupt(to);
      }
    }
  }

  /**
   * Drops the pending step. Waiting times have no memory, so an event can be drawn afresh from now,
   * and a continuous method goes on from what it showed. A leap is taken again from its start.
   */
  private void interrupt(int replicate) {
    boolean pending = phases[replicate] == Phase.PENDING;
    phases[replicate] = Phase.CHANGED;
    if (!pending) {
      return;
    }

    parked.set(
        replicate,
        frame.time().index(),
        frame.method().leaps()
            ? Math.max(
                parked.get(replicate, frame.time().index()),
                lanes.grid.at(lanes.grid.indexAt(time)))
            : time);
    for (int i = 0; i < frame.state().size(); i++) {
      parked.set(replicate, frame.state().at(i), parked.get(replicate, frame.shown().at(i)));
    }
  }

  public List<String> warnings() {
    return List.copyOf(lanes.warnings());
  }

  @Override
  public boolean begin(int ticket, int lane) {
    parked.restore(queue[ticket], lane);
    boolean pending = phases[queue[ticket]] == Phase.PENDING;
    if (!pending) {
      lanes.restart(lane);
    }
    return pending;
  }

  @Override
  public void rows(int ticket, int lane, int from, int to) {
    recorder.read(lane, target[0]);
  }

  @Override
  public void end(int ticket, int lane) {
    parked.save(queue[ticket], lane);
    phases[queue[ticket]] = Phase.PENDING;
  }

  @Override
  public String describe(int ticket) {
    return " (replicate " + queue[ticket] + ")";
  }

  @Override
  public void poll() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the advance was interrupted");
    }
  }
}
