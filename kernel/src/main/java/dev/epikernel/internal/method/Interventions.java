package dev.epikernel.internal.method;

import dev.epikernel.Method;
import dev.epikernel.internal.compile.Formulas;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Ranges;
import dev.epikernel.internal.compile.Window;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cold code of a model that changes over time. Shared between threads. */
public final class Interventions {
  // The entries of the routine that looks at a lane.
  static final int TRIGGERS = 0;
  static final int UNSTEADY = 1;
  static final int CHANGED = 2;

  /**
   * An intervention whose trigger must be evaluated.
   *
   * @param signal the condition's value, or the time of an {@code at}
   * @param held the signal as last seen; for an {@code at}, 1 once it has come
   * @param due 1 while it waits for its turn
   */
  record Watched(
      int index,
      Slot signal,
      Slot held,
      Slot due,
      boolean timed,
      Set<Intervention.Option> options) {}

  final Frame frame;
  final Window window;
  final List<Intervention> all;
  final Watched[] watched;

  /** The interventions at fixed times, in their order; a series may have thousands. */
  final int[] timetable;

  final double[] times;

  /** How many of the timetable have been applied. */
  final Slot cursor;

  /** The length of the next window under thinning. */
  final Slot span;

  /** The windows since {@link #crowdedSince}, by which one that makes no headway is found. */
  final Slot crowd;

  final Slot crowdedSince;
  final Routine look;

  /** Whether time alone can change a condition or make a rate jump. */
  final boolean searches;

  /** For each intervention its entry in {@link #values}, or -1 if they are all plain numbers. */
  final int[] entries;

  /** For each intervention with an entry, the first of the slots that take its actions' values. */
  final int[] firstValue;

  final Routine values;
  final Slot trials;
  final Slot share;
  final Slot moved;
  final CountSampler sampler;
  final Routine move;

  public Interventions(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Graph graph = frame.graph;
    window = frame.window.orElseThrow();
    all = frame.model.interventions();
    Iterator<Slot> slots = graph.slots(7, Pace.STEP).iterator();
    cursor = slots.next();
    span = slots.next();
    crowd = slots.next();
    crowdedSince = slots.next();
    trials = slots.next();
    share = slots.next();
    moved = slots.next();
    timetable =
        IntStream.range(0, all.size())
            .filter(i -> fixedTime(i) >= 0)
            .boxed()
            .sorted(Comparator.comparingDouble(this::fixedTime))
            .mapToInt(Integer::intValue)
            .toArray();
    times = IntStream.of(timetable).mapToDouble(this::fixedTime).toArray();

    Formulas now = frame.formulas(frame.load(frame.shown), graph.load(frame.shownAt));
    Pass triggers = new Pass(graph);
    Iterator<Slot> held = window.held.iterator();
    watched =
        IntStream.range(0, all.size())
            .filter(i -> !(fixedTime(i) >= 0))
            .mapToObj(i -> watch(i, now, triggers, held))
            .toArray(Watched[]::new);
    List<Expression> switches = switches();
    boolean continuous = frame.request.method() == Method.RK4;
    Formulas atState = frame.formulas(frame.load(frame.state));
    Ranges ranges = window.ranges(atState);
    Mask steady =
        switches.stream()
            .map(jump -> ranges.of(jump).isPoint())
            .reduce(continuous ? graph.truth(true) : window.keepsAll(atState), Mask::and);
    searches =
        !switches.isEmpty()
            || (!continuous && window.conditions.stream().anyMatch(frame.reliance::onTime));
    look =
        compiler.plain(
            triggers,
            new Pass(graph).flag(steady.not()),
            new Pass(graph).flag(window.unchanged(now).not()));

    entries = new int[all.size()];
    firstValue = new int[all.size()];
    values = compiler.plain(valuePasses(now));
    sampler = new CountSampler(graph, frame.randomSlot, compiler);
    Pass ask = new Pass(graph);
    sampler.askBinomial(ask, graph.load(trials), graph.load(share));
    move = compiler.plain(ask, new Pass(graph).store(moved, sampler.result()));
  }

  private double fixedTime(int index) {
    return all.get(index).trigger() instanceof Intervention.At at
            && at.expression() instanceof Expression.Constant time
        ? time.value()
        : Double.NaN;
  }

  private Watched watch(int index, Formulas now, Pass triggers, Iterator<Slot> held) {
    Intervention.Trigger trigger = all.get(index).trigger();
    Slot signal = frame.graph.slot(Pace.STEP);
    Slot due = frame.graph.slot(Pace.STEP);
    if (trigger instanceof Intervention.When when) {
      triggers.store(signal, now.holds(when.expression()).select(1, 0));
      return new Watched(index, signal, held.next(), due, false, when.options());
    }
    triggers.store(signal, now.value(trigger.expression()));
    return new Watched(index, signal, frame.graph.slot(Pace.STEP), due, true, Set.of());
  }

  /**
   * The comparisons and roundings of the time, at whose jumps a step is cut. Thinning needs none.
   */
  private List<Expression> switches() {
    List<Expression> switches = new ArrayList<>();
    if (frame.request.method().isStepped() && frame.request.method() != Method.DTMC) {
      Set<Operator> jumping = EnumSet.range(Operator.LESS, Operator.NOT_EQUAL);
      jumping.addAll(List.of(Operator.FLOOR, Operator.CEIL));
      frame.model.visit(
          Stream.concat(frame.model.rates().stream(), window.conditions.stream()).toList(),
          part -> {
            if (part instanceof Expression.Apply apply
                && jumping.contains(apply.operator())
                && frame.reliance.onTimeAlone(part)) {
              switches.add(part);
            }
          });
    }
    return switches;
  }

  private Pass[] valuePasses(Formulas now) {
    List<Pass> passes = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      List<Expression> own = all.get(i).actions().stream().map(Definition::valueOf).toList();
      entries[i] =
          own.stream().allMatch(Expression.Constant.class::isInstance) ? -1 : passes.size();
      if (entries[i] >= 0) {
        List<Slot> slots = frame.graph.slots(own.size(), Pace.STEP);
        Pass pass = new Pass(frame.graph);
        IntStream.range(0, own.size())
            .forEach(action -> pass.store(slots.get(action), now.value(own.get(action))));
        firstValue[i] = slots.get(0).index();
        passes.add(pass);
      }
    }
    return passes.toArray(Pass[]::new);
  }
}
