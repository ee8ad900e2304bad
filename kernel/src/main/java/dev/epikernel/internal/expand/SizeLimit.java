package dev.epikernel.internal.expand;

import dev.epikernel.internal.text.Place;

/** Keeps an expanded model within what can be loaded in seconds. */
final class SizeLimit {
  /** What a statement weighs against the limit on terms. */
  static final int STATEMENT = 16;

  private static final int MOST_TERMS = 10_000_000;
  private static final int MOST_COMBINATIONS = 100_000_000;

  private long terms;
  private double foreseen;
  private double combinations;

  long terms() {
    return terms;
  }

  void keep(long more, Place place) {
    terms += more;
    check((double) terms, place);
  }

  /** Takes back the terms since an earlier count. */
  void dropTo(long earlier) {
    terms = earlier;
  }

  /** Counts terms that are certain to come, so that too many are refused before any is made. */
  void foresee(double more, Place place) {
    foreseen += more;
    check(foreseen, place);
  }

  void visit(double more, Place place) {
    combinations += more;
    if (combinations > MOST_COMBINATIONS) {
      throw place.error(
          "the strata make more than the limit of "
              + MOST_COMBINATIONS / 1_000_000
              + " million combinations");
    }
  }

  private static void check(double count, Place place) {
    if (count > MOST_TERMS) {
      throw place.error(
          "the strata expand to more than the limit of "
              + MOST_TERMS / 1_000_000
              + " million terms; a sum that many rates share can be a let");
    }
  }
}
