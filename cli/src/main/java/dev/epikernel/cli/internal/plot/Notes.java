package dev.epikernel.cli.internal.plot;

import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.format.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The words that all kinds of picture share. */
final class Notes {
  private Notes() {}

  /** The notes that come first, in a list to add to. */
  static List<String> of(Caption caption, Sweep sweep) {
    List<String> notes = new ArrayList<>();
    if (!caption.settings().isEmpty()) {
      notes.add("With " + String.join(", ", caption.settings()));
    }
    if (caption.differences()) {
      notes.add(
          "Differences from the first scenario, "
              + scenario(caption, sweep, 0)
              + "; the line at 0 is no difference");
    }
    return notes;
  }

  /** A set's name, or else its values; empty without a sweep. */
  static String scenario(Caption caption, Sweep sweep, long set) {
    return caption
        .scenarioNames()
        .map(names -> names.apply(set))
        .orElseGet(() -> values(sweep, set, sweep.names().size()));
  }

  /** A set's values of the first {@code count} swept names. */
  static String values(Sweep sweep, long set, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> sweep.names().get(i) + " = " + Numbers.rounded(sweep.value(set, i), 6))
        .collect(Collectors.joining(", "));
  }

  static String percent(double share) {
    return Numbers.rounded(Math.rint(1000 * share) / 10, 4) + "%";
  }
}
