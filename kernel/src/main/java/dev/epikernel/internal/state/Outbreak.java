package dev.epikernel.internal.state;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.MatrixProduct;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The slots that follow the infected total from event to event, for a run that asks for outcomes.
 */
public final class Outbreak {
  /** Below this a deterministic total has merely run out of digits, and has not ended. */
  private static final double VANISHING = 1e-250;

  private final int[] carriers;
  private final Slot peak;
  private final Slot peakTime;
  private final Slot endTime;
  private final Slot previous;

  Outbreak(Graph graph, List<Integer> infected) {
    carriers = infected.stream().mapToInt(Integer::intValue).toArray();
    peak = graph.slot(Pace.STEP);
    peakTime = graph.slot(Pace.STEP);
    endTime = graph.slot(Pace.STEP);
    previous = graph.slot(Pace.STEP);
  }

  public void begin(Block block, int lane) {
    block.set(peak, lane, 0);
    block.set(peakTime, lane, 0);
    block.set(previous, lane, 0);
    block.set(endTime, lane, Double.POSITIVE_INFINITY);
  }

  /** Takes note of the state at a time. */
  void follow(Procedure code, Slots counts, Slot now) {
    Real infected = infected(code, counts);
    Real time = code.get(now);
    Mask higher = code.get(peak).less(infected);
    Mask ended = infected.atMost(0).and(code.get(previous).greater(VANISHING));
    code.set(peak, higher.select(infected, code.get(peak)));
    code.set(peakTime, higher.select(time, code.get(peakTime)));
    code.set(endTime, ended.select(time.min(code.get(endTime)), code.get(endTime)));
    code.set(previous, infected);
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

  public Real infected(Procedure code, Slots counts) {
    SparseMatrix.Builder sum = new SparseMatrix.Builder();
    IntStream.of(carriers).forEach(carrier -> sum.add(counts.at(carrier), 1));
    sum.endRow();
    Slots total = code.temporaries(1);
    MatrixProduct.set(code, total.indices(), sum.build());
    return code.get(total);
  }

  /** The total of the infected compartments among these slots. */
  public double infected(Block block, int lane, Slots counts) {
    double total = 0;
    for (int carrier : carriers) {
      total += block.get(counts.at(carrier), lane);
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
