package dev.epikernel.internal.sampling;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.LaneRandom;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import java.util.ArrayList;
import java.util.List;

/**
 * Binomial and Poisson draws in lanes, for any n up to 2^53 and any p. Both are exact inversion, so
 * a draw takes one uniform and no lane ever retries.
 *
 * <p>Below a mean of 10 the probabilities are added up from 0. From there on the quantile comes
 * from its expansion about the normal one (Giles, ACM TOMS 42(1), 2016, for the Poisson case),
 * which is a real number whose floor is the draw. Wherever that number is within its error bound of
 * a whole one, {@link ExactQuantile} decides instead. Above a standard deviation of 30,000 it need
 * not: no probability is off there by more than the normal quantile's own rounding, about 1e-10 of
 * itself.
 */
public final class CountSampler {
  static final double LARGE_MEAN = 10;
  static final double LARGEST_CORRECTED_SD = 30_000;

  /** Below the large mean, the chance of more than 48 is under 1e-17. */
  private static final int[] GROUP_ENDS = {8, 16, 24, 36, 48};

  private static final double NORMAL_QUANTILE_ERROR = 2e-11;

  /** A least-squares fit of z / (2u - 1), in sqrt(9 - log(4u(1 - u))) - 3. */
  private static final double[] NORMAL_TOP = {
    1.2533141373164434,
    2.2691075880650318,
    3.071843129290684,
    3.1188779596002663,
    2.444651155638714,
    1.5259346792277346,
    0.7758650193143788,
    0.3443027688965844,
    0.15484481633540573,
    0.016913712172752195
  };

  private static final double[] NORMAL_BOTTOM = {
    1.0,
    0.23968958508626131,
    1.3435199162333358,
    0.6156579745924482,
    0.5591156973071668,
    0.3172500333539121,
    0.11126405271081174,
    0.07169932634759697,
    0.012115263040136178,
    -5.2867272781993126e-06
  };

  private final Graph graph;
  private final int randomSlot;
  final Slot uniform;
  private final Slot trials;
  private final Slot mean;
  private final Slot drawn;

  /** The lesser of p and 1 - p; 0 for a Poisson draw. */
  private final Slot chance;

  /** Above a half where it is the failures that are drawn. */
  private final Slot asked;

  /** The logarithm of the chance of drawing 0; NaN until it is known. */
  private final Slot logOfNone;

  private final Slot first;
  private final Slot second;

  /** The ratio of the term for k to the one before is lead / k + minusOdds. */
  private final Slot lead;

  private final Slot minusOdds;
  private final Routine logarithm;
  private final Routine small;
  private final Routine large;

  public CountSampler(Graph graph, int randomSlot, LaneCompiler compiler) {
    this.graph = graph;
    this.randomSlot = randomSlot;

    uniform = graph.temporarySlot();
    trials = graph.temporarySlot();
    mean = graph.temporarySlot();
    drawn = graph.temporarySlot();
    chance = graph.temporarySlot();
    asked = graph.temporarySlot();
    logOfNone = graph.temporarySlot();
    first = graph.temporarySlot();
    second = graph.temporarySlot();
    lead = graph.temporarySlot();
    minusOdds = graph.temporarySlot();
    logarithm = compiler.plain(logarithm());
    small = compiler.plain(search());
    large = compiler.plain(tailMeasure(), normalQuantile(), expansion());
  }

  /** Pauses for a binomial draw, and returns it. The flags of the entry are for {@link #draw}. */
  public Real binomial(Procedure code, Real n, Real p) {
    return binomial(code, n, p, graph.constant(Double.NaN));
  }

  /**
   * The same where p is 1 - exp(-exponent), which saves a logarithm. The exponent may be NaN, for
   * unknown.
   */
  public Real binomial(Procedure code, Real n, Real p, Real exponent) {
    Real lesser = p.min(p.constant(1).minus(p));
    code.set(logOfNone, p.atMost(0.5).select(n.times(exponent).negate(), Double.NaN));
    return ask(code, n, p, lesser, n.times(lesser));
  }

  /** The same for a Poisson draw. */
  public Real poisson(Procedure code, Real expected) {
    code.set(logOfNone, expected.negate());
    return ask(
        code,
        graph.constant(Double.POSITIVE_INFINITY),
        graph.constant(0),
        graph.constant(0),
        expected);
  }

  private Real ask(Procedure code, Real n, Real p, Real lesser, Real expected) {
    code.set(trials, n);
    code.set(asked, p);
    code.set(chance, lesser);
    code.set(mean, expected);
    code.flag(expected.atLeast(LARGE_MEAN));
    LaneRandom random = new LaneRandom(code, randomSlot);
    code.set(uniform, random.uniform());
    random.save();
    code.pause();
    Real count = graph.load(drawn).min(graph.load(trials));
    return graph.load(asked).greater(0.5).select(graph.load(trials).minus(count), count);
  }

  public long size() {
    return large.size();
  }

  /** Makes the draw that was asked for, given the lanes that the asking pass flagged. */
  public void draw(Block block, int lanes, int width, long largeLanes) {
    long going = ~largeLanes & (-1L >>> -lanes);
    if (going != 0) {
      startSearch(block, lanes, width, going);
    }
    for (int group = 1; group <= GROUP_ENDS.length && going != 0; group++) {
      going = small.runSome(group, block, lanes, width, going);
    }
    long doubt = 0;
    for (int entry = 0; entry < large.entries() && largeLanes != 0; entry++) {
      doubt = large.runSome(entry, block, lanes, width, largeLanes);
    }
    for (; doubt != 0; doubt &= doubt - 1) {
      settle(block, Long.numberOfTrailingZeros(doubt));
    }
  }

  private void startSearch(Block block, int lanes, int width, long wanted) {
    // As a rule all lanes lack their logarithm or none does, so the first stands for them.
    long lacking =
        Double.isNaN(block.get(logOfNone, Long.numberOfTrailingZeros(wanted)))
            ? wanted
            : small.runSome(0, block, lanes, width, wanted);
    if (lacking != 0) {
      logarithm.runSome(0, block, lanes, width, lacking);
      small.runSome(0, block, lanes, width, lacking);
    }
  }

  /** The same for one lane, which the asking pass flagged or not. */
  public void drawLane(Block block, int lane, boolean isLarge) {
    logarithm.runLane(0, block, lane);
    boolean flagged = false;
    for (int entry = 0; entry < (isLarge ? large : small).entries(); entry++) {
      flagged = (isLarge ? large : small).runLane(entry, block, lane);
    }
    if (flagged && isLarge) {
      settle(block, lane);
    }
  }

  private void settle(Block block, int lane) {
    block.set(
        drawn,
        lane,
        ExactQuantile.of(
            block.get(uniform, lane),
            block.get(trials, lane),
            block.get(chance, lane),
            block.get(mean, lane)));
  }

  private Procedure logarithm() {
    Real known = graph.load(logOfNone);
    return storing(
        logOfNone,
        known
            .equalTo(known)
            .select(known, graph.load(trials).times(LaneMath.logOfComplement(graph.load(chance)))));
  }

  /** The search from 0: a pass to start it, then groups of terms while any lane goes on. */
  private Procedure search() {
    Procedure code = new Procedure(graph, true);
    Real p = graph.load(chance);
    Mask wanted = graph.load(mean).less(LARGE_MEAN);
    Real expected = wanted.select(graph.load(mean), 0);
    Real log = graph.load(logOfNone);
    code.flag(log.atMost(0).not());
    Real none = LaneMath.expOfModerate(wanted.select(log, 0));
    Real scale = graph.constant(1).over(graph.constant(1).minus(p));
    code.set(first, none);
    code.set(second, graph.load(uniform).minus(none));
    code.set(lead, expected.plus(p).times(scale));
    code.set(minusOdds, p.times(scale).negate());
    code.set(drawn, graph.constant(0));
    int k = 0;
    for (int end : GROUP_ENDS) {
      Real mass = graph.load(first);
      Real rest = graph.load(second);
      List<Real> rests = new ArrayList<>();
      for (; k < end; k++) {
        rests.add(rest);
        mass = mass.times(graph.load(minusOdds).plusProduct(1.0 / (k + 1), graph.load(lead)));
        rest = rest.minus(mass);
      }
      Real count = graph.load(drawn).plus(LaneMath.countUnsigned(rests));
      // A lane that has stopped stays stopped, however long the others go on.
      Mask going = rest.atLeast(0);
      code.pause();
      code.set(first, going.select(mass, 0));
      code.set(second, rest);
      code.set(drawn, count);
      code.flag(going);
    }
    return code;
  }

  private Procedure tailMeasure() {
    Real u = graph.load(uniform);
    return storing(
        first,
        graph
            .constant(9)
            .minus(LaneMath.logOfNormal(u.times(4).times(graph.constant(1).minus(u))))
            .sqrt()
            .minus(3));
  }

  private Procedure normalQuantile() {
    Real r = graph.load(first);
    Real top = graph.load(uniform).times(2).minus(1).times(LaneMath.polynomial(r, NORMAL_TOP));
    return storing(first, top.over(LaneMath.polynomial(r, NORMAL_BOTTOM)));
  }

  private Procedure expansion() {
    Real z = graph.load(first);
    Real p = graph.load(chance);
    Real expected = graph.load(mean);
    Real q = graph.constant(1).minus(p);
    Real sd = expected.times(q).sqrt();
    Real inverse = graph.constant(1).over(sd);
    Real square = z.times(z);
    Real pq = p.times(q);
    Real skew = p.plus(1).times(1.0 / 3).plus(q.minus(p).times(1.0 / 6).times(square));
    Real third =
        pq.times(14)
            .minus(2)
            .minus(pq.times(2).plus(1).times(square))
            .times(inverse.times(1.0 / 72));
    // The whole part of the mean is set aside, so that the rest keeps its fraction.
    Real base = expected.plus(0x1p52).minus(0x1p52);
    Real x = expected.minus(base).plus(skew).plus(sd.plus(third).times(z));
    Real nearest = LaneMath.nearest(x);
    Real count = base.plus(nearest).minus(x.below(nearest).select(1, 0));
    Real bound =
        square
            .times(square.times(1.0 / 80).plus(1.0 / 60))
            .plus(1.0 / 30)
            .times(inverse.times(inverse))
            .plus(sd.times(z.abs()).times(NORMAL_QUANTILE_ERROR));
    Mask doubt =
        x.minus(nearest)
            .abs()
            .less(bound)
            .or(x.plus(base).less(0))
            .and(sd.atMost(LARGEST_CORRECTED_SD));
    Procedure code = storing(drawn, expected.atLeast(LARGE_MEAN).select(count, graph.load(drawn)));
    code.flag(doubt);
    return code;
  }

  private Procedure storing(Slot slot, Real value) {
    Procedure code = new Procedure(graph, true);
    code.set(slot, value);
    return code;
  }
}
