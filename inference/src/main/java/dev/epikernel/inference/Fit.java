package dev.epikernel.inference;

import dev.epikernel.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A fit by maximum likelihood.
 *
 * @param model the model with the estimates set
 * @param notes what the user should know before trusting it
 */
public record Fit(double logLikelihood, List<Estimate> estimates, Model model, List<String> notes) {
  private static final int MOST_ROUNDS = 3;

  /**
   * One parameter. An end of its interval may be the edge of its prior's support, and so infinite.
   *
   * @param lower the lower end of the 95% profile interval
   * @param profile the highest log-likelihood at each value that was tried
   */
  public record Estimate(
      String name, double value, double lower, double upper, NavigableMap<Double, Double> profile) {
    /** Copies the profile. */
    public Estimate {
      profile = Collections.unmodifiableNavigableMap(new TreeMap<>(profile));
    }
  }

  /** Copies the lists. */
  public Fit {
    estimates = List.copyOf(estimates);
    notes = List.copyOf(notes);
  }

  static Fit of(Search search, Maximiser maximiser) {
    Workers workers = search.workers;
    int size = search.unknowns.size();
    workers.expect(maximiser.starts() + size);
    Optimum best =
        Optimum.best(workers.map(maximiser.starts(), counted(workers, maximiser::fromStart)));
    if (best.value == Double.NEGATIVE_INFINITY) {
      throw search.nowhere();
    }
    List<String> notes = new ArrayList<>();
    for (int round = 1; ; round++) {
      Optimum from = best;
      List<Maximiser.Profile> profiles =
          workers.map(size, counted(workers, unknown -> maximiser.profile(from, unknown)));
      Optimum highest =
          Optimum.best(
              profiles.stream().flatMap(profile -> profile.points().values().stream()).toList());
      boolean improved = highest.value > best.value + maximiser.significantGain();
      if (!improved || round == MOST_ROUNDS) {
        if (improved) {
          notes.add(
              "the search has not converged: its profiles keep finding higher points. Start it nearer, with other declared values");
        }
        Optimum top = maximiser.settle(best, profiles);
        List<Estimate> estimates =
            IntStream.range(0, size)
                .mapToObj(i -> estimate(search.unknowns, i, top, profiles.get(i), maximiser, notes))
                .toList();
        notes.addAll(search.notes());
        return new Fit(top.value, estimates, search.unknowns.at(top.point), notes);
      }
      best = maximiser.refine(highest);
      workers.expect(size);
    }
  }

  private static <T> IntFunction<T> counted(Workers workers, IntFunction<T> task) {
    return number -> {
      T result = task.apply(number);
      workers.advance();
      return result;
    };
  }

  private static Estimate estimate(
      Unknowns unknowns,
      int unknown,
      Optimum top,
      Maximiser.Profile profile,
      Maximiser maximiser,
      List<String> notes) {
    Support support = unknowns.supports.get(unknown);
    String name = unknowns.names.get(unknown);
    double lower =
        Double.isFinite(profile.lower()) ? support.value(profile.lower()) : support.edge(-1);
    double upper =
        Double.isFinite(profile.upper()) ? support.value(profile.upper()) : support.edge(1);
    boolean open = Double.isInfinite(profile.lower()) || Double.isInfinite(profile.upper());
    Optimum atEdge =
        (Double.isInfinite(profile.upper())
                ? profile.points().lastEntry()
                : profile.points().firstEntry())
            .getValue();
    if (Double.isInfinite(profile.lower()) && Double.isInfinite(profile.upper())) {
      notes.add(
          "the data cannot determine '" + name + "': its interval reaches both edges of its prior");
    } else if (open && atEdge.value > top.value - maximiser.significantGain() / 10) {
      notes.add(
          "the likelihood is highest with '"
              + name
              + "' on the edge of its prior, so the prior and not the data bounds it there");
    } else if (open) {
      notes.add(
          "the interval of '"
              + name
              + "' reaches the edge of its prior: the data do not bound it on that side");
    }
    NavigableMap<Double, Double> heights = new TreeMap<>();
    profile
        .points()
        .forEach(
            (position, optimum) ->
                heights.merge(support.value(position), optimum.value, Math::max));
    return new Estimate(name, support.value(top.point[unknown]), lower, upper, heights);
  }
}
