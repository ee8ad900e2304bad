package dev.epikernel.internal.schedule;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.state.Grid;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Intervention;
import java.util.List;

/** Finds which intervention of a lane is due, and applies it. Owned by one thread. */
final class Triggers {
  private static final int NONE = Integer.MAX_VALUE;

  private final Interventions code;
  private final Block block;
  private final Diagnosis diagnosis;
  private final Actions actions;
  private final Pending pending;

  Triggers(Interventions code, Block block, Diagnosis diagnosis) {
    this.code = code;
    this.block = block;
    this.diagnosis = diagnosis;
    actions = new Actions(code, block, diagnosis);
    pending = code.pending;
  }

  void begin(int lane) {
    for (Interventions.Condition condition : code.conditions) {
      block.set(
          condition.held(),
          lane,
          condition.options().contains(Intervention.Option.NOT_INITIALLY) ? 1 : 0);
    }
    for (Timetable table : code.timetables) {
      block.set(table.cursor(), lane, 0);
    }
    pending.clear(block, lane);
  }

  /**
   * Looks at the shown state, and applies the first in the file of those that are due; false if
   * none is.
   */
  boolean applyFirstDue(double now, int lane) {
    if (code.looks) {
      code.look.runLane(Interventions.TRIGGERS, block, lane);
    }
    for (Interventions.Condition condition : code.conditions) {
      follow(condition, now, lane);
    }
    int first = NONE;
    int entry = -1;
    for (int i = 0; i < pending.size(block, lane); i++) {
      if (pending.time(block, lane, i) <= now && pending.index(block, lane, i) < first) {
        first = pending.index(block, lane, i);
        entry = i;
      }
    }
    Timetable chosen = null;
    for (Timetable table : code.timetables) {
      if (table.nextTime(block, lane, diagnosis) <= now && table.nextIndex(block, lane) < first) {
        first = table.nextIndex(block, lane);
        chosen = table;
      }
    }
    if (chosen != null) {
      chosen.advance(block, lane, now);
      actions.apply(first, lane, actions.evaluate(first, lane));
    } else if (entry >= 0) {
      actions.apply(
          first,
          lane,
          code.hasEarlyValues(first) ? pending.values(entry) : actions.evaluate(first, lane));
      pending.remove(block, lane, entry);
    }
    return first != NONE;
  }

  private void follow(Interventions.Condition condition, double now, int lane) {
    boolean held = block.get(condition.held(), lane) > 0;
    boolean holds = block.get(condition.signal(), lane) > 0;
    block.set(condition.held(), lane, holds ? 1 : 0);
    if (holds && !held) {
      setOff(condition, now, lane);
    } else if (held && !holds && condition.options().contains(Intervention.Option.WHILE_TRUE)) {
      for (int i = pending.size(block, lane) - 1; i >= 0; i--) {
        if (pending.index(block, lane, i) == condition.index()) {
          pending.remove(block, lane, i);
        }
      }
    }
  }

  private void setOff(Interventions.Condition condition, double now, int lane) {
    double delay = condition.delay() < 0 ? 0 : block.get(condition.delay(), lane);
    if (!(delay >= 0)) {
      throw diagnosis.fault(
          lane,
          "an 'after' has the delay " + Numbers.brief(delay) + ", which must be 0 or more,",
          List.of());
    }
    if (pending.size(block, lane) == pending.capacity()) {
      throw diagnosis.fault(
          lane,
          "more than the limit of "
              + pending.capacity()
              + " interventions wait to apply, or they set each other off for ever,",
          List.of());
    }
    int entry =
        pending.add(block, lane, delay == 0 ? now : Grid.tidy(now + delay, 0), condition.index());
    if (code.hasEarlyValues(condition.index())) {
      int values = actions.evaluate(condition.index(), lane);
      for (int i = 0; i < code.all.get(condition.index()).actions().size(); i++) {
        block.set(pending.values(entry) + i, lane, block.get(values + i, lane));
      }
    }
  }

  /** When the next is due, unless a condition changes first. */
  double nextTime(int lane) {
    double next = Double.POSITIVE_INFINITY;
    for (Timetable table : code.timetables) {
      next = Math.min(next, table.nextTime(block, lane, diagnosis));
    }
    for (int i = 0; i < pending.size(block, lane); i++) {
      next = Math.min(next, pending.time(block, lane, i));
    }
    return next;
  }
}
