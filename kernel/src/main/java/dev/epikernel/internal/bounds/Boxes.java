package dev.epikernel.internal.bounds;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.rates.Rates;

/**
 * Keeps each count in a box, and a range for every node that holds throughout the boxes and the
 * window of time.
 *
 * <p>Where a range leaves doubt, since a rate may be negative, undefined or infinite, or a
 * condition may have changed, the boxes that it reads are narrowed until it does not. At worst they
 * are points. So no bad rate and no condition is missed. All that lasts from event to event is in
 * the block. Owned by one thread.
 */
public final class Boxes {
  /** What stops a lane from going on in its window. */
  public enum Obstacle {
    NONE,
    CONDITION,
    RATE
  }

  // A box reaches this share of its count either way, but at least and at most as far as these say.
  private static final double SHARE = 0.2;
  private static final double LEAST_REACH = 3;
  private static final double MOST_ROOTS = 2;

  /** The room that the range of a long sum has to spare, as a share of its ends. */
  private static final double SPARE = 0.1;

  private final RateGraph graph;
  private final SparseMatrix inputs;
  private final SparseMatrix readers;
  private final SparseMatrix changes;
  private final int[] changedSlots;
  private final int ranges;
  private final double[] slots;
  private final Values values;
  private final RateBounds rates;
  private final boolean points;
  private final Interval interval = new Interval();
  private final Agenda stale;
  private final Agenda doubts;
  private final boolean[] doubtful;

  /** For each node, the last narrowing that reached it. */
  private final long[] narrowed;

  private long narrowing;
  private boolean spares = true;

  /** Boxes that are points, so that only the time makes a range of a rate. */
  public static Boxes ofPoints(RateGraph graph, Block block, Values values, RateBounds rates) {
    return new Boxes(graph, block, values, rates, true);
  }

  Boxes(RateGraph graph, Block block, Values values, RateBounds rates, boolean points) {
    this.graph = graph;
    this.values = values;
    this.rates = rates;
    this.points = points;
    inputs = graph.inputs;
    readers = graph.readers;
    changes = graph.changes;
    changedSlots = graph.changedSlots;
    ranges = graph.ranges;
    slots = block.reals();
    stale = new Agenda(graph.levels);
    doubts = new Agenda(graph.levels);
    doubtful = new boolean[graph.levels.length];
    narrowed = new long[graph.levels.length];
  }

  /**
   * Starts afresh from the state and parameters, in a window that no condition is known to change
   * in.
   */
  public Obstacle reset(double from, double last) {

    for (int node = 0; node < graph.kinds.length; node++) {
      RateGraph.Kind kind = graph.kinds[node];
      if (kind == RateGraph.Kind.TIME) {
        store(node, from, last);
      } else if (kind.hasBox()) {
        if (kind == RateGraph.Kind.TOTAL) {
          values.compute(node);
        }
        centre(node);
      } else if (graph.computed[node] || node >= graph.firstRate) {
        bound(node);
      } else {
        int slot = graph.valueSlots[node];
        slots[slot] =
            kind == RateGraph.Kind.CONSTANT
                ? graph.constants[node]
                : kind == RateGraph.Kind.PARAMETER ? slots[slot] : values.compute(node);
        store(node, slots[slot], slots[slot]);
      }
    }
    // Nodes come after their inputs, so none is stale.
    while (!stale.isEmpty()) {
      stale.take();
    }
    return settle() == Obstacle.RATE ? Obstacle.RATE : Obstacle.NONE;
  }

  /**
   * Changes the counts, and tells whether one has left its box; then {@link #follow} must be
   * called.
   */
  public boolean fire(int transition) {
    boolean left = false;
    for (int entry = changes.start(transition), end = changes.end(transition);
        entry < end;
        entry++) {
      double count = slots[changedSlots[entry]] + changes.weight(entry);
      slots[changedSlots[entry]] = count;
      int box = ranges + 2 * changes.column(entry);
      left |= count < slots[box] || count > slots[box + 1];
    }
    return left;
  }

  /** Moves the boxes that a transition's counts have left, and the bounds with them. */
  public Obstacle follow(int transition) {
    for (int entry = changes.start(transition); entry < changes.end(transition); entry++) {
      int node = changes.column(entry);
      if (slots[changedSlots[entry]] < low(node) || slots[changedSlots[entry]] > high(node)) {
        centre(node);
      }
    }
    return settle();
  }

  /**
   * Narrows the boxes under a rate whose bound has proved too high; false if they are points
   * already.
   */
  boolean tighten(int transition) {
    return narrow(graph.firstRate + transition);
  }

  private double low(int node) {
    return slots[ranges + 2 * node];
  }

  private double high(int node) {
    return slots[ranges + 2 * node + 1];
  }

  /** No box holds both 0 and 1, so that what cannot happen has no candidates. */
  private void centre(int node) {
    double count = slots[graph.valueSlots[node]];
    double size = Math.abs(count);
    if (readers.start(node) == readers.end(node)) {
      publish(node, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
      return;
    }
    double reach =
        size == 0 || points
            ? 0
            : Math.floor(
                Math.max(LEAST_REACH, Math.min(SHARE * size, MOST_ROOTS * Math.sqrt(size))));
    double low = graph.falls[node] ? count - reach : count;
    publish(node, count > 0 && low < 1 ? 1 : low, graph.rises[node] ? count + reach : count);
  }

  private void store(int node, double low, double high) {
    slots[ranges + 2 * node] = low;
    slots[ranges + 2 * node + 1] = high;
  }

  private void publish(int node, double low, double high) {
    double lowMove = low - low(node);
    double highMove = high - high(node);
    store(node, low, high);
    if (lowMove == 0 && highMove == 0) {
      return;
    }
    for (int entry = readers.start(node), end = readers.end(node); entry < end; entry++) {
      int reader = readers.column(entry);
      if (graph.kinds[reader] == RateGraph.Kind.LONG_SUM) {
        double weight = readers.weight(entry);
        int terms = graph.termRanges + 2 * reader;
        slots[terms] += weight * (weight < 0 ? highMove : lowMove);
        slots[terms + 1] += weight * (weight < 0 ? lowMove : highMove);
        if (!points && slots[terms] >= low(reader) && slots[terms + 1] <= high(reader)) {
          continue;
        }
      }
      stale.add(reader);
    }
  }

  /** Brings all ranges up to date, and looks into those that leave doubt. */
  Obstacle settle() {
    propagate();
    Obstacle obstacle = Obstacle.NONE;
    while (!doubts.isEmpty()) {
      int node = doubts.take();
      if (doubtful[node] && !narrow(node)) {
        obstacle =
            node >= graph.firstCondition && obstacle == Obstacle.NONE
                ? Obstacle.CONDITION
                : node >= graph.firstRate && node < graph.firstCondition && !boundAtPoint(node)
                    ? Obstacle.RATE
                    : obstacle;
      }
    }

    return obstacle;
  }

  private void propagate() {
    while (!stale.isEmpty()) {
      bound(stale.take());
    }
  }

  private void bound(int node) {
    int start = inputs.start(node);
    int last = inputs.end(node) - 1;
    if (node >= graph.firstCondition) {
      double low = low(inputs.column(start));
      double high = high(inputs.column(start));
      doubt(
          node,
          slots[graph.held.at(node - graph.firstCondition)] > 0
              ? !Interval.always(low, high)
              : Interval.ever(low, high));
    } else if (node >= graph.firstRate) {
      boundRate(node);
      boolean valid = interval.low >= 0 && interval.high < Rates.LIMIT && !interval.doubtful;
      if (valid) {
        issue(node - graph.firstRate, interval.low, interval.high);
      }
      doubt(node, !valid);
    } else if (graph.operators[node] == null) {
      boundSum(node);
    } else {
      interval.apply(
          graph.operators[node],
          slots,
          ranges + 2 * inputs.column(start),
          ranges + 2 * inputs.column(Math.min(start + 1, last)),
          ranges + 2 * inputs.column(last));
      doubt(node, interval.doubtful);
      publish(node, interval.low, interval.high);
    }
  }

  private void issue(int transition, double low, double high) {
    int source = graph.moves[2 * transition];
    rates.set(
        transition,
        high,
        source < 0 ? low : low / low(source),
        source < 0 ? high : high / high(source));
  }

  private void doubt(int node, boolean inDoubt) {
    doubtful[node] = inDoubt;
    if (inDoubt) {
      doubts.add(node);
    }
  }

  private void boundSum(int node) {
    double low = 0;
    double high = 0;
    for (int entry = inputs.start(node), end = inputs.end(node); entry < end; entry++) {
      double weight = inputs.weight(entry);
      int ends = ranges + 2 * inputs.column(entry);
      low += weight * slots[weight < 0 ? ends + 1 : ends];
      high += weight * slots[weight < 0 ? ends : ends + 1];
    }
    if (graph.kinds[node] == RateGraph.Kind.LONG_SUM) {
      slots[graph.termRanges + 2 * node] = low;
      slots[graph.termRanges + 2 * node + 1] = high;
      if (!points && (spares || narrowed[node] != narrowing)) {
        low *= low > 0 ? 1 - SPARE : 1 + SPARE;
        high *= high > 0 ? 1 + SPARE : 1 - SPARE;
      }
    }
    publish(node, low, high);
  }

  /** Leaves in {@link #interval} the range of what {@link Values#rate} gives. */
  private void boundRate(int node) {
    double low = 1;
    double high = 1;
    boolean mayBeShort = false;
    interval.doubtful = false;
    for (int entry = inputs.start(node), end = inputs.end(node); entry < end; entry++) {
      double from = low(inputs.column(entry));
      double to = high(inputs.column(entry));
      double role = inputs.weight(entry);
      if (role > 0 ? to < role : role == RateGraph.FACTOR && from == 0 && to == 0) {
        low = 0;
        high = 0;
        interval.doubtful = false;
        break;
      } else if (role > 0) {
        mayBeShort |= from < role;
      } else if (from > 0 && low >= 0) {
        low = role == RateGraph.FACTOR ? low * from : low / to;
        high = role == RateGraph.FACTOR ? high * to : high / from;
      } else {
        if (role == RateGraph.FACTOR) {
          interval.multiply(low, high, from, to);
        } else {
          interval.divide(low, high, from, to);
        }
        low = interval.low;
        high = interval.high;
      }
    }
    interval.low = mayBeShort && low > 0 ? 0 : low;
    interval.high = high;
  }

  /**
   * A rate that may go negative with the time gets candidates there too, and is found out by them.
   */
  private boolean boundAtPoint(int node) {
    double rate = values.rate(node - graph.firstRate);
    boundRate(node);
    double high = graph.timed[node] ? Math.max(-interval.low, interval.high) : rate;
    boolean valid = Rates.isValid(rate) && Rates.isValid(high);
    if (valid) {
      issue(node - graph.firstRate, 0, high);
    }
    return valid;
  }

  private boolean narrow(int node) {
    narrowing++;
    boolean any = narrowBelow(node);
    if (any) {
      spares = false;
      stale.add(node);
      propagate();
      spares = true;
    }
    return any;
  }

  private boolean narrowBelow(int node) {
    if (narrowed[node] == narrowing) {
      return false;
    }
    narrowed[node] = narrowing;
    if (graph.kinds[node].hasBox()) {
      double count = slots[graph.valueSlots[node]];
      boolean wide = low(node) < high(node);
      publish(
          node,
          count - Math.floor((count - low(node)) / 4),
          count + Math.floor((high(node) - count) / 4));
      return wide;
    }
    boolean any = false;
    for (int entry = inputs.start(node);
        graph.computed[node] && entry < inputs.end(node);
        entry++) {
      any |= narrowBelow(inputs.column(entry));
    }
    int terms = graph.termRanges + 2 * node;
    if (graph.computed[node]
        && graph.kinds[node] == RateGraph.Kind.LONG_SUM
        && (any || low(node) < slots[terms] || high(node) > slots[terms + 1])) {
      stale.add(node);
      return true;
    }
    return any;
  }
}
