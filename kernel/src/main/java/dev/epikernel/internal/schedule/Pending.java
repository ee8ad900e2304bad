package dev.epikernel.internal.schedule;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.model.Intervention;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The executions that conditions have set off and that are yet to apply, in the order in which they
 * were set off. Each is a time, an intervention, and for one with early values those values.
 */
final class Pending {
  /**
   * Room for executions at one instant, and for delayed ones, besides two for each {@code when}.
   */
  private static final int AT_ONCE = 32;

  private static final int DELAYED = 480;
  private static final int TIME = 0;
  private static final int INDEX = 1;
  private static final int VALUES = 2;

  private final Slot size;
  private final int first;
  private final int width;
  private final int capacity;

  Pending(Graph graph, List<Intervention> all) {
    List<Intervention> whens =
        all.stream().filter(own -> Definition.hasCondition(own.trigger())).toList();
    width =
        VALUES
            + whens.stream()
                .filter(own -> own.trigger().options().contains(Intervention.Option.EARLY_VALUES))
                .mapToInt(own -> own.actions().size())
                .max()
                .orElse(0);
    capacity =
        2 * whens.size()
            + (whens.size() > 1 ? AT_ONCE : 0)
            + (whens.stream().anyMatch(own -> own.trigger() instanceof Intervention.After)
                ? DELAYED
                : 0);
    size = graph.slot(Pace.STEP);
    first = graph.slots(capacity * width, Pace.STEP).first();
  }

  IntStream slots() {
    return IntStream.concat(
        IntStream.of(size.index()), IntStream.range(first, first + capacity * width));
  }

  int capacity() {
    return capacity;
  }

  int size(Block block, int lane) {
    return (int) block.get(size, lane);
  }

  void clear(Block block, int lane) {
    block.set(size, lane, 0);
  }

  double time(Block block, int lane, int entry) {
    return block.get(first + entry * width + TIME, lane);
  }

  int index(Block block, int lane, int entry) {
    return (int) block.get(first + entry * width + INDEX, lane);
  }

  /** The first of the slots for an entry's values. */
  int values(int entry) {
    return first + entry * width + VALUES;
  }

  /** Adds an entry to a list that has room, and returns its number. */
  int add(Block block, int lane, double time, int index) {
    int entry = size(block, lane);
    block.set(first + entry * width + TIME, lane, time);
    block.set(first + entry * width + INDEX, lane, index);
    block.set(size, lane, entry + 1);
    return entry;
  }

  void remove(Block block, int lane, int entry) {
    int left = size(block, lane) - 1;
    for (int slot = first + entry * width; slot < first + left * width; slot++) {
      block.set(slot, lane, block.get(slot + width, lane));
    }
    block.set(size, lane, left);
  }
}
