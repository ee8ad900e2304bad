package dev.epikernel.internal.text;

import java.util.Collection;
import java.util.Locale;

/** Finds the name that a misspelt one was probably meant to be. */
public final class Spelling {
  private static final int LONGEST_COMPARED = 64;

  private Spelling() {}

  /** A clause to end a message with, naming the nearest known name; empty if none is known. */
  public static String suggestion(String name, Collection<String> known) {
    String best = null;
    int least = Integer.MAX_VALUE;
    for (String candidate : known) {
      // A difference of case counts for less than any other.
      int distance =
          2 * distance(fold(name), fold(candidate)) + distance(clip(name), clip(candidate));
      if (distance < least) {
        least = distance;
        best = candidate;
      }
    }
    if (best == null) {
      return "";
    }
    return least <= 3 * Math.max(1, name.length() / 2)
        ? "; did you mean '" + best + "'?"
        : "; the nearest known name is '" + best + "'";
  }

  private static String clip(String name) {
    return name.substring(0, Math.min(name.length(), LONGEST_COMPARED));
  }

  private static String fold(String name) {
    return clip(name).toLowerCase(Locale.ROOT);
  }

  /** Edits needed to turn one into the other, a swap of neighbours being one edit. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
