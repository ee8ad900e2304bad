package dev.epikernel.internal.compile;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import java.util.List;

/**
 * The slots that follow the infected total from event to event, for a run that asks for outcomes.
 */
public final class Outbreak {
  /** Below this a deterministic total has merely run out of digits, and has not ended. */
  private static final double VANISHING = 1e-250;

  private final Frame frame;
  private final Slot peak;
  private final Slot peakTime;
  private final Slot endTime;
  private final Slot previous;

  Outbreak(Frame frame) {
    this.frame = frame;
    peak = frame.graph.slot(Pace.STEP);
    peakTime = frame.graph.slot(Pace.STEP);
    endTime = frame.graph.slot(Pace.STEP);
    previous = frame.graph.slot(Pace.STEP);
  }

  public void begin(Block block, int lane) {
    block.set(peak, lane, 0);
    block.set(peakTime, lane, 0);
    block.set(previous, lane, 0);
    block.set(endTime, lane, Double.POSITIVE_INFINITY);
  }

  /** Takes note of the state at a time. */
  void follow(Pass pass, List<Real> counts, Real time) {
    Graph graph = frame.graph;
    Real infected =
        frame.model.infected().stream().map(counts::get).reduce(graph.constant(0), Real::plus);
    Mask higher = graph.load(peak).less(infected);
    Mask ended = infected.atMost(0).and(graph.load(previous).greater(VANISHING));
    pass.store(peak, higher.select(infected, graph.load(peak)))
        .store(peakTime, higher.select(time, graph.load(peakTime)))
        .store(endTime, ended.select(time.min(graph.load(endTime)), graph.load(endTime)))
        .store(previous, infected);
  }

  /** The same for a lane outside generated code, given its infected total. */
  public void follow(Block block, int lane, double infected, double time) {
    if (infected > block.get(peak, lane)) {
      block.set(peak, lane, infected);
      block.set(peakTime, lane, time);
    }
    if (infected <= 0 && block.get(previous, lane) > VANISHING) {
      block.set(endTime, lane, Math.min(time, block.get(endTime, lane)));
    }
    block.set(previous, lane, infected);
  }

  /** The total of the infected compartments among these slots. */
  public double infected(Block block, int lane, List<Slot> counts) {
    double total = 0;
    for (int i = 0; i < frame.model.infected().size(); i++) {
      total += block.get(counts.get(frame.model.infected().get(i)), lane);
    }
    return total;
  }

  /** The total last taken note of. */
  public double latest(Block block, int lane) {
    return block.get(previous, lane);
  }

  public double peak(Block block, int lane) {
    return block.get(peak, lane);
  }

  public double peakTime(Block block, int lane) {
    return block.get(peakTime, lane);
  }

  /** When the total first fell to 0: 0 if nobody was ever infected, NaN if it never did. */
  public double extinctionTime(Block block, int lane) {
    double end = block.get(endTime, lane);
    return peak(block, lane) == 0 ? 0 : Double.isInfinite(end) ? Double.NaN : end;
  }
}
