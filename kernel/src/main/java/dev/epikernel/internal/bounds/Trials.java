package dev.epikernel.internal.bounds;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.BufferedStream;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Outbreak;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Draws candidates from a {@link TicketTable}, and fires those that pass. The pending candidate is
 * only a time; which transition it is, is drawn when that comes. All that lasts is in the block, so
 * a lane can be paused anywhere. Owned by one thread.
 */
public final class Trials {
  /**
   * The random numbers of this many candidates are drawn together, which keeps both loops short.
   */
  public static final int BATCH = 64;

  /** An exponential variate now and then takes more than one draw. */
  private static final int SPARE = 8;

  private static final long ONE = Double.doubleToLongBits(1);

  /** Rejections, less the events among them, beyond which a bound is made tighter. */
  private static final int MOST_WASTE = 32;

  /**
   * A bound this many times its rate, with all boxes points, calls for a shorter window of time.
   */
  private static final double LOOSE = 1.5;

  /** Where the random numbers are, how many of them are used up, and the waste. */
  public record Storage(TicketTable.Storage tickets, int draws, int waits, int used, int waste) {
    public static Storage reserve(Frame frame) {
      Graph graph = frame.graph();
      return new Storage(
          TicketTable.Storage.reserve(graph, frame.model().flowCount()),
          graph.bitsSlots(2 * BATCH + SPARE),
          graph.slots(BATCH, Pace.STEP).first(),
          graph.ints(1),
          graph.slot(Pace.STEP).index());
    }
  }

  private final Frame frame;
  private final RateGraph graph;
  private final Storage storage;
  private final Block block;
  private final Values values;
  private final TicketTable tickets;
  private final Boxes boxes;
  private final BufferedStream stream;
  private final ZigguratSampler.Exponential exponential;
  private final Outbreak outbreak;
  private Boxes.Obstacle obstacle = Boxes.Obstacle.NONE;
  private long events;
  private long credited;

  public Trials(Frame frame, RateGraph graph, Storage storage, Block block) {
    this.frame = frame;
    this.graph = graph;
    this.storage = storage;
    this.block = block;
    values = new Values(graph, block);
    tickets = new TicketTable(storage.tickets(), block);
    boxes = new Boxes(graph, block, values, tickets, false);
    stream = new BufferedStream(block.bits(), frame.randomSlot());
    exponential = ZigguratSampler.Exponential.of(stream);
    outbreak = frame.outbreak().orElse(null);
  }

  /** What ended the last call early. */
  public Boxes.Obstacle obstacle() {
    return obstacle;
  }

  public long events() {
    return events;
  }

  /** Starts afresh in a window of time, and returns the time of the first candidate. */
  public double begin(double now, double last) {
    block.reals()[storage.waste()] = 0;
    tickets.clear();
    obstacle = boxes.reset(now, last);
    tickets.balance();
    if (outbreak != null) {
      outbreak.follow(block, 0, outbreak.infected(block, 0, frame.state()), now);
    }
    drawBatch();
    block.ints()[storage.used()] = 1;
    return tickets.size() == 0
        ? Double.POSITIVE_INFINITY
        : now + block.reals()[storage.waits()] * tickets.meanWait();
  }

  private void drawBatch() {
    double[] slots = block.reals();
    int waits = storage.waits();
    ZigguratSampler.Exponential sampler = exponential;
    stream.fill(storage.draws(), storage.draws() + BATCH, storage.draws() + 2 * BATCH + SPARE);
    for (int i = waits; i < waits + BATCH; i++) {
      slots[i] = sampler.sample();
    }
    block.ints()[storage.used()] = 0;
  }

  /**
   * Tries the candidate at a time and some more that are not after {@code wake}, and returns the
   * time of the next.
   */
  public double run(double pending, double wake) {
    obstacle = Boxes.Obstacle.NONE;
    if (block.ints()[storage.used()] == BATCH) {
      drawBatch();
    }
    double next = runBatch(pending, wake);
    block.reals()[storage.waste()] -= (double) (events - credited);
    credited = events;
    return next;
  }

  /**
   * All that the common path reads is in local variables, since the calls on the others would have
   * it loaded again.
   */
  private double runBatch(double pending, double wake) {
    double[] slots = block.reals();
    long[] bits = block.bits();
    int[] ints = block.ints();
    int[] moves = graph.moves;
    int owners = storage.tickets().owners();
    int shares = storage.tickets().shares();
    int draws = storage.draws();
    int waits = storage.waits();
    int counts = frame.state().first();
    int ranges = graph.ranges;
    long twiceSize = 2L * tickets.size();
    double meanWait = tickets.meanWait();
    double next = pending;
    double now;
    int fired = 0;
    int used = ints[storage.used()];
    do {
      now = next;
      // A draw times the number of tickets: its whole part is a ticket, and its fraction is
      // uniform.
      long draw = bits[draws + used] >>> 1;
      int transition = ints[owners + (int) Math.multiplyHigh(draw, twiceSize)];
      double fraction = (double) ((draw * twiceSize) >>> 11);
      int from = moves[2 * transition];
      double heads = from < 0 ? 1 : slots[counts + from];
      // With its source's true count a linear rate is never in doubt, and takes no branch that is
      // hard to predict.
      long belowLow = Double.doubleToRawLongBits(fraction - heads * slots[shares + 2 * transition]);
      long belowHigh =
          Double.doubleToRawLongBits(fraction - heads * slots[shares + 2 * transition + 1]);
      int fires = (int) (belowLow >>> 63);
      boolean moved = false;
      if ((belowLow ^ belowHigh) < 0) {
        slots[frame.time().index()] = now;
        events += fired;
        fired = 0;
        fires = passes(transition, fraction);
        moved = slots[storage.waste()] > MOST_WASTE;
      }
      fired += fires;
      if (from >= 0) {
        int to = moves[2 * transition + 1];
        double amount = Double.longBitsToDouble(-(long) fires & ONE);
        double left = heads - amount;
        double joined = slots[counts + to] + amount;
        slots[counts + from] = left;
        slots[counts + to] = joined;
        if (left < slots[ranges + 2 * from] || joined > slots[ranges + 2 * to + 1]) {
          moved = true;
        }
      } else if (fires == 1) {
        moved = boxes.fire(transition);
      }
      if (outbreak != null && fires == 1) {
        outbreak.follow(
            block,
            0,
            outbreak.latest(block, 0) + frame.stoichiometry().infectedChange(transition),
            now);
      }
      if (moved) {
        slots[frame.time().index()] = now;
        if (fires == 1) {
          obstacle = boxes.follow(transition);
          tickets.balance();
        } else {
          tighten(transition);
        }
        twiceSize = 2L * tickets.size();
        meanWait = tickets.meanWait();
        if (twiceSize == 0 || obstacle != Boxes.Obstacle.NONE) {
          next = Double.POSITIVE_INFINITY;
          break;
        }
      }
      next += slots[waits + used++] * meanWait;
    } while (used < BATCH && next <= wake);
    ints[storage.used()] = used;
    events += fired;
    slots[frame.time().index()] = now;
    return next;
  }

  /** 1 if a candidate between its bounds is an event. If not, it is added to the waste. */
  private int passes(int transition, double fraction) {
    double rate = values.rate(transition);
    double[] slots = block.reals();
    if (!Rates.isValid(rate)) {
      obstacle = Boxes.Obstacle.RATE;
      slots[storage.waste()] = Double.POSITIVE_INFINITY;
      return 0;
    }
    int fires =
        (int)
            (Double.doubleToRawLongBits(fraction * 0x1p-53 * tickets.covered(transition) - rate)
                >>> 63);
    double waste = slots[storage.waste()] - (double) (events - credited);
    slots[storage.waste()] = Math.max(0, waste) + (1 - fires);
    credited = events;
    return fires;
  }

  private void tighten(int transition) {
    block.reals()[storage.waste()] = 0;
    if (obstacle != Boxes.Obstacle.NONE) {
      return;
    }
    boolean timed = graph.isTimed(transition);
    for (boolean again = true; again; ) {
      again = boxes.tighten(transition) && timed;
    }
    obstacle = boxes.settle();
    tickets.balance();
    if (timed && tickets.high(transition) > LOOSE * values.rate(transition)) {
      obstacle = Boxes.Obstacle.RATE;
    }
  }
}
