package dev.epikernel.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The generating functions of a multitype branching process: an individual is replaced by one of
 * several broods, and may have Poisson numbers of others besides. They are written in the chances
 * of survival s = 1 - q, which keep their digits near the threshold.
 */
final class Offspring {
  /** Individuals by type, with the brood's probability or its Poisson mean. */
  record Brood(double weight, Map<Integer, Double> members) {
    double survival(double[] s) {
      return -Math.expm1(
          members.entrySet().stream()
              .mapToDouble(member -> member.getValue() * Math.log1p(-s[member.getKey()]))
              .sum());
    }

    /** Adds the derivatives of weight × survival, times a factor. */
    void addSlope(double[] s, double factor, double[] row) {
      members.forEach(
          (type, count) -> {
            double slope = factor * weight * count;
            for (Map.Entry<Integer, Double> member : members.entrySet()) {
              slope *=
                  Math.pow(
                      1 - s[member.getKey()],
                      member.getValue() - (member.getKey().equals(type) ? 1 : 0));
            }
            row[type] += slope;
          });
    }
  }

  private final List<List<Brood>> alternatives = new ArrayList<>();
  private final List<List<Brood>> extras = new ArrayList<>();

  /** One event a generation if {@code step} is NaN, and otherwise one leap a generation. */
  Offspring(Linearisation linear, double step) {
    linear.checkEvents();
    for (int type = 0; type < linear.types.size(); type++) {
      List<Brood> own = new ArrayList<>();
      List<Brood> besides = new ArrayList<>();
      double total = linear.totalRate(type);
      for (Linearisation.Event event : linear.events.get(type)) {
        Map<Integer, Double> members = new TreeMap<>(event.change());
        boolean replaces = Double.isNaN(step) || Linearisation.leaves(type, event);
        members.merge(type, replaces ? 1.0 : 0.0, Double::sum);
        members.values().removeIf(count -> count == 0);
        if (event.rate() < 0
            || members.values().stream()
                .anyMatch(count -> count < 0 || count != Math.rint(count))) {
          throw new UndefinedException(
              "the infected in "
                  + linear.types.get(type)
                  + " do not act independently, so they form no branching process");
        }
        (replaces ? own : besides)
            .add(
                new Brood(
                    Double.isNaN(step) ? event.rate() / total : linear.perLeap(type, event, step),
                    members));
      }
      own.add(
          new Brood(
              Double.isNaN(step)
                  ? (own.isEmpty() ? 1 : 0)
                  : Math.exp(-linear.exitRate(type) * step),
              Map.of(type, 1.0)));
      alternatives.add(own);
      extras.add(besides);
    }
  }

  /** The chances that a line survives one generation more than with {@code s}. */
  double[] next(double[] s) {
    return IntStream.range(0, s.length)
        .mapToDouble(
            type -> {
              double own = sum(alternatives.get(type), s);
              return Math.min(1, own - (1 - own) * Math.expm1(-sum(extras.get(type), s)));
            })
        .toArray();
  }

  /** The derivatives of {@link #next}; at s = 0, the mean matrix. */
  double[][] slopes(double[] s) {
    double[][] slopes = new double[s.length][s.length];
    for (int type = 0; type < s.length; type++) {
      double noExtra = Math.exp(-sum(extras.get(type), s));
      double ownDies = 1 - sum(alternatives.get(type), s);
      for (Brood brood : alternatives.get(type)) {
        brood.addSlope(s, noExtra, slopes[type]);
      }
      for (Brood brood : extras.get(type)) {
        brood.addSlope(s, noExtra * ownDies, slopes[type]);
      }
    }
    return slopes;
  }

  /** The greatest fixed point. From s = 1 Newton's method descends to it, even at the threshold. */
  double[] survival() {
    double[] s = certain();
    for (int round = 0; round < 200; round++) {
      double[] image = next(s);
      double[][] system = slopes(s);
      // The nudge keeps a type that never leaves from making the system singular.
      IntStream.range(0, s.length).forEach(i -> system[i][i] -= 1 + 0x1p-52);
      double[] residual = IntStream.range(0, s.length).mapToDouble(i -> image[i] - s[i]).toArray();
      double[] fall =
          Matrices.solve(system, residual)
              .orElseGet(() -> DoubleStream.of(residual).map(x -> -x).toArray());
      Arrays.setAll(s, i -> Math.max(0, Math.min(s[i], s[i] - fall[i])));
      if (DoubleStream.of(fall).allMatch(x -> x < 1e-17)) {
        break;
      }
    }
    return DoubleStream.of(s).map(x -> x < 1e-14 ? 0 : x).toArray();
  }

  double[] certain() {
    return DoubleStream.generate(() -> 1).limit(alternatives.size()).toArray();
  }

  private static double sum(List<Brood> broods, double[] s) {
    return broods.stream().mapToDouble(brood -> brood.weight() * brood.survival(s)).sum();
  }
}
