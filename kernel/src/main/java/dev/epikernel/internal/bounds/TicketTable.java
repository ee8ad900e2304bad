package dev.epikernel.internal.bounds;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import java.util.Arrays;

/**
 * Draws a transition in proportion to the bound on its rate, in constant time. Each holds as many
 * equal tickets as cover its bound. Tickets are added at the end and removed by swapping, and their
 * worth is changed when the table grows too long or too short. It lives in a one-lane block, and is
 * parked with it.
 */
final class TicketTable implements RateBounds {
  // Tickets for each transition that can fire: more waste fewer draws, but take longer to move.
  private static final int FEWEST = 3;
  private static final int USUAL = 6;
  private static final int MOST = 14;

  /** A small table is as long as if there were this many more transitions. */
  private static final int EXTRA = 3;

  private static final int NONE = -1;

  /** The first slots of the table's arrays. */
  record Storage(
      int transitions,
      int bounds,
      int shares,
      int worth,
      int owners,
      int links,
      int holdings,
      int sizes) {
    static Storage reserve(Graph graph, int transitions) {
      int capacity = (MOST + 1) * (transitions + EXTRA);
      return new Storage(
          transitions,
          graph.slots(3 * transitions, Pace.STEP).first(),
          graph.slots(2 * transitions, Pace.STEP).first(),
          graph.slot(Pace.STEP).index(),
          graph.ints(capacity),
          graph.ints(2 * capacity),
          graph.ints(2 * transitions),
          graph.ints(2));
    }
  }

  private final double[] reals;
  private final int[] ints;

  /** For each transition, its high bound, and the two for each head. */
  private final int bounds;

  /**
   * For each transition, its bounds for each head in its source, as shares of its tickets' worth,
   * in 53 bits.
   */
  private final int shares;

  private final int worth;
  private final int owners;

  /** For each ticket, those of its owner that come before and after it. */
  private final int links;

  /** For each transition, the number of its tickets, and the last of them. */
  private final int holdings;

  /** The number of tickets, and of their owners. */
  private final int size;

  private final int active;
  private final int[] holders;
  private boolean overfull;

  TicketTable(Storage storage, Block block) {
    reals = block.reals();
    ints = block.ints();
    bounds = storage.bounds();
    shares = storage.shares();
    worth = storage.worth();
    owners = storage.owners();
    links = storage.links();
    holdings = storage.holdings();
    size = storage.sizes();
    active = size + 1;
    holders = new int[storage.transitions()];
  }

  int size() {
    return ints[size];
  }

  /** The mean time between candidates. */
  double meanWait() {
    return 1 / (ints[size] * reals[worth]);
  }

  int owner(int ticket) {
    return ints[owners + ticket];
  }

  /** The rate of a transition's candidates. */
  double covered(int transition) {
    return ints[holdings + 2 * transition] * reals[worth];
  }

  double high(int transition) {
    return reals[bounds + 3 * transition];
  }

  void clear() {
    Arrays.fill(ints, holdings, holdings + 2 * holders.length, 0);
    ints[size] = 0;
    ints[active] = 0;
    reals[worth] = 1;
    overfull = true;
  }

  /** Sets a transition's bounds. No draw may be made until the table is {@link #balance}d. */
  @Override
  public void set(int transition, double high, double lowPerHead, double highPerHead) {
    reals[bounds + 3 * transition] = high;
    reals[bounds + 3 * transition + 1] = lowPerHead;
    reals[bounds + 3 * transition + 2] = highPerHead;
    int held = ints[holdings + 2 * transition];
    double wanted = high > 0 ? Math.floor(high / reals[worth]) + 1 : 0;
    overfull |= ints[size] + wanted - held > MOST * (ints[active] + EXTRA);
    hold(transition, held, overfull ? (int) Math.min(wanted, 1) : (int) wanted);
  }

  void balance() {
    if (overfull || (ints[size] > 0 && ints[size] < FEWEST * (ints[active] + EXTRA))) {
      rescale();
    }
  }

  private void rescale() {
    int count = 0;
    double total = 0;
    for (int ticket = 0; ticket < ints[size]; ticket++) {
      if (ints[links + 2 * ticket] == NONE) {
        holders[count++] = owner(ticket);
        total += high(owner(ticket));
      }
    }
    // Cut to a few bits, so that the last bit of a function, which may differ between JVMs, never
    // shows.
    reals[worth] =
        Math.max(
            Double.MIN_NORMAL,
            Double.longBitsToDouble(
                Double.doubleToRawLongBits(total / (USUAL * (count + EXTRA))) & (-1L << 46)));
    ints[size] = 0;
    ints[active] = 0;
    overfull = false;
    for (int i = 0; i < count; i++) {
      hold(holders[i], 0, (int) (high(holders[i]) / reals[worth]) + 1);
    }
  }

  private void hold(int transition, int held, int wanted) {
    int last = holdings + 2 * transition + 1;
    for (int i = held; i < wanted; i++) {
      int ticket = ints[size]++;
      place(ticket, transition, i == 0 ? NONE : ints[last], NONE);
    }
    for (int i = held; i > wanted; i--) {
      int ticket = ints[last];
      int before = ints[links + 2 * ticket];
      ints[last] = before;
      if (before != NONE) {
        ints[links + 2 * before + 1] = NONE;
      }
      int moved = --ints[size];
      if (moved != ticket) {
        place(ticket, owner(moved), ints[links + 2 * moved], ints[links + 2 * moved + 1]);
      }
    }
    ints[last - 1] = wanted;
    ints[active] += Integer.signum(wanted) - Integer.signum(held);
    double scale = 0x1p53 / wanted;
    reals[shares + 2 * transition] = reals[bounds + 3 * transition + 1] / reals[worth] * scale;
    reals[shares + 2 * transition + 1] = reals[bounds + 3 * transition + 2] / reals[worth] * scale;
  }

  private void place(int ticket, int owner, int before, int after) {
    ints[owners + ticket] = owner;
    ints[links + 2 * ticket] = before;
    ints[links + 2 * ticket + 1] = after;
    if (before != NONE) {
      ints[links + 2 * before + 1] = ticket;
    }
    ints[after == NONE ? holdings + 2 * owner + 1 : links + 2 * after] = ticket;
  }
}
