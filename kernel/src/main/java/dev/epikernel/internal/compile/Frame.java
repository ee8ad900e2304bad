package dev.epikernel.internal.compile;

import dev.epikernel.Method;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Reliance;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The slots of one replicate that every method shares.
 *
 * <p>A lane is always one step ahead of itself. {@link #state} holds from {@link #time} until
 * {@link #next}, when it will become {@link #ahead}. So a row can be read, or the lane paused, at
 * any time in between, and its path is no different for it.
 */
public final class Frame {
  public final Definition model;
  public final Request request;
  public final Graph graph = new Graph();
  public final List<Slot> parameters;

  /**
   * The compartments, a running total for each counted transition, and for outcomes one of
   * infections.
   */
  public final List<Slot> state;

  public final List<Slot> ahead;

  /** What a row shows: the state itself, except under a method that fills in between its steps. */
  public final List<Slot> shown;

  public final Optional<Outbreak> outbreak;

  /** The running totals as they stood at the previous row. */
  public final List<Slot> reported;

  /** The recorded lets. */
  public final List<Slot> observed;

  public final Slot time = graph.slot(Pace.STEP);
  public final Slot next = graph.slot(Pace.STEP);

  /** The lane asks for attention once {@link #next} is past this. */
  public final Slot wake = graph.slot(Pace.STEP);

  /** The time at the last look for a clock that has stopped. */
  public final Slot checked = graph.slot(Pace.STEP);

  /** The time of {@link #shown}, for what reads both. */
  public final Slot shownAt = graph.slot(Pace.STEP);

  public final Reliance reliance;

  /** Whether some rate depends on the time. */
  public final boolean timed;

  /** Present if the model changes over time. */
  public final Optional<Window> window;

  public final int randomSlot = graph.bitsSlots(ReplicateStream.WORDS);

  private final List<List<Transition.Part>> changes = new ArrayList<>();
  private final Optional<StepClock> clock;

  public Frame(Definition model, Request request) {
    this.model = model;
    this.request = request;
    parameters = graph.slots(model.parameters().size(), Pace.PARAMETER);
    model.transitions().forEach(transition -> changes.add(new ArrayList<>(transition.changes())));
    int variables = model.compartments().size();
    for (List<Integer> counted : request.counted()) {
      for (int transition : counted) {
        changes.get(transition).add(new Transition.Part(variables, 1));
      }
      variables++;
    }
    if (request.outcomes()) {
      double[] infections = model.infectedChanges();
      for (int j = 0; j < infections.length; j++) {
        if (infections[j] > 0) {
          changes.get(j).add(new Transition.Part(variables, infections[j]));
        }
      }
      variables++;
    }
    state = graph.slots(variables, Pace.STEP);
    // The next-reaction method's pending event is the top of its heap, and fires in place.
    ahead = request.method() == Method.NEXT_REACTION ? state : graph.slots(variables, Pace.STEP);
    shown = request.method() == Method.RK4 ? graph.slots(variables, Pace.STEP) : state;
    outbreak = request.outcomes() ? Optional.of(new Outbreak(this)) : Optional.empty();
    clock = request.method().isStepped() ? Optional.of(new StepClock(graph)) : Optional.empty();
    reported = graph.slots(request.counted().size(), Pace.STEP);
    observed = graph.slots(request.lets().size(), Pace.STEP);
    reliance = new Reliance(model);
    timed = model.rates().stream().anyMatch(reliance::onTime);
    window =
        timed || !model.interventions().isEmpty()
            ? Optional.of(new Window(this))
            : Optional.empty();
  }

  /** Whether events are found by thinning. */
  public boolean thins() {
    return timed && (!request.method().isStepped() || request.method() == Method.DTMC);
  }

  /** The clock of a stepped method. */
  public StepClock clock() {
    return clock.orElseThrow();
  }

  public int compartments() {
    return model.compartments().size();
  }

  /** What one firing adds to the entries of {@link #state}. */
  public List<Transition.Part> changes(int transition) {
    return changes.get(transition);
  }

  public List<Real> load(List<Slot> slots) {
    return slots.stream().map(graph::load).toList();
  }

  /** Expressions at the given counts, with the lane's parameters. */
  public Formulas formulas(List<Real> counts) {
    return formulas(counts, graph.load(time));
  }

  /** The same at another time than the lane's. */
  public Formulas formulas(List<Real> counts, Real when) {
    return new Formulas(this, load(parameters), counts, when);
  }

  /** Moves the clock of a stepped method on, and returns the step that follows the pending one. */
  public Leap leap(Pass step) {
    Real start = graph.load(next);
    Real whole = clock().advance(step, graph.constant(1));
    Real end = window.map(open -> whole.min(graph.load(open.limit))).orElse(whole);
    Real length =
        window.isPresent() || request.method() == Method.RK4
            ? clock().lengthBetween(start, end)
            : clock().step();
    return new Leap(end, length, inside(start.plus(length.times(0.5))));
  }

  /** The end of the leap that a lane has pending. */
  public double leapEnd(Block block, int lane) {
    return Math.min(
        clock().stepEnd(block, lane),
        window.isPresent() ? block.get(window.get().limit, lane) : Double.POSITIVE_INFINITY);
  }

  /** A step of the grid, cut short at the end of the window. */
  public record Leap(Real end, Real length, Real middle) {}

  /** A time, kept within the window if there is one. */
  public Real inside(Real when) {
    return window.map(open -> open.inside(when)).orElse(when);
  }

  /** The end of a step from these counts; NaN, which halts the lane, where a condition changes. */
  public Real unlessTriggered(List<Real> counts, Real end) {
    return window.map(open -> open.keepsAll(formulas(counts)).select(end, Double.NaN)).orElse(end);
  }

  /** Makes the pending step current, as every step does first, and returns the new state. */
  public List<Real> commit(Pass step) {
    List<Real> counts = load(ahead);
    for (int i = 0; i < counts.size(); i++) {
      step.store(state.get(i), counts.get(i));
    }
    step.store(time, graph.load(next));
    outbreak.ifPresent(followed -> followed.follow(step, counts, graph.load(next)));
    return counts;
  }

  /**
   * Sets when the new pending step ends, which is NaN after a fault, and flags the lanes that need
   * attention.
   */
  public void schedule(Pass step, Real start, Real end) {
    Mask quiet = end.atMost(graph.load(wake));
    step.store(next, end).flag((clock.isPresent() ? quiet : quiet.and(start.less(end))).not());
  }
}
