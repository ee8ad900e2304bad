package dev.epikernel.validation;

import dev.epikernel.Model;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.analysis.UndefinedException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealVector;

/** Parameter values at which a model is checked. */
record Setting(String label, Model model) {
  private static final int MOST_TRIED = 12;

  /** The model's own values and, where a parameter can take it there, the other side of R0 = 1. */
  static List<Setting> of(Model model) {
    Analysis analysis = Analysis.of(model);
    try {
      double r0 = analysis.r0();
      Stream<Setting> own = Stream.of(new Setting("as given, R0 = " + Report.figure(r0, 4), model));
      // A parameter that leaves the population as it is makes the plainer comparison.
      Stream<Setting> other =
          r0 == 0
              ? Stream.empty()
              : analysis.sensitivity().entrySet().stream()
                  .filter(index -> Math.abs(index.getValue()) > 0.05)
                  .limit(MOST_TRIED)
                  .sorted(
                      Comparator.<Map.Entry<String, Double>, Boolean>comparing(
                              index -> changesPopulation(model, index.getKey()))
                          .thenComparing(index -> index.getValue() < 0))
                  .flatMap(
                      index ->
                          moved(model, index.getKey(), index.getValue(), r0 > 1 ? 0.5 : 2).stream())
                  .limit(1);
      return Stream.concat(own, other).toList();
    } catch (UndefinedException e) {
      return List.of(new Setting("as given", model));
    }
  }

  private static boolean changesPopulation(Model model, String parameter) {
    RealVector own = new ArrayRealVector(Analysis.of(model).naiveState());
    double[] other =
        Analysis.of(model.with(parameter, 1.0001 * model.parameter(parameter))).naiveState();
    return own.getL1Distance(new ArrayRealVector(other)) > 1e-8 * own.getL1Norm();
  }

  /** Moves a parameter until R0 is near a target. */
  private static Optional<Setting> moved(
      Model model, String parameter, double sensitivity, double target) {
    try {
      Model moved = model;
      for (int round = 0; round < 20; round++) {
        double r0 = Analysis.of(moved).r0();
        if (Math.abs(Math.log(r0 / target)) < 0.1) {
          return Optional.of(
              new Setting(
                  parameter
                      + " = "
                      + Report.figure(moved.parameter(parameter), 3)
                      + ", R0 = "
                      + Report.figure(r0, 4),
                  moved));
        }
        double value = moved.parameter(parameter) * Math.pow(target / r0, 1 / sensitivity);
        moved = moved.with(parameter, Double.parseDouble(Report.figure(value, 3)));
      }
      return Optional.empty();
    } catch (UndefinedException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }
}
