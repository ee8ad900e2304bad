package dev.epikernel.internal.schedule;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.state.DenseOutput;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Window;
import java.util.Arrays;
import java.util.List;

/** Takes the lanes of one block from each window to the next. Owned by one thread. */
public final class Timeline {

  private static final double FIRST_SPAN = 512;
  private static final int MOST_ROUNDS = 1000;
  private static final int CROWD = 10_000;

  private final Interventions code;
  private final Frame frame;
  private final Window window;
  private final Block block;
  private final Diagnosis diagnosis;
  private final Triggers triggers;
  private final DenseOutput output;
  private final boolean continuous;
  private double[] cuts = {};

  public Timeline(Interventions code, Block block, Diagnosis diagnosis, DenseOutput output) {
    this.code = code;
    this.block = block;
    this.diagnosis = diagnosis;
    this.output = output;
    frame = code.frame;
    window = code.window;
    triggers = new Triggers(code, block, diagnosis);
    continuous = frame.method().isContinuous();
  }

  /** Readies a lane for time 0. */
  public void begin(int lane) {
    triggers.begin(lane);
    block.set(window.stopped(), lane, 0);

    block.set(code.crowd, lane, 0);
    block.set(code.crowdedSince, lane, 0);
    block.set(code.span, lane, FIRST_SPAN);
  }

  /** Ends windows at these increasing times too. */
  public void cutAt(double[] times) {
    cuts = times;
  }

  public double limit(int lane) {
    return block.get(window.limit(), lane);
  }

  public double last(int lane) {
    return block.get(window.last(), lane);
  }

  /** Whether a lane that hot code has halted needs a new window; if not, it has met a fault. */
  public boolean needsWindow(int lane) {
    if (!continuous && code.look.runLane(Interventions.UNSTEADY, block, lane)) {
      return true;
    }
    if (!frame.thins()) {
      return false;
    }
    double total = diagnosis.checkRates(lane);
    double now = block.get(frame.time(), lane);
    double span =
        Math.min(block.get(code.span, lane), limit(lane) - block.get(window.from(), lane)) / 4;
    if (frame.method().isStepped()) {
      block.set(code.span, lane, Math.max(span, frame.clock().step(block, lane)));
      return total * frame.clock().step(block, lane) < Rates.CERTAIN;
    }
    block.set(
        code.span, lane, span < Math.max(Math.ulp(now), 1e-18) ? stepOver(now, total, lane) : span);
    return true;
  }

  /**
   * Passes an instant at which a rate has no bound although it is small, as t / t has none at 0,
   * and returns the time passed. The chance of missing an event is about 1e-8 at most.
   */
  private double stepOver(double now, double total, int lane) {
    double instant = 1e-12 * Math.max(1, now);
    block.set(frame.time(), lane, now + instant);
    if (Math.max(total, diagnosis.checkRates(lane)) * instant > 1e-8) {
      throw diagnosis.stoppedClock(lane);
    }
    return instant;
  }

  /**
   * Under a continuous method, cuts the pending step at the first time at which a condition has
   * changed.
   */
  public void locate(int lane) {
    double before = block.get(frame.time(), lane);
    double after = block.get(frame.next(), lane);
    if (window.conditions().size() == 0 || !hasChangedBy(after, lane)) {
      return;
    }
    for (double middle = (before + after) / 2;
        middle > before && middle < after;
        middle = between(before, after)) {
      if (hasChangedBy(middle, lane)) {
        after = middle;
      } else {
        before = middle;
      }
    }
    output.show(lane, after);
    block.copy(frame.shown(), frame.ahead(), lane);
    block.set(frame.next(), lane, after);
    setLimit(after, lane);
  }

  private boolean hasChangedBy(double time, int lane) {
    output.show(lane, time);
    block.set(frame.shownAt(), lane, Math.min(time, last(lane)));
    return code.look.runLane(Interventions.CHANGED, block, lane);
  }

  /** Moves a lane to the end of its window, with the pending step if that ends there. */
  public void reachLimit(int lane) {
    if (block.get(frame.next(), lane) == limit(lane)) {
      block.copy(frame.ahead(), frame.state(), lane);
    }
    if (limit(lane) >= block.get(window.from(), lane) + block.get(code.span, lane)) {
      block.set(code.span, lane, 2 * block.get(code.span, lane));
    }
    block.set(frame.time(), lane, limit(lane));
  }

  /**
   * Applies what is due at the lane's time, and opens a window; false if the replicate has stopped.
   */
  public boolean open(int lane) {
    double now = block.get(frame.time(), lane);
    checkHeadway(now, lane);
    follow(now, lane);
    for (int round = 0;
        block.get(window.stopped(), lane) == 0 && applyFirstDue(now, lane);
        round++) {
      if (round > MOST_ROUNDS + 10 * code.all.size()) {
        throw diagnosis.fault(lane, "interventions set each other off for ever", List.of());
      }
    }
    follow(now, lane);
    block.set(window.from(), lane, now);
    block.set(window.waste(), lane, 0);
    boolean running = block.get(window.stopped(), lane) == 0;
    setLimit(running ? nextKnownTime(now, lane) : Double.POSITIVE_INFINITY, lane);
    if (running && code.searches) {
      shortenUntilSteady(now, lane);
    }
    return running;
  }

  private boolean applyFirstDue(double now, int lane) {
    if (continuous) {
      block.copy(frame.state(), frame.shown(), lane);
    }
    block.set(frame.shownAt(), lane, now);
    return triggers.applyFirstDue(now, lane);
  }

  private double nextKnownTime(double now, int lane) {
    int cut = Arrays.binarySearch(cuts, now);
    cut = cut < 0 ? -cut - 1 : cut + 1;
    double next =
        Math.min(triggers.nextTime(lane), cut < cuts.length ? cuts[cut] : Double.POSITIVE_INFINITY);
    // Bounds need an end that is finite.
    return Math.min(
        next,
        frame.thins()
            ? Math.max(Math.nextUp(now), now + block.get(code.span, lane))
            : code.searches ? 2 * now + 1e9 : next);
  }

  /** Ends the window at the first time that may change a condition or make a rate jump. */
  private void shortenUntilSteady(double now, int lane) {
    if (!code.look.runLane(Interventions.UNSTEADY, block, lane)) {
      return;
    }
    double steady = now;
    double unsteady = last(lane);
    for (double middle = between(steady, unsteady);
        middle > steady;
        middle = between(steady, unsteady)) {
      block.set(window.last(), lane, middle);
      if (code.look.runLane(Interventions.UNSTEADY, block, lane)) {
        unsteady = middle;
      } else {
        steady = middle;
      }
    }
    setLimit(Math.nextUp(steady), lane);
  }

  /** The middle of the doubles between two times, so that a search takes at most 63 rounds. */
  private static double between(double early, double late) {
    return Double.longBitsToDouble(
        (Double.doubleToRawLongBits(early) + Double.doubleToRawLongBits(late)) >>> 1);
  }

  private void setLimit(double limit, int lane) {
    block.set(window.limit(), lane, limit);
    block.set(window.last(), lane, Math.nextDown(limit));
  }

  private void checkHeadway(double now, int lane) {
    block.set(code.crowd, lane, block.get(code.crowd, lane) + 1);
    if (now > block.get(code.crowdedSince, lane) * (1 + 1e-7) + 1e-12) {
      block.set(code.crowd, lane, 0);
      block.set(code.crowdedSince, lane, now);
    } else if (block.get(code.crowd, lane) > CROWD) {
      throw diagnosis.fault(
          lane,
          "conditions keep changing while the clock stands still: interventions set each other off for ever",
          List.of());
    }
  }

  private void follow(double now, int lane) {
    if (frame.outbreak().isPresent()) {
      frame
          .outbreak()
          .get()
          .follow(block, lane, frame.outbreak().get().infected(block, lane, frame.state()), now);
    }
  }
}
