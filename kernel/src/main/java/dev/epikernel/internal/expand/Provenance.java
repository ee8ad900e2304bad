package dev.epikernel.internal.expand;

import dev.epikernel.internal.text.Origin;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * Where a model came from, and what its reader should be told of that.
 *
 * @param notes what was taken for granted in reading the tables
 * @param seriesStarts the first time of each series
 * @param seriesRules how many of the first interventions make up the series
 */
public record Provenance(
    List<String> files, List<String> notes, Map<String, Double> seriesStarts, int seriesRules)
    implements Serializable {
  /** The notes, and what would only take effect after a horizon. */
  public List<String> warnings(
      List<Intervention> interventions,
      ToDoubleFunction<Expression> value,
      double horizon,
      Origin origin) {
    List<String> warnings = new ArrayList<>(notes);
    String past = "past the horizon of " + origin.describe(horizon);
    new TreeMap<>(seriesStarts)
        .forEach(
            (name, start) -> {
              if (start > horizon) {
                warnings.add(
                    "the series '"
                        + name
                        + "' starts at "
                        + origin.describe(start)
                        + ", "
                        + past
                        + ", so its first value holds throughout; the time starts at "
                        + origin.describe(0));
              }
            });
    double[] late =
        interventions.stream()
            .skip(seriesRules)
            .map(Intervention::trigger)
            .filter(Intervention.At.class::isInstance)
            .mapToDouble(at -> value.applyAsDouble(at.expression()))
            .filter(time -> time > horizon)
            .sorted()
            .toArray();
    if (late.length > 0) {
      warnings.add(
          "'at "
              + origin.describe(late[0])
              + "' is "
              + past
              + " and never applies"
              + (late.length > 1 ? ", like " + (late.length - 1) + " more" : ""));
    }
    return List.copyOf(warnings);
  }
}
