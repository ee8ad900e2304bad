package dev.epikernel.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;

/** What one infected individual of each type does at a state, and how often. */
final class Linearisation {
  /** A change in the infected types, at a rate for each individual of one type. */
  record Event(double rate, Map<Integer, Double> change, boolean infects) {}

  final List<String> types;
  final List<List<Event>> events = new ArrayList<>();

  Linearisation(Dynamics dynamics, double[] state) {
    List<Integer> infected = dynamics.model.infected();
    types = infected.stream().map(dynamics::name).toList();
    types.forEach(type -> events.add(new ArrayList<>()));
    double[][] gradients = dynamics.gradients(state, true);
    for (int j = 0; j < gradients.length; j++) {
      Map<Integer, Double> change = new TreeMap<>();
      dynamics.changes.get(j).stream()
          .filter(part -> dynamics.isInfected[part.compartment()])
          .forEach(part -> change.put(infected.indexOf(part.compartment()), part.count()));
      boolean infects = dynamics.infections(j) > 0;
      for (int type = 0; type < types.size() && !change.isEmpty(); type++) {
        double rate = gradients[j][infected.get(type)];
        if (!Double.isFinite(rate)) {
          throw new UndefinedException(
              "the rate of '"
                  + dynamics.transitions.get(j).name()
                  + "' has no finite derivative by "
                  + types.get(type));
        }
        if (rate != 0) {
          events.get(type).add(new Event(rate, change, infects));
        }
      }
    }
  }

  /** F and V, given how much each event of each type counts for. */
  NextGeneration nextGeneration(BiFunction<Integer, Event, Double> weight) {
    double[][] f = new double[types.size()][types.size()];
    double[][] v = new double[types.size()][types.size()];
    for (int type = 0; type < types.size(); type++) {
      for (Event event : events.get(type)) {
        for (Map.Entry<Integer, Double> part : event.change().entrySet()) {
          double amount = weight.apply(type, event) * part.getValue();
          if (event.infects() && part.getValue() > 0) {
            f[part.getKey()][type] += amount;
          } else {
            v[part.getKey()][type] -= amount;
          }
        }
      }
    }
    return new NextGeneration(types, f, v);
  }

  NextGeneration nextGeneration() {
    return nextGeneration((type, event) -> event.rate());
  }

  /** The chance that an individual leaves by this event in a leap, or how often it causes it. */
  double perLeap(int type, Event event, double step) {
    return leaves(type, event)
        ? -Math.expm1(-exitRate(type) * step) * event.rate() / exitRate(type)
        : event.rate() * step;
  }

  double exitRate(int type) {
    return events.get(type).stream()
        .filter(event -> leaves(type, event))
        .mapToDouble(Event::rate)
        .sum();
  }

  static boolean leaves(int type, Event event) {
    return event.change().getOrDefault(type, 0.0) < 0;
  }
}
