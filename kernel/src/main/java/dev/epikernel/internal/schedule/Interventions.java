package dev.epikernel.internal.schedule;

import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Ranges;
import dev.epikernel.internal.sampling.CountSampler;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Dependence;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Equations;
import dev.epikernel.internal.spec.Operators;
import dev.epikernel.internal.spec.Walk;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Window;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cold code of a model that changes over time. Shared between threads. */
public final class Interventions {
  // The entries of the routine that looks at a lane.
  static final int TRIGGERS = 0;
  static final int UNSTEADY = 1;
  static final int CHANGED = 2;

  /** The entry of {@link #values} that works out the lets for all the others. */
  static final int LETS = 0;

  /**
   * A {@code when}, with the indices of its slots.
   *
   * @param signal the condition's value
   * @param held the signal as last seen
   * @param delay -1 if it has none
   */
  record Condition(int index, int signal, int held, int delay, Set<Intervention.Option> options) {}

  final Frame frame;
  final Window window;
  final List<Intervention> all;
  final Condition[] conditions;
  final Timetable[] timetables;
  final Pending pending;

  /** Whether there is a condition or time to work out. */
  final boolean looks;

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
    Graph graph = frame.graph();
    window = frame.window().orElseThrow();
    all = frame.model().interventions();
    pending = new Pending(graph, all);
    span = graph.slot(Pace.STEP);
    crowd = graph.slot(Pace.STEP);
    crowdedSince = graph.slot(Pace.STEP);
    trials = graph.slot(Pace.STEP);
    share = graph.slot(Pace.STEP);
    moved = graph.slot(Pace.STEP);

    Procedure triggers = frame.procedure();
    Formulas now = frame.shownFormulas(triggers);
    Slots computed = graph.slots(frame.system().times().size(), Pace.STEP);
    now.store(frame.system().times(), computed);
    int[] firstTimes = new int[all.size()];
    for (int i = 0, next = computed.first(); i < firstTimes.length; i++) {
      firstTimes[i] = next;
      next += Definition.computedTimes(all.get(i)).size();
    }
    conditions = conditions(now, firstTimes);
    timetables = timetables(firstTimes);
    looks = conditions.length + computed.size() > 0;
    Procedure unsteady = frame.procedure();
    searches = flagUnsteady(unsteady);
    Procedure changed = frame.procedure();
    changed.flag(window.unchanged(frame.shownFormulas(changed)).not());
    look = compiler.plain(triggers, unsteady, changed);

    entries = new int[all.size()];
    firstValue = new int[all.size()];
    values = compiler.plain(actionValues());

    sampler = new CountSampler(graph, frame.randomSlot(), compiler);
    Procedure draw = frame.procedure();
    draw.set(moved, sampler.binomial(draw, draw.get(trials), draw.get(share)));
    move = compiler.plain(draw);
  }

  private double fixedTime(int index) {
    return Definition.fixedTime(all.get(index));
  }

  /**
   * The slots that say what has applied and what waits to. They are in the same order in every
   * program of a model.
   */
  public int[] memory() {
    return Stream.of(
            IntStream.of(window.stopped().index()),
            Stream.of(conditions).mapToInt(Condition::held),
            Stream.of(timetables).mapToInt(table -> table.cursor().index()),
            pending.slots())
        .flatMapToInt(part -> part)
        .toArray();
  }

  boolean hasEarlyValues(int index) {
    return all.get(index).trigger().options().contains(Intervention.Option.EARLY_VALUES);
  }

  private Condition[] conditions(Formulas now, int[] firstTimes) {
    Slots holding = frame.graph().slots(window.conditions().size(), Pace.STEP);
    for (Equation condition : window.conditions().groups()) {
      now.each(
          condition,
          () ->
              now.code()
                  .set(holding, condition.members(), now.holds(condition.formula()).select(1, 0)));
    }
    List<Condition> found = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      Intervention.Trigger trigger = all.get(i).trigger();
      if (Definition.hasCondition(trigger)) {
        found.add(
            new Condition(
                i,
                holding.at(found.size()),
                window.held().at(found.size()),
                trigger instanceof Intervention.After ? firstTimes[i] : -1,
                trigger.options()));
      }
    }
    return found.toArray(Condition[]::new);
  }

  private Timetable[] timetables(int[] firstTimes) {
    // Those with one period share a table, if their first times lie within one period.
    Map<List<Double>, List<Integer>> cycles = new LinkedHashMap<>();
    List<Timetable> tables = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      Intervention.Trigger trigger = all.get(i).trigger();
      if (fixedTime(i) >= 0) {
        double period =
            trigger instanceof Intervention.Every every
                ? ((Expression.Constant) every.period()).value()
                : Double.POSITIVE_INFINITY;
        cycles
            .computeIfAbsent(
                List.of(period, Math.floor(fixedTime(i) / period)), key -> new ArrayList<>())
            .add(i);
      } else if (!Definition.hasCondition(trigger)) {
        tables.add(
            new Timetable.Computed(
                frame.graph().slot(Pace.STEP),
                i,
                firstTimes[i],
                trigger instanceof Intervention.Every,
                frame.model().origin().time()));
      }
    }
    cycles.forEach(
        (key, members) -> {
          int[] order =
              members.stream()
                  .sorted(Comparator.comparingDouble(this::fixedTime))
                  .mapToInt(Integer::intValue)
                  .toArray();
          tables.add(
              new Timetable.Fixed(
                  frame.graph().slot(Pace.STEP),
                  order,
                  IntStream.of(order).mapToDouble(this::fixedTime).toArray(),
                  key.get(0)));
        });
    return tables.toArray(Timetable[]::new);
  }

  /**
   * Flags a lane in whose window a condition may change, or a comparison or rounding of the time
   * may jump. Returns whether time alone can do that. Thinning need not stop at jumps, and a
   * continuous method finds changed conditions within its steps.
   */
  private boolean flagUnsteady(Procedure code) {
    EquationSystem system = frame.system();
    Formulas atState = frame.lowering().cold(code, frame.state(), () -> code.get(frame.time()));
    Ranges ranges = window.ranges(atState);
    Conjunction steady = new Conjunction(code);
    boolean[] byTime = {false};
    if (!frame.method().isContinuous()) {
      steady.require(window.keepsAll(atState));
      byTime[0] =
          window.conditions().groups().stream()
              .anyMatch(condition -> system.dependence(condition.formula()).onTime());
    }
    if (!frame.method().firesSingly()) {
      Walk walk = new Walk(system.lets());
      Walk.Visitor switches =
          (part, rows) -> {
            if (Operators.jumps(part) && system.dependence(part) == Dependence.TIME) {
              ranges.each(part, rows, () -> steady.require(ranges.of(part).isPoint()));
              byTime[0] = true;
            }
          };
      walk.visit(system.rates(), switches);
      walk.visit(window.conditions(), switches);
    }
    code.flag(steady.holds().not());
    return byTime[0];
  }

  private Procedure actionValues() {
    Procedure code = frame.procedure();
    Formulas now = frame.shownFormulas(code);
    Equations actions = frame.system().actions();
    actions.groups().forEach(action -> now.prepare(action.formula()));
    int first = 0;
    for (int i = 0; i < all.size(); i++) {
      entries[i] = -1;
      if (Definition.computesValues(all.get(i))) {
        code.pause();
        entries[i] = code.entry();
        Slots slots = frame.graph().slots(all.get(i).actions().size(), Pace.STEP);
        firstValue[i] = slots.first();
        now.store(actions.select(IntStream.range(first, first + slots.size()).toArray()), slots);
        first += slots.size();
      }
    }
    return code;
  }
}
