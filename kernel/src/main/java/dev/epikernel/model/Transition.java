package dev.epikernel.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One kind of event.
 *
 * @param name the name given in the model, or a generated one such as {@code S_to_I}
 * @param sources what the event needs and takes, one entry a compartment
 * @param targets what it gives, one entry a compartment
 * @param rate the total rate of the event
 * @param reversible whether the rate is a net one, which runs backwards where it is negative
 */
public record Transition(
    String name, List<Part> sources, List<Part> targets, Expression rate, boolean reversible)
    implements Serializable {
  /** A number of individuals in the compartment at a position in the model's list. */
  public record Part(int compartment, double count) implements Serializable {}

  /** Copies the two sides. */
  public Transition {
    sources = List.copyOf(sources);
    targets = List.copyOf(targets);
  }

  /** The net effect of one firing, in compartment order, without the compartments it restores. */
  public List<Part> changes() {
    if (sources.size() == 1
        && targets.size() == 1
        && sources.get(0).compartment() != targets.get(0).compartment()) {
      Part loss = new Part(sources.get(0).compartment(), -sources.get(0).count());
      return loss.compartment() < targets.get(0).compartment()
          ? List.of(loss, targets.get(0))
          : List.of(targets.get(0), loss);
    }
    Map<Integer, Double> net = new TreeMap<>();
    sources.forEach(part -> net.merge(part.compartment(), -part.count(), Double::sum));
    targets.forEach(part -> net.merge(part.compartment(), part.count(), Double::sum));
    List<Part> changes = new ArrayList<>();
    net.forEach(
        (compartment, count) -> {
          if (count != 0) {
            changes.add(new Part(compartment, count));
          }
        });
    return changes;
  }
}
