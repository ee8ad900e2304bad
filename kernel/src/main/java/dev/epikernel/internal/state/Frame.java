package dev.epikernel.internal.state;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Lowering;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Traits;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The slots of one replicate that every method shares.
 *
 * <p>A lane is always one step ahead of itself. {@link #state} holds from {@link #time} until
 * {@link #next}, when it will become {@link #ahead}. So a row can be read, or the lane paused, at
 * any time in between, and its path is no different for it.
 */
public final class Frame {
  private final Definition model;
  private final Request request;
  private final Graph graph = new Graph();
  private final Lowering lowering;
  private final Stoichiometry stoichiometry;
  private final Slots state;
  private final Slots ahead;
  private final Slots shown;
  private final Slot time = graph.slot(Pace.STEP);
  private final Slot next = graph.slot(Pace.STEP);
  private final Slot wake = graph.slot(Pace.STEP);
  private final Slot shownAt = graph.slot(Pace.STEP);
  private final int randomSlot = graph.bitsSlots(ReplicateStream.WORDS);
  private final boolean timed;
  private final Optional<Outbreak> outbreak;
  private final Optional<StepClock> clock;
  private final Optional<Window> window;
  private final Optional<Slot> tolerance;

  public Frame(Definition model, Request request) {
    this.model = model;
    this.request = request;
    Traits method = request.method();
    // One formula at a time is one row of a loop, however small the model.
    lowering =
        new Lowering(
            model, method.sequential() ? model.looped() : EquationSystem.suiting(model), graph);
    stoichiometry = new Stoichiometry(model, request);
    state = graph.slots(stoichiometry.variables(), Pace.STEP);
    ahead = method.sequential() ? state : graph.slots(state.size(), Pace.STEP);
    shown = method.isContinuous() ? graph.slots(state.size(), Pace.STEP) : state;
    timed = model.isTimed();
    outbreak =
        request.outcomes()
            ? Optional.of(new Outbreak(graph, model.infected(), method.adapts()))
            : Optional.empty();
    clock = method.isStepped() ? Optional.of(new StepClock(graph)) : Optional.empty();
    tolerance = method.adapts() ? Optional.of(graph.slot(Pace.PARAMETER)) : Optional.empty();
    window =
        timed || request.cuts() || !model.interventions().isEmpty()
            ? Optional.of(new Window(graph, lowering.system().conditions()))
            : Optional.empty();
  }

  public Definition model() {
    return model;
  }

  public Request request() {
    return request;
  }

  public Traits method() {
    return request.method();
  }

  public Graph graph() {
    return graph;
  }

  public Lowering lowering() {
    return lowering;
  }

  public EquationSystem system() {
    return lowering.system();
  }

  public Stoichiometry stoichiometry() {
    return stoichiometry;
  }

  public int compartments() {
    return model.compartments().size();
  }

  public Slots parameters() {
    return lowering.parameters();
  }

  /** The variables of the {@link Stoichiometry}. */
  public Slots state() {
    return state;
  }

  public Slots ahead() {
    return ahead;
  }

  /** What a row shows: the state itself, except under a method that fills in between its steps. */
  public Slots shown() {
    return shown;
  }

  public Slot time() {
    return time;
  }

  public Slot next() {
    return next;
  }

  /** The lane asks for attention once {@link #next} is past this. */
  public Slot wake() {
    return wake;
  }

  /** The time of {@link #shown}, for what reads both. */
  public Slot shownAt() {
    return shownAt;
  }

  public int randomSlot() {
    return randomSlot;
  }

  /** Whether some rate depends on the time. */
  public boolean isTimed() {
    return timed;
  }

  /** Whether events are found by thinning. */
  public boolean thins() {
    return timed && method().firesSingly();
  }

  public Optional<Outbreak> outbreak() {
    return outbreak;
  }

  /** The clock of a stepped method. */
  public StepClock clock() {
    return clock.orElseThrow();
  }

  /** The relative tolerance of a method that chooses its own steps. */
  public Slot tolerance() {
    return tolerance.orElseThrow();
  }

  /** How far a time lies into a lane's pending step; 0 if the lane has stopped. */
  public double elapsed(Block block, int lane, double until) {
    return window.isPresent() && block.get(window.get().stopped(), lane) > 0
        ? 0
        : until - block.get(time, lane);
  }

  /** Present if the model changes over time. */
  public Optional<Window> window() {
    return window;
  }

  public Procedure procedure() {
    return lowering.procedure();
  }

  /** The formulas of the stepping loop, at the lane's state and time. */
  public Formulas formulas(Procedure code) {
    return lowering.hot(code, state, () -> code.get(time));
  }

  /** Formulas for outside the stepping loop, at what the lane shows. */
  public Formulas shownFormulas(Procedure code) {
    return lowering.cold(code, shown, () -> code.get(shownAt));
  }

  /** A time, kept within the window if there is one. */
  public Real inside(Real when) {
    return window.map(open -> open.inside(when)).orElse(when);
  }

  /** Makes the pending step current, as every step does first. */
  public void commit(Procedure code) {
    code.copy(ahead, state);
    code.set(time, code.get(next));
    outbreak.ifPresent(followed -> followed.follow(code, state, time));
  }

  /** The end of a step from the state; NaN, which halts the lane, where a condition changes. */
  public Real unlessTriggered(Procedure code, Real end) {
    if (system().conditions().size() == 0) {
      return end;
    }
    Supplier<Real> carried = code.carry(end);
    return window.orElseThrow().keepsAll(formulas(code)).select(carried.get(), Double.NaN);
  }

  /**
   * Sets when the new pending step ends, which is NaN after a fault, and flags the lanes that need
   * attention.
   */
  public void schedule(Procedure code, Real end) {
    Mask quiet = end.atMost(code.get(wake));
    code.flag((clock.isPresent() ? quiet : quiet.and(code.get(time).less(end))).not());
    code.set(next, end);
  }
}
