package dev.epikernel.internal.integration;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.diagnosis.Fault;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Transition;
import java.util.List;

/** Watches that counts and rates stay finite, and above 0 but for rounding. */
public final class Positivity {
  /** A count, or a flow in one step, may be negative by this share of the population. */
  private static final double NOISE = 1e-12;

  private final Frame frame;

  /** The lowest value that is not remarked on; minus infinity once the lane has been warned of. */
  private final Slot floor;

  public Positivity(Frame frame) {
    this.frame = frame;
    floor = frame.graph().slot(Pace.PARAMETER);
  }

  public Slot floor() {
    return floor;
  }

  /** The sum of the counts' sizes, or 1 if there are none. */
  public double population(Block block, int lane) {
    double population = 0;
    for (int i = 0; i < frame.compartments(); i++) {
      population += Math.abs(block.get(frame.state().at(i), lane));
    }
    return population > 0 ? population : 1;
  }

  /** The population at the last restart; infinite if the lane is not watched. */
  double lastPopulation(Block block, int lane) {
    return -block.get(floor, lane) / NOISE;
  }

  public void restart(Block block, int lane) {
    double noise = NOISE * population(block, lane);
    boolean watched = !frame.model().signed();
    for (int i = 0; i < frame.compartments(); i++) {
      watched &= block.get(frame.state().at(i), lane) >= -noise;
    }
    block.set(floor, lane, watched ? -noise : Double.NEGATIVE_INFINITY);
  }

  /** Requires that no count at the end of the pending step is remarkable. */
  public void require(Procedure code, Conjunction fine) {
    code.each(
        frame.compartments(), () -> fine.require(code.get(floor).atMost(code.get(frame.ahead()))));
  }

  /**
   * Throws for a bad rate at the start of the pending step, and warns of a negative count at its
   * end.
   */
  public void check(Block block, Diagnosis diagnosis, int lane, double step) {
    double lowest = block.get(floor, lane);
    // Once a count has gone negative, a bad rate is more likely the step's fault than the model's.
    if (lowest > Double.NEGATIVE_INFINITY) {
      diagnosis.checkSignedRates(lane, lowest / step);
    }
    checkFinite(block, diagnosis, lane, frame.ahead());
    for (int i = 0; i < frame.compartments(); i++) {
      if (block.get(frame.ahead().at(i), lane) < lowest) {
        diagnosis.warnOfNegative(i, block.get(frame.next(), lane));
        block.set(floor, lane, Double.NEGATIVE_INFINITY);
        diagnosis.refresh(lane);
        break;
      }
    }
  }

  public void checkFinite(Block block, Diagnosis diagnosis, int lane, Slots values) {
    for (int i = 0; i < frame.compartments(); i++) {
      if (!(Math.abs(block.get(values.at(i), lane)) < 1e290)) {
        if (block.get(floor, lane) > Double.NEGATIVE_INFINITY || frame.model().signed()) {
          diagnosis.checkSignedRates(lane, Double.NEGATIVE_INFINITY);
        }
        Fault fault =
            diagnosis.fault(
                lane,
                frame.model().compartments().name(i) + " stops being finite",
                List.of(new Transition.Part(i, 1)));
        throw frame.method().isStepped()
            ? new Fault(
                fault.getMessage()
                    + "; try a smaller step than "
                    + Numbers.brief(frame.clock().step(block, lane))
                    + ", or --method ode, which chooses its own")
            : fault;
      }
    }
  }
}
