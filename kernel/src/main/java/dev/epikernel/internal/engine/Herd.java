package dev.epikernel.internal.engine;

import dev.epikernel.Method;
import dev.epikernel.ModelException;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;

/**
 * The replicates of a caller-owned simulator. They are parked between advances, pending step and
 * all, and pass through the lanes of one block to advance. Owned by one thread.
 */
public final class Herd implements Work {
  private final Frame frame;
  private final Lanes lanes;
  private final Block block;
  private final Engine engine;
  private final Block.Parked[] parked;
  private final double[][] overrides;
  private final int[][] dependents;
  private final int[] unvisited;
  private final double[] target = new double[1];

  /** Whether a replicate's pending step still follows from its state and parameters. */
  private final boolean[] pending;

  private double time;
  private boolean broken;

  public Herd(Program program, double step, int width, int size, double[] modelOverrides) {
    frame = program.frame;
    lanes = new Lanes(program, step);
    block = lanes.block();
    engine = new Engine(program, lanes, width);
    parked = new Block.Parked[size];
    overrides = new double[size][];
    pending = new boolean[size];
    Arrays.setAll(parked, i -> block.park());
    Arrays.setAll(overrides, i -> modelOverrides.clone());
    dependents = dependents(frame.model.parameters());
    unvisited = new int[dependents.length];
  }

  /** For each parameter, those whose expressions name it. */
  private static int[][] dependents(List<Declaration> parameters) {
    List<Set<Integer>> users =
        Stream.<Set<Integer>>generate(TreeSet::new).limit(parameters.size()).toList();
    for (int user = 0; user < parameters.size(); user++) {
      Deque<Expression> parts = new ArrayDeque<>(List.of(parameters.get(user).value()));
      while (!parts.isEmpty()) {
        Expression part = parts.pop();
        parts.addAll(part.operands());
        if (part instanceof Expression.Parameter used) {
          users.get(used.index()).add(user);
        }
      }
    }
    return users.stream()
        .map(set -> set.stream().mapToInt(Integer::intValue).toArray())
        .toArray(int[][]::new);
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
    return parked[replicate].get(frame.shown.get(compartment).index());
  }

  public double firings(int replicate, int transition) {
    for (int i = 0; i < frame.request.counted().size(); i++) {
      if (frame.request.counted().get(i).get(0) == transition) {
        return count(replicate, frame.compartments() + i);
      }
    }
    throw new ModelException(
        "transition '"
            + frame.model.transitions().get(transition).name()
            + "' is not counted; name it in Simulator.Builder.count");
  }

  public double parameter(int replicate, int parameter) {
    return parked[replicate].get(frame.parameters.get(parameter).index());
  }

  public void setCount(int replicate, int compartment, double count) {
    interrupt(replicate);
    parked[replicate].set(frame.state.get(compartment).index(), count);
    parked[replicate].set(frame.shown.get(compartment).index(), count);
  }

  public void setParameter(int replicate, int parameter, double value) {
    int slot = frame.parameters.get(parameter).index();
    interrupt(replicate);
    overrides[replicate][parameter] = value;
    parked[replicate].set(slot, value);
    if (dependents[parameter].length > 0) {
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
      for (int dependent : dependents[unvisited[--waiting]]) {
        if (Double.isNaN(overrides[replicate][dependent])
            && !Double.isNaN(parameter(replicate, dependent))) {
          parked[replicate].set(frame.parameters.get(dependent).index(), Double.NaN);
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
   * and RK4 goes on from what it showed. A leap is taken again from its start.
   */
  private void interrupt(int replicate) {
    if (!pending[replicate]) {
      return;
    }
    pending[replicate] = false;
    Block.Parked lane = parked[replicate];
    boolean leaps =
        frame.request.method() == Method.TAU_LEAP || frame.request.method() == Method.MEAN_FIELD;
    lane.set(
        frame.time.index(),
        leaps
            ? Math.max(lane.get(frame.time.index()), lanes.grid.at(lanes.grid.indexAt(time)))
            : time);
    for (int i = 0; i < frame.state.size(); i++) {
      lane.set(frame.state.get(i).index(), lane.get(frame.shown.get(i).index()));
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
    lanes.stepper.show(lane, target[0]);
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
