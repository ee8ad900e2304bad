package dev.epikernel.internal.engine;

import dev.epikernel.ModelException;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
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
 * The replicates of a caller-owned simulator. They are parked between advances, pending step and
 * all, and pass through the lanes of one block to advance. Owned by one thread.
 */
public final class PausedReplicates implements Work {
  private final Program program;
  private final Recorder recorder;
  private final Frame frame;
  private final Lanes lanes;
  private final Block block;
  private final Engine engine;
  private final Block.Parked[] parked;
  private final double[][] overrides;

  /** For each parameter, those whose expressions name it. */
  private final SparseMatrix dependents;

  private final int[] unvisited;
  private final double[] target = new double[1];

  /** Whether a replicate's pending step still follows from its state and parameters. */
  private final boolean[] pending;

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
    parked = new Block.Parked[size];
    overrides = new double[size][];
    pending = new boolean[size];
    Arrays.setAll(parked, i -> block.park());
    Arrays.setAll(overrides, i -> modelOverrides.clone());
    dependents = Inputs.ofParameters(frame.model()).transposed(frame.parameters().size());
    unvisited = new int[dependents.rows()];
  }

  public int size() {
    return parked.length;
  }

  public double time() {
    return time;
  }

  public void reset(long seed, long firstReplicate) {
    broken = true;
    time = 0;
    for (int i = 0; i < parked.length; i++) {
      if (i == 0 || !Arrays.equals(overrides[i], overrides[i - 1])) {
        lanes.initialise(0, overrides[i]);
      }
      lanes.seed(0, seed, firstReplicate + i);
      block.save(0, parked[i]);
      pending[i] = false;
    }
    broken = false;
  }

  public void advanceTo(double until) {
    if (broken) {
      throw new IllegalStateException("the simulator failed or was cancelled; reset it first");
    }
    broken = true;
    target[0] = until;
    engine.run(this, parked.length, target);
    time = until;
    broken = false;
  }

  public double count(int replicate, int compartment) {
    return parked[replicate].get(frame.shown().at(compartment));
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
    return parked[replicate].get(frame.parameters().at(parameter));
  }

  /** An argument of an observation, as the last advance left it. */
  public double argument(int replicate, int observation, int argument) {
    return parked[replicate].get(recorder.argumentSlot(observation, argument));
  }

  public Snapshot snapshot(int replicate) {
    Block.Parked lane = parked[replicate];
    double[] changed = Evaluator.ofParameters(frame.model(), overrides[replicate]).parameters();
    // Generated code may differ from the evaluator in a last bit.
    Arrays.setAll(
        changed,
        i ->
            Math.abs(parameter(replicate, i) - changed[i]) <= 1e-12 * Math.abs(changed[i])
                ? Double.NaN
                : parameter(replicate, i));
    return new Snapshot(
        time,
        overrides[replicate].clone(),
        changed,
        IntStream.range(0, frame.compartments()).mapToDouble(i -> count(replicate, i)).toArray(),
        IntStream.of(program.memory).mapToDouble(lane::get).toArray());
  }

  public void setCount(int replicate, int compartment, double count) {
    interrupt(replicate);
    parked[replicate].set(frame.state().at(compartment), count);
    parked[replicate].set(frame.shown().at(compartment), count);
  }

  public void setParameter(int replicate, int parameter, double value) {
    int slot = frame.parameters().at(parameter);
    interrupt(replicate);
    overrides[replicate][parameter] = value;
    parked[replicate].set(slot, value);
    if (dependents.end(parameter) > dependents.start(parameter)) {
      clearDependents(replicate, parameter);
      block.restore(0, parked[replicate]);
      lanes.deriveParameters(0);
      block.save(0, parked[replicate]);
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
        if (Double.isNaN(overrides[replicate][dependent])
            && !Double.isNaN(parameter(replicate, dependent))) {
          parked[replicate].set(frame.parameters().at(dependent), Double.NaN);
          unvisited[waiting++] = dependent;
        }
      }
    }
  }

  public void copy(int from, int to) {
    if (from != to) {
      parked[to].copyRealsFrom(parked[from]);
      System.arraycopy(overrides[from], 0, overrides[to], 0, overrides[to].length);
      pending[to] = pending[from];
      interrupt(to);
    }
  }

  /**
   * Drops the pending step. Waiting times have no memory, so an event can be drawn afresh from now,
   * and a continuous method goes on from what it showed. A leap is taken again from its start.
   */
  private void interrupt(int replicate) {
    if (!pending[replicate]) {
      return;
    }
    pending[replicate] = false;
    Block.Parked lane = parked[replicate];

    lane.set(
        frame.time().index(),
        frame.method().leaps()
            ? Math.max(lane.get(frame.time().index()), lanes.grid.at(lanes.grid.indexAt(time)))
            : time);
    for (int i = 0; i < frame.state().size(); i++) {
      lane.set(frame.state().at(i), lane.get(frame.shown().at(i)));
    }
  }

  public List<String> warnings() {
    return List.copyOf(lanes.warnings());
  }

  @Override
  public boolean begin(int ticket, int lane) {
    block.restore(lane, parked[ticket]);
    if (!pending[ticket]) {
      lanes.restart(lane);
    }
    return pending[ticket];
  }

  @Override
  public void rows(int ticket, int lane, int from, int to) {
    recorder.read(lane, target[0]);
  }

  @Override
  public void end(int ticket, int lane) {
    block.save(lane, parked[ticket]);
    pending[ticket] = true;
  }

  @Override
  public String describe(int ticket) {
    return " (replicate " + ticket + ")";
  }

  @Override
  public void poll() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the advance was interrupted");
    }
  }
}
