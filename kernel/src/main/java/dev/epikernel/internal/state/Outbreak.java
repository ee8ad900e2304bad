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

  /**
   * Under a method with long steps, the highest total within the pending one, which counts once its
   * time has come.
   */
  private final Slot crest;

  private final Slot crestTime;
  private final boolean hasCrests;

  Outbreak(Graph graph, List<Integer> infected, boolean hasCrests) {
    this.hasCrests = hasCrests;
    crest = graph.slot(Pace.STEP);
    crestTime = graph.slot(Pace.STEP);
    carriers = infected.stream().mapToInt(Integer::intValue).toArray();
    peak = graph.slot(Pace.STEP);
    peakTime = graph.slot(Pace.STEP);
    endTime = graph.slot(Pace.STEP);
    previous = graph.slot(Pace.STEP);
  }

  public void begin(Block block, int lane) {
    block.set(peak, lane, 0);
    block.set(crest, lane, 0);
    block.set(peakTime, lane, 0);
    block.set(previous, lane, 0);
    block.set(endTime, lane, Double.POSITIVE_INFINITY);
  }

  /** Takes note of the state at a time. */
  void follow(Procedure code, Slots counts, Slot now) {
    Real infected = infected(code, counts);
    if (hasCrests) {
      code.set(
          peakTime,
          code.get(peak).less(code.get(crest)).select(code.get(crestTime), code.get(peakTime)));
      code.set(peak, code.get(peak).max(code.get(crest)));
    }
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
    if (block.get(crest, lane) > block.get(peak, lane) && block.get(crestTime, lane) <= time) {
      block.set(peak, lane, block.get(crest, lane));
      block.set(peakTime, lane, block.get(crestTime, lane));
    }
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

  /**
   * Finds the highest total between two times by golden section. {@code output} fills the shown
   * counts for a time.
   */
  public void findCrest(
      Block block, int lane, Slots shown, double from, double to, DenseOutput output) {
    double early = from;
    double late = to;
    for (int round = 0; round < 32; round++) {
      double inset = 0.382 * (late - early);
      output.show(lane, late - inset);
      double second = infected(block, lane, shown);
      output.show(lane, early + inset);
      if (infected(block, lane, shown) < second) {
        early += inset;
      } else {
        late -= inset;
      }
    }
    output.show(lane, early);
    block.set(crest, lane, infected(block, lane, shown));
    block.set(crestTime, lane, early);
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
