package dev.epikernel.internal.engine;

import dev.epikernel.Method;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.model.Expression;
import java.util.Collections;
import java.util.List;

/** Reads the recorded variables out of a lane. Owned by one thread. */
public final class Recorder {
  private final Lanes lanes;
  private final Frame frame;
  private final Block block;
  private final int[] slots;
  private final double[] values;

  public Recorder(Program program, Lanes lanes, List<Names.Variable> variables) {
    this.lanes = lanes;
    frame = program.frame;
    block = lanes.block();
    slots = variables.stream().mapToInt(variable -> slot(variable).index()).toArray();
    values = new double[slots.length];
  }

  private Slot slot(Names.Variable variable) {
    return switch (variable.kind()) {
      case COMPARTMENT -> frame.shown.get(variable.index());
      case PARAMETER -> frame.parameters.get(variable.index());
      case LET ->
          frame.observed.get(Collections.binarySearch(frame.request.lets(), variable.index()));
      case TRANSITION -> frame.reported.get(frame.request.counted().indexOf(variable.positions()));
    };
  }

  /** Whether reading an unchanged lane a second time gives the same values. */
  public boolean repeats() {
    return frame.reported.isEmpty()
        && frame.request.method() != Method.RK4
        && frame.request.lets().stream()
            .noneMatch(let -> frame.reliance.onTime(new Expression.Let(let)));
  }

  /** One row, in an array that the next call overwrites. */
  public double[] read(int lane, double time) {
    lanes.stepper.show(lane, time);
    if (!frame.observed.isEmpty()) {
      block.set(frame.shownAt, lane, time);
      lanes.observe(lane);
    }
    // For the time of the copy, each "reported" slot holds the firings since the previous row.
    for (int i = 0; i < frame.reported.size(); i++) {
      block.set(
          frame.reported.get(i), lane, total(i, lane) - block.get(frame.reported.get(i), lane));
    }
    for (int i = 0; i < slots.length; i++) {
      values[i] = block.get(slots[i], lane);
    }
    for (int i = 0; i < frame.reported.size(); i++) {
      block.set(frame.reported.get(i), lane, total(i, lane));
    }
    return values;
  }

  private double total(int counted, int lane) {
    return block.get(frame.shown.get(frame.compartments() + counted), lane);
  }
}
