package dev.epikernel.internal.state;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;

/** The slots that keep a stepped method on its {@link Grid}. */
public final class StepClock {
  private final Graph graph;
  private final Slot numerator;
  private final Slot denominator;

  /** The number of the grid point at which the pending step ends. */
  private final Slot index;

  StepClock(Graph graph) {
    this.graph = graph;
    numerator = graph.slot(Pace.PARAMETER);
    denominator = graph.slot(Pace.PARAMETER);
    index = graph.slot(Pace.STEP);
  }

  /** The length of a whole step. */
  public Real step() {
    return graph.load(numerator).over(graph.load(denominator));
  }

  /** Moves on by a number of steps, and returns the time there. */
  public Real advance(Procedure code, Real steps) {
    code.add(index, steps);
    return stepEnd(code);
  }

  /** The grid point at which the pending step ends. */
  public Real stepEnd(Procedure code) {
    return at(code.get(index));
  }

  private Real at(Real steps) {
    return steps.times(graph.load(numerator)).over(graph.load(denominator));
  }

  /** Where the pending step ends at a grid point whose number is a multiple of a power of two. */
  public Mask isAtMultipleOf(int period) {
    Real periods = graph.load(index).times(1.0 / period);
    return LaneMath.nearest(periods).equalTo(periods);
  }

  /** The steps from the end of the pending one until that holds. */
  public int stepsToMultipleOf(int period, Block block, int lane) {
    return (int) (-(long) block.get(index, lane) & (period - 1));
  }

  /** A safe count of whole steps from the end of the pending one; 0 if that is not on the grid. */
  public double wholeStepsBetween(Block block, int lane, double start, double end) {
    return start == stepEnd(block, lane) ? (end - start) / step(block, lane) - 1 : 0;
  }

  /** Moves a lane on by a number of steps, and returns the time there. */
  public double skip(Block block, int lane, int steps) {
    block.set(index, lane, block.get(index, lane) + steps);
    return stepEnd(block, lane);
  }

  /** Puts a lane at the last grid point that is not after a time. */
  public void place(Block block, int lane, Grid grid, double time) {
    block.set(numerator, lane, grid.numerator());
    block.set(denominator, lane, grid.denominator());
    block.set(index, lane, grid.indexAt(time));
  }

  public double step(Block block, int lane) {
    return block.get(numerator, lane) / block.get(denominator, lane);
  }

  /** The grid point at which the lane's pending step ends. */
  public double stepEnd(Block block, int lane) {
    return block.get(index, lane) * block.get(numerator, lane) / block.get(denominator, lane);
  }
}
