package dev.epikernel.internal.engine;

import dev.epikernel.ModelException;
import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.method.Stepper;
import dev.epikernel.internal.schedule.Timeline;
import dev.epikernel.internal.spec.Counts;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Grid;
import dev.epikernel.internal.state.Resolution;
import java.util.List;
import java.util.function.IntPredicate;

/** A block of lanes with the operations on one of them. Owned by one thread. */
public final class Lanes {
  private final Program program;
  private final Frame frame;
  private final Block block;
  private final ReplicateStream stream;
  final Diagnosis diagnosis;
  final Stepper stepper;

  /** Null if the model does not change over time. */
  final Timeline timeline;

  /** The grid of a stepped method. */
  final Grid grid;

  private final double tolerance;

  public Lanes(Program program, Resolution resolution) {
    grid = Grid.of(resolution.step());
    tolerance = resolution.tolerance();
    this.program = program;
    frame = program.frame;
    block = new Block(program.layout);
    stream = new ReplicateStream(block.bits(), frame.randomSlot(), block.lanes());
    diagnosis = new Diagnosis(frame, block, lane -> program.hoisted.runLane(0, block, lane));
    stepper = program.scheme.stepper(block, diagnosis);
    timeline =
        program
            .interventions
            .map(code -> new Timeline(code, block, diagnosis, stepper::show))
            .orElse(null);
    if (timeline != null) {
      stepper.onChangedCondition(timeline::locate);
    }
  }

  public Block block() {
    return block;
  }

  /** Puts a lane at time 0, with these overrides of the model's inputs. */
  public void initialise(int lane, double[] overrides) {
    int parameters = frame.parameters().size();
    for (int i = 0; i < parameters; i++) {
      block.set(frame.parameters().at(i), lane, overrides[i]);
    }
    for (int i = 0; i < frame.state().size(); i++) {
      block.set(
          frame.state().at(i), lane, i < frame.compartments() ? overrides[parameters + i] : 0);
    }
    for (int i = 0; i < program.reported.size(); i++) {
      block.set(program.reported.at(i), lane, 0);
    }
    program.parameters.runLane(0, block, lane);
    program.initialState.runLane(0, block, lane);
    for (int i = 0; i < frame.compartments(); i++) {
      double value = block.get(frame.state().at(i), lane);
      double count = Counts.admit(value, frame.method(), frame.model());
      if (Double.isNaN(count)) {
        throw new ModelException(
            "the initial value of "
                + frame.model().compartments().name(i)
                + " "
                + Counts.objection(value));
      }
      block.set(frame.state().at(i), lane, count);
    }
    block.set(frame.time(), lane, 0);
    if (timeline != null) {
      timeline.begin(lane);
    }
    if (frame.outbreak().isPresent()) {
      frame.outbreak().get().begin(block, lane);
    }
    restart(lane);
  }

  /**
   * Moves a lane that has been initialised to a snapshot. A parameter that had been changed there
   * keeps its value, unless it is to be overridden.
   */
  public void resume(int lane, Snapshot snapshot, IntPredicate overridden) {
    for (int i = 0; i < frame.parameters().size(); i++) {
      if (!Double.isNaN(snapshot.changed[i]) && !overridden.test(i)) {
        block.set(frame.parameters().at(i), lane, snapshot.changed[i]);
      }
    }
    for (int i = 0; i < frame.compartments(); i++) {
      block.set(frame.state().at(i), lane, snapshot.counts[i]);
    }
    for (int i = 0; i < program.memory.length; i++) {
      block.set(program.memory[i], lane, snapshot.memory[i]);
    }
    block.set(frame.time(), lane, snapshot.time);
    restart(lane);
  }

  public void seed(int lane, long seed, long replicate) {
    stream.onLane(block.bitsIndex(lane)).seed(seed, replicate);
  }

  /** Gives each parameter that holds NaN the value of its expression. */
  public void deriveParameters(int lane) {
    program.parameters.runLane(0, block, lane);
  }

  /** Drops the pending step, so that the lane goes on from its state and parameters as they are. */
  public void restart(int lane) {
    if (frame.method().isStepped()) {
      frame.clock().place(block, lane, grid, block.get(frame.time(), lane));
    }
    if (frame.method().adapts()) {
      block.set(frame.tolerance(), lane, tolerance);
    }
    stepper.restart(lane);
    program.hoisted.runLane(0, block, lane);
    block.copy(frame.state(), frame.ahead(), lane);
    block.copy(frame.state(), frame.shown(), lane);
    block.set(frame.next(), lane, block.get(frame.time(), lane));
    block.set(program.checked, lane, Double.NEGATIVE_INFINITY);
  }

  /**
   * Applies what is due and restarts the lane in a new window; false if its replicate has stopped.
   */
  boolean openWindow(int lane) {
    boolean running = timeline.open(lane);
    restart(lane);
    if (!running) {
      block.set(frame.next(), lane, Double.POSITIVE_INFINITY);
    }
    return running;
  }

  /** What the lanes have given cause to warn of so far. */
  public List<String> warnings() {
    return diagnosis.warnings();
  }
}
