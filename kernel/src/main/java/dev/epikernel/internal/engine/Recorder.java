package dev.epikernel.internal.engine;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Frame;
import java.util.Collections;
import java.util.List;

/** Reads the recorded variables out of a lane. Owned by one thread. */
public final class Recorder {
  private final Lanes lanes;
  private final Program program;
  private final Frame frame;
  private final Block block;
  private final int[] slots;
  private final double[] values;

  public Recorder(Program program, Lanes lanes, List<Names.Variable> variables) {
    this.lanes = lanes;
    this.program = program;
    frame = program.frame;
    block = lanes.block();
    slots = variables.stream().mapToInt(this::slot).toArray();
    values = new double[slots.length];
  }

  private int slot(Names.Variable variable) {
    return switch (variable.kind()) {
      case COMPARTMENT -> frame.shown().at(variable.index());
      case PARAMETER -> frame.parameters().at(variable.index());
      case LET ->
          program.observed.at(Collections.binarySearch(frame.request().lets(), variable.index()));
      case TRANSITION ->
          program.reported.at(frame.request().counted().indexOf(variable.positions()));
    };
  }

  /** Whether reading an unchanged lane a second time gives the same values. */
  public boolean repeats() {
    return program.reported.size() == 0
        && !frame.method().isContinuous()
        && frame.request().lets().stream()
            .noneMatch(let -> frame.model().dependenceOfLet(let).onTime());
  }

  /** One row, in an array that the next call overwrites. */
  public double[] read(int lane, double time) {
    lanes.stepper.show(lane, time);
    if (program.observed.size() > 0) {
      block.set(frame.shownAt(), lane, time);
      lanes.observe(lane);
    }
    // For the time of the copy, each "reported" slot holds the firings since the previous row.
    for (int i = 0; i < program.reported.size(); i++) {
      block.set(
          program.reported.at(i), lane, total(i, lane) - block.get(program.reported.at(i), lane));
    }
    for (int i = 0; i < slots.length; i++) {
      values[i] = block.get(slots[i], lane);
    }
    for (int i = 0; i < program.reported.size(); i++) {
      block.set(program.reported.at(i), lane, total(i, lane));
    }
    return values;
  }

  private double total(int counted, int lane) {
    return block.get(frame.shown().at(frame.compartments() + counted), lane);
  }
}
