package dev.epikernel.analysis;

import java.util.Collections;

/** Figures that theory ties together. Where they disagree, none of them is given. */
final class CrossChecks {
  private static final double MARGIN = 1e-6;

  private CrossChecks() {}

  /** R0 - 1 has the sign of the growth rate (van den Driessche and Watmough, theorem 2). */
  static void threshold(double r0, NextGeneration next) {
    if ((r0 - 1) * sign(next) < -MARGIN || r0 < 0) {
      throw contradiction("R0 comes out as " + r0 + " and the growth rate as " + next.growthRate());
    }
  }

  /** Extinction is certain just when the infection does not grow. */
  static void extinction(BranchingProcess process) {
    double least = Collections.min(process.extinctionPerIndividual().values());
    int sign = sign(process.nextGeneration());
    if (sign > 0 ? least == 1 : sign < 0 && least < 1 - MARGIN) {
      throw contradiction(
          "extinction comes out as "
              + least
              + " and the growth rate as "
              + process.nextGeneration().growthRate());
    }
  }

  /** A disease-free state at which the infection grows is unstable. */
  static void stability(Equilibrium diseaseFree, NextGeneration next) {
    if (diseaseFree.stable() && sign(next) > 0) {
      throw contradiction(
          "the disease-free state comes out as stable and the growth rate there as "
              + next.growthRate());
    }
  }

  /** The theory of a few infected must not write off initial infected who do multiply. */
  static void initialInfected(double whenFew, double asGiven) {
    if (whenFew < 1 - MARGIN && asGiven > 1 + MARGIN) {
      throw contradiction(
          "a few infected would each infect "
              + whenFew
              + " but the initial ones each infect "
              + asGiven
              + ", so they do not act independently");
    }
  }

  /** The limit of few infected must not write off an infection that one whole individual starts. */
  static void oneIndividual(Linearisation few, Linearisation one) {
    if (few.resembles(one, 0.1)
        || sign(few.nextGeneration()) >= 0
        || sign(one.nextGeneration()) <= 0) {
      return;
    }
    double whenFew = few.nextGeneration().reproductionNumber();
    double whenOne = one.nextGeneration().reproductionNumber();
    // A saturating rate may tip the balance by a little, and R0 is then still the limit's.
    if (whenOne > 2 * whenFew) {
      throw contradiction(
          "the rates' derivatives give a reproduction number of "
              + whenFew
              + " but their values at one infected give "
              + whenOne);
    }
  }

  private static int sign(NextGeneration next) {
    double growth = next.growthRate();
    return Math.abs(growth) <= MARGIN * next.pace() ? 0 : growth > 0 ? 1 : -1;
  }

  private static UndefinedException contradiction(String figures) {
    return new UndefinedException("the figures contradict each other: " + figures);
  }
}
