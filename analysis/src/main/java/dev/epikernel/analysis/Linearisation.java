package dev.epikernel.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;

/** What one infected individual of each type does at a state, and how often. */
final class Linearisation {
  /** A change in the infected types, at a rate for each individual of one type. */
  record Event(double rate, Map<Integer, Double> change, boolean infects) {}

  final List<String> types;
  final List<List<Event>> events = new ArrayList<>();

  /** A transition whose rate is a net one, if there is one; and one that also infects or cures. */
  private Optional<String> net = Optional.empty();

  private Optional<String> netInfection = Optional.empty();

  /** At a disease-free state, in the limit of few infected. */
  static Linearisation whenRare(Dynamics dynamics, double[] state) {
    double[] without = dynamics.rates(state);
    double[] limits = dynamics.ratesWhenRare(state);
    for (int j = 0; j < limits.length; j++) {
      if (limits[j] > 0
          && dynamics.changes.get(j).stream()
              .anyMatch(
                  part ->
                      dynamics.isInfected[part.compartment()]
                          && !dynamics.isEmpty[part.compartment()])
          && (without[j] == 0
              || (dynamics.source(j) >= 0 && dynamics.isInfected[dynamics.source(j)]))) {
        throw new UndefinedException(
            "the rate of '"
                + dynamics.transitions.get(j).name()
                + "' does not fall to 0 with the infected, so they do not act independently");
      }
    }
    return new Linearisation(
        dynamics, dynamics.gradientsWhenRare(state, i -> dynamics.isInfected[i]));
  }

  /** At a state with infected, among whom each rate is shared out. */
  static Linearisation perHead(Dynamics dynamics, double[] state) {
    double[] cleared = state.clone();
    dynamics.infected.forEach(i -> cleared[i] = 0);
    double[] rates = dynamics.rates(state);
    double[] imports = dynamics.rates(cleared);
    double present = dynamics.infected.stream().mapToDouble(i -> state[i]).sum();
    double[][] shares = dynamics.gradients(state, true);
    double[][] rare = dynamics.gradientsWhenRare(cleared, i -> dynamics.isInfected[i]);
    for (int j = 0; j < rates.length; j++) {
      double caused = rates[j] - imports[j];
      // Constant divisors give the shares exactly if they add up to the rate, as in beta S I / N.
      boolean exact =
          Math.abs(total(dynamics, shares[j], state) - caused) <= 1e-9 * Math.abs(rates[j]);
      double linear = total(dynamics, rare[j], state);
      double count =
          dynamics.source(j) >= 0 && dynamics.isInfected[dynamics.source(j)]
              ? state[dynamics.source(j)]
              : 0;
      double slope = total(dynamics, shares[j], state);
      for (int i : dynamics.infected) {
        if (state[i] == 0 && shares[j][i] == 0) {
          shares[j][i] = Math.max(0, rare[j][i]);
        } else if (!exact && linear != 0 && Double.isFinite(linear)) {
          shares[j][i] = rare[j][i] * caused / linear;
        } else if (!exact && count > 0) {
          shares[j][i] = i == dynamics.source(j) ? rates[j] / count : 0;
        } else if (!exact && slope != 0) {
          shares[j][i] *= caused / slope;
        } else if (!exact && present > 0) {
          // A rate that rises in steps has no slope to share it out by.
          shares[j][i] = caused / present;
        }
      }
    }
    return new Linearisation(dynamics, shares);
  }

  private static double total(Dynamics dynamics, double[] perHead, double[] state) {
    return dynamics.infected.stream()
        .filter(i -> state[i] != 0)
        .mapToDouble(i -> perHead[i] * state[i])
        .sum();
  }

  private Linearisation(Dynamics dynamics, double[][] gradients) {
    List<Integer> infected = dynamics.infected;
    types = infected.stream().map(dynamics::name).toList();
    types.forEach(type -> events.add(new ArrayList<>()));
    for (int j = 0; j < gradients.length; j++) {
      Map<Integer, Double> change = new TreeMap<>();
      dynamics.changes.get(j).stream()
          .filter(part -> dynamics.isInfected[part.compartment()])
          .forEach(part -> change.put(infected.indexOf(part.compartment()), part.count()));
      boolean infects = dynamics.infections(j) > 0;
      double[] gradient = gradients[j];
      if (!change.isEmpty()
          && (dynamics.isNet(j)
              || (dynamics.transitions.get(j).reversible()
                  && infected.stream().anyMatch(i -> gradient[i] < 0)))) {
        net =
            Optional.of(
                "'"
                    + dynamics.transitions.get(j).name()
                    + "' has a net rate, which cannot be split into events; write its two directions as two transitions");
        netInfection = dynamics.infections(j) == 0 ? netInfection : net;
      }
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
    return new NextGeneration(types, f, v, netInfection);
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

  double totalRate(int type) {
    return events.get(type).stream().mapToDouble(Event::rate).sum();
  }

  void checkEvents() {
    if (net.isPresent()) {
      throw new UndefinedException(net.get());
    }
  }

  /** Whether the infected do the same things in both, at the same rates to nine digits. */
  boolean resembles(Linearisation other) {
    return resembles(other, 1e-9);
  }

  /** The same, to within a share of each type's total rate. */
  boolean resembles(Linearisation other, double tolerance) {
    for (int type = 0; type < types.size(); type++) {
      Map<Map<Integer, Double>, Double> gaps = new HashMap<>();
      events.get(type).forEach(event -> gaps.merge(event.change(), event.rate(), Double::sum));
      other
          .events
          .get(type)
          .forEach(event -> gaps.merge(event.change(), -event.rate(), Double::sum));
      if (gaps.values().stream().mapToDouble(Math::abs).sum()
          > tolerance * Math.abs(totalRate(type))) {
        return false;
      }
    }
    return true;
  }
}
