package dev.epikernel;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The names of the columns of a table of results, as the command line and Spark write it. */
public enum ResultColumns {
  SUMMARY("time", "variable", "mean", "sd", "q05", "q25", "q50", "q75", "q95"),
  PATHS("replicate", "time"),
  OUTCOMES("replicate", "extinction_time", "peak", "peak_time", "infections");

  private final String own;

  ResultColumns(String... names) {
    own = String.join(" ", names);
  }

  /**
   * The columns between the sweep's and the variables; {@code date} follows {@code time} if the
   * model starts at a date.
   */
  public List<String> fixed(Model model) {
    return List.of(
        (model.startDate().isPresent() ? own.replaceFirst("\\btime\\b", "time date") : own)
            .split(" ", -1));
  }

  /**
   * All columns: the scenarios' names, the swept values, the {@link #fixed} ones, and the
   * variables. A name that is taken gains {@code _recorded} or {@code _swept}.
   */
  public List<String> of(Ensemble ensemble) {
    List<String> swept =
        Stream.concat(ensemble.sweep().labelNames().stream(), ensemble.sweep().names().stream())
            .toList();
    List<String> fixed = fixed(ensemble.model());
    List<String> variables = this == SUMMARY ? List.of() : ensemble.variables();
    Set<String> given =
        Stream.of(swept, fixed, variables).flatMap(List::stream).collect(Collectors.toSet());
    Set<String> taken = new HashSet<>(fixed);
    List<String> recorded = distinct(variables, "_recorded", taken, given);
    return Stream.of(distinct(swept, "_swept", taken, given), fixed, recorded)
        .flatMap(List::stream)
        .toList();
  }

  /**
   * Takes each name, with a suffix if it is already taken, and never at the cost of another that
   * was given.
   */
  private static List<String> distinct(
      List<String> names, String suffix, Set<String> taken, Set<String> given) {
    List<String> columns = new ArrayList<>();
    for (String name : names) {
      String column = name;
      while (taken.contains(column) || (!column.equals(name) && given.contains(column))) {
        column += suffix;
      }
      taken.add(column);
      columns.add(column);
    }
    return columns;
  }
}
