package dev.epikernel.internal.compile;

import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.model.Expression;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The slots of a model that changes over time. A lane's hot code runs within a window, in which no
 * intervention is due and the bounds on its rates hold; whatever happens at the end is cold code.
 */
public final class Window {
  public final Slot from;

  /** The first time that is not in the window. */
  public final Slot limit;

  /** The last time that is. */
  public final Slot last;

  /** For each {@code when}, 1 if its condition held when it was last looked at. */
  public final List<Slot> held;

  /** 1 after a {@code stop}. */
  public final Slot stopped;

  /**
   * Under thinning: rejected candidates less a credit for accepted ones; infinite after a bad rate.
   */
  public final Slot waste;

  public final List<Expression> conditions;
  private final Frame frame;
  private final Graph graph;

  Window(Frame frame) {
    this.frame = frame;
    graph = frame.graph;
    conditions = frame.model.conditions();
    from = graph.slot(Pace.PARAMETER);
    limit = graph.slot(Pace.PARAMETER);
    last = graph.slot(Pace.PARAMETER);
    held = graph.slots(conditions.size(), Pace.PARAMETER);
    stopped = graph.slot(Pace.STEP);
    waste = graph.slot(Pace.STEP);
  }

  /** A time, kept within the window, so that a rate which jumps at its end is seen from before. */
  public Real inside(Real time) {
    return time.min(graph.load(last));
  }

  public Ranges ranges(Formulas formulas) {
    return new Ranges(frame, formulas, graph.load(from), graph.load(last));
  }

  /** Rates whose {@link Rates#bound} holds throughout the window. */
  public Rates bounds(Formulas formulas) {
    // A step of the discrete chain may have begun before the window did.
    Real start =
        frame.request.method().isStepped()
            ? graph.load(from).minus(frame.clock().step()).max(graph.constant(0))
            : graph.load(from);
    return new Rates(formulas, new Ranges(frame, formulas, start, graph.load(last)));
  }

  /** Where a condition stays as it was, throughout the window. */
  public Mask keeps(int condition, Ranges ranges) {
    return agrees(
        condition,
        ranges.always(conditions.get(condition)),
        ranges.ever(conditions.get(condition)));
  }

  /** Where all conditions do. */
  public Mask keepsAll(Formulas formulas) {
    Ranges ranges = ranges(formulas);
    return IntStream.range(0, conditions.size())
        .mapToObj(i -> keeps(i, ranges))
        .reduce(graph.truth(true), Mask::and);
  }

  /** Where all conditions are as they were, at the formulas' own time. */
  public Mask unchanged(Formulas formulas) {
    return IntStream.range(0, conditions.size())
        .mapToObj(
            i -> agrees(i, formulas.holds(conditions.get(i)), formulas.holds(conditions.get(i))))
        .reduce(graph.truth(true), Mask::and);
  }

  private Mask agrees(int condition, Mask always, Mask ever) {
    Mask was = graph.load(held.get(condition)).greater(0);
    return was.and(always).or(was.or(ever).not());
  }
}
