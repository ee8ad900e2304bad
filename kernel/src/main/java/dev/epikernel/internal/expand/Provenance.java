package dev.epikernel.internal.expand;

import dev.epikernel.internal.text.Origin;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    late(interventions, value, horizon, origin).ifPresent(warnings::add);
    return List.copyOf(warnings);
  }

  /** A warning if some interventions would first apply after a horizon. */
  public Optional<String> late(
      List<Intervention> interventions,
      ToDoubleFunction<Expression> value,
      double horizon,
      Origin origin) {
    List<Intervention.Trigger> late =
        interventions.stream()
            .skip(seriesRules)
            .map(Intervention::trigger)
            .filter(
                own ->
                    (own instanceof Intervention.At || own instanceof Intervention.Every)
                        && value.applyAsDouble(own.expression()) > horizon)
            .sorted(Comparator.comparingDouble(own -> value.applyAsDouble(own.expression())))
            .toList();
    return late.stream()
        .findFirst()
        .map(
            first ->
                (first instanceof Intervention.At ? "'at " : "'every ... from ")
                    + origin.describe(value.applyAsDouble(first.expression()))
                    + "' is past the horizon of "
                    + origin.describe(horizon)
                    + " and never applies"
                    + (late.size() > 1 ? ", like " + (late.size() - 1) + " more" : ""));
  }
}
