package dev.epikernel.internal.diagnosis;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.spec.Flow;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Leap;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Puts into words what went wrong in a lane. Allocates only when something did. */
public final class Diagnosis {
  private static final int MOST_NAMED = 12;

  private final Frame frame;
  private final Block block;
  private final Evaluator values;

  private final IntConsumer refresher;
  private final BitSet warnedOf = new BitSet();
  private final List<String> warnings = new ArrayList<>();

  /** {@code refresher} recomputes what a lane's hot code takes as given. */
  public Diagnosis(Frame frame, Block block, IntConsumer refresher) {
    this.refresher = refresher;
    this.frame = frame;
    this.block = block;
    values = Evaluator.forDiagnosis(frame.model(), frame.system());
  }

  /** The reference evaluator, at the lane's state. */
  public Evaluator look(int lane) {
    for (int i = 0; i < values.parameters().length; i++) {
      values.parameters()[i] = block.get(frame.parameters().at(i), lane);
    }
    for (int i = 0; i < values.state().length; i++) {
      values.state()[i] = block.get(frame.state().at(i), lane);
    }
    values.refresh(rateTime(lane));
    return values;
  }

  /** The time at which the method takes the lane's rates. */
  private double rateTime(int lane) {
    double time = block.get(frame.time(), lane);
    return switch (frame.method().timing()) {
      case LEAPS -> (time + Leap.pendingEnd(frame, block, lane)) / 2;
      case CHAIN -> Math.abs(time - frame.clock().step(block, lane) / 2);
      case EVENTS, CONTINUOUS, ADAPTIVE -> time;
    };
  }

  /** Throws if a rate is negative, infinite or NaN, and otherwise returns the total. */
  public double checkRates(int lane) {
    look(lane);
    double total = 0;
    for (int i = 0; i < frame.model().flowCount(); i++) {

      double rate = frame.method().stochastic() ? values.guardedRate(i) : values.rate(i);
      if (!Rates.isValid(rate)) {
        throw invalidRate(lane, frame.model().flow(i), rate);
      }
      total += rate;
    }
    return total;
  }

  /** Throws if a rate is below {@code lowest}, infinite or NaN. */
  public void checkSignedRates(int lane, double lowest) {
    look(lane);
    for (int i = 0; i < frame.model().flowCount(); i++) {

      double rate = values.rate(i);
      if (rate < lowest || !Double.isFinite(rate)) {
        throw invalidRate(lane, frame.model().flow(i), rate);
      }
    }
  }

  /** The fault of a lane in which generated code has found a bad rate. */
  public Fault invalidRate(int lane) {
    checkRates(lane);
    return fault(lane, "the rates overflow", List.of());
  }

  private Fault invalidRate(int lane, Flow transition, double rate) {
    String kind =
        rate < 0
            ? "a negative rate"
            : Double.isNaN(rate)
                ? "an undefined rate"
                : Double.isInfinite(rate) ? "an infinite rate" : "an overflowing rate";
    Fault fault =
        fault(
            lane,
            "transition '" + transition.name() + "' has " + kind + " (" + Numbers.brief(rate) + ")",
            transition.sources());
    boolean mayBeTheStep =
        frame.method().isContinuous()
            && frame.method().isStepped()
            && block.get(frame.time(), lane) > 0;
    return mayBeTheStep
        ? new Fault(
            fault.getMessage() + "; if the model is right, try a smaller step, or --method ode")
        : fault;
  }

  public void refresh(int lane) {
    refresher.accept(lane);
  }

  /** Warns, once for each compartment, that it has gone negative. */
  public void warnOfNegative(int compartment, double time) {
    if (!warnedOf.get(compartment)) {
      warnedOf.set(compartment);
      warnings.add(
          frame.model().compartments().name(compartment)
              + " is negative at t = "
              + frame.model().origin().describe(time)
              + ": a rate out of it stays positive when it is empty"
              + (frame.method().isStepped()
                  ? ", or the step is too large, which --method ode rules out"
                  : ""));
    }
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The fault of a lane whose events come faster than its clock can tell apart. */
  public Fault stoppedClock(int lane) {
    look(lane);
    int fastest =
        IntStream.range(0, frame.model().flowCount())
            .boxed()
            .max(Comparator.comparingDouble(values::guardedRate))
            .orElseThrow();
    return fault(
        lane,
        "the clock has stopped advancing: transition '"
            + frame.model().flow(fastest).name()
            + "' has a rate of "
            + Numbers.brief(values.guardedRate(fastest))
            + ", so waiting times are below the clock's precision",
        frame.model().flow(fastest).changes());
  }

  /** Throws if a count has grown past what a double holds exactly, or is about to. */
  public void checkCounts(int lane) {
    for (int i = 0; i < frame.compartments(); i++) {
      double count = block.get(frame.state().at(i), lane);
      if (count > 0x1p53 || (count == 0x1p53 && isGrowing(i, lane))) {
        throw fault(
            lane,
            "the count of "
                + frame.model().compartments().name(i)
                + " grows past 2^53, the largest that is held exactly",
            List.of(new Transition.Part(i, 1)));
      }
    }
  }

  private boolean isGrowing(int compartment, int lane) {
    look(lane);
    return IntStream.range(0, frame.model().flowCount())
        .anyMatch(
            transition ->
                values.guardedRate(transition) > 0
                    && frame.model().flow(transition).changes().stream()
                        .anyMatch(
                            change -> change.compartment() == compartment && change.count() > 0));
  }

  /** A fault with the lane's time and state; of a large state, the compartments involved first. */
  public Fault fault(int lane, String cause, List<Transition.Part> involved) {
    IntStream first =
        frame.compartments() > MOST_NAMED
            ? involved.stream().mapToInt(Transition.Part::compartment)
            : IntStream.empty();
    String state =
        IntStream.concat(first, IntStream.range(0, frame.compartments()))
            .distinct()
            .limit(MOST_NAMED)
            .mapToObj(
                i ->
                    frame.model().compartments().name(i)
                        + " = "
                        + Numbers.brief(block.get(frame.state().at(i), lane)))
            .collect(Collectors.joining(", "));
    return new Fault(
        cause
            + " at t = "
            + frame.model().origin().describe(block.get(frame.time(), lane))
            + ", where "
            + state
            + (frame.compartments() > MOST_NAMED ? ", ..." : ""));
  }
}
