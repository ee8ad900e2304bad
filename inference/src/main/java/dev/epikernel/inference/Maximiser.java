package dev.epikernel.inference;

import java.util.List;
import java.util.NavigableMap;

/** Finds the maximum of a likelihood from several starts, and follows its profiles. */
sealed interface Maximiser permits ExactMaximiser, NoisyMaximiser {
  /** Half the 95% quantile of chi-square on one degree of freedom. */
  double DROP = 1.920729410347062;

  /**
   * A profile on the line. An end of its interval is infinite where it reaches the edge of the
   * support.
   */
  record Profile(double top, double lower, double upper, NavigableMap<Double, Optimum> points) {}

  Optimum fromStart(int number);

  /** Climbs on from a point that a profile has found. */
  Optimum refine(Optimum found);

  Profile profile(Optimum best, int unknown);

  /** The estimate, given the profiles. */
  Optimum settle(Optimum best, List<Profile> profiles);

  int starts();

  /** A gain over the maximum by which a profile shows that it was none. */
  double significantGain();
}
