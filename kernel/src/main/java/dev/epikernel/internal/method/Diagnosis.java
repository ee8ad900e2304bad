package dev.epikernel.internal.method;

import dev.epikernel.Method;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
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
    values = Evaluator.forDiagnosis(frame.model);
  }

  /** The reference evaluator, at the lane's state. */
  public Evaluator look(int lane) {
    for (int i = 0; i < values.parameters().length; i++) {
      values.parameters()[i] = block.get(frame.parameters.get(i), lane);
    }
    for (int i = 0; i < values.state().length; i++) {
      values.state()[i] = block.get(frame.state.get(i), lane);
    }
    values.refresh(rateTime(lane));
    return values;
  }

  /** The time at which the method takes the lane's rates. */
  private double rateTime(int lane) {
    double time = block.get(frame.time, lane);
    return switch (frame.request.method()) {
      case TAU_LEAP, MEAN_FIELD -> (time + frame.leapEnd(block, lane)) / 2;
      case DTMC -> Math.abs(time - frame.clock().step(block, lane) / 2);
      default -> time;
    };
  }

  /** Throws if a rate is negative, infinite or NaN, and otherwise returns the total. */
  public double checkRates(int lane) {
    look(lane);
    double total = 0;
    for (int i = 0; i < frame.model.transitions().size(); i++) {
      Transition transition = frame.model.transitions().get(i);
      double rate =
          frame.request.method().isStochastic()
              ? values.guardedRate(transition)
              : values.value(transition.rate());
      if (!Rates.isValid(rate)) {
        throw invalidRate(lane, transition, rate);
      }
      total += rate;
    }
    return total;
  }

  /** Throws if a rate is below {@code lowest}, infinite or NaN. */
  void checkSignedRates(int lane, double lowest) {
    look(lane);
    for (int i = 0; i < frame.model.transitions().size(); i++) {
      Transition transition = frame.model.transitions().get(i);
      double rate = values.value(transition.rate());
      if (rate < lowest || !Double.isFinite(rate)) {
        throw invalidRate(lane, transition, rate);
      }
    }
  }

  /** The fault of a lane in which generated code has found a bad rate. */
  Fault invalidRate(int lane) {
    checkRates(lane);
    return fault(lane, "the rates overflow", List.of());
  }

  private Fault invalidRate(int lane, Transition transition, double rate) {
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
    boolean mayBeTheStep = frame.request.method() == Method.RK4 && block.get(frame.time, lane) > 0;
    return mayBeTheStep
        ? new Fault(fault.getMessage() + "; if the model is right, try a smaller step")
        : fault;
  }

  void refresh(int lane) {
    refresher.accept(lane);
  }

  /** Warns, once for each compartment, that it has gone negative. */
  void warnOfNegative(int compartment, double time) {
    if (!warnedOf.get(compartment)) {
      warnedOf.set(compartment);
      warnings.add(
          frame.model.compartments().get(compartment).name()
              + " is negative at t = "
              + Numbers.brief(time)
              + ": a rate out of it stays positive when it is empty, or the step is too large");
    }
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The fault of a lane whose events come faster than its clock can tell apart. */
  public Fault stoppedClock(int lane) {
    look(lane);
    Transition fastest =
        Collections.max(frame.model.transitions(), Comparator.comparingDouble(values::guardedRate));
    return fault(
        lane,
        "the clock has stopped advancing: transition '"
            + fastest.name()
            + "' has a rate of "
            + Numbers.brief(values.guardedRate(fastest))
            + ", so waiting times are below the clock's precision",
        fastest.changes());
  }

  /** Throws if a count has grown past what a double holds exactly, or is about to. */
  public void checkCounts(int lane) {
    for (int i = 0; i < frame.compartments(); i++) {
      double count = block.get(frame.state.get(i), lane);
      if (count > 0x1p53 || (count == 0x1p53 && isGrowing(i, lane))) {
        throw fault(
            lane,
            "the count of "
                + frame.model.compartments().get(i).name()
                + " grows past 2^53, the largest that is held exactly",
            List.of(new Transition.Part(i, 1)));
      }
    }
  }

  private boolean isGrowing(int compartment, int lane) {
    look(lane);
    return frame.model.transitions().stream()
        .anyMatch(
            transition ->
                values.guardedRate(transition) > 0
                    && transition.changes().stream()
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
                    frame.model.compartments().get(i).name()
                        + " = "
                        + Numbers.brief(block.get(frame.state.get(i), lane)))
            .collect(Collectors.joining(", "));
    return new Fault(
        cause
            + " at t = "
            + Numbers.brief(block.get(frame.time, lane))
            + ", where "
            + state
            + (frame.compartments() > MOST_NAMED ? ", ..." : ""));
  }
}
