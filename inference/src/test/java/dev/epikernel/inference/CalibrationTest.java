package dev.epikernel.inference;

import static dev.epikernel.inference.Cases.*;
import static org.junit.jupiter.api.Assertions.*;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.Sweep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Simulation-based calibration (Talts et al. 2018): with parameters from the priors and data from
 * the model, the rank of the truth among a posterior's draws is uniform. Each check has a
 * false-alarm rate of 1e-6.
 */
class CalibrationTest {
  private static final boolean IS_LONG = Boolean.getBoolean("epikernel.long");
  private static final double FALSE_ALARM = 1e-6;

  private static final String MODEL =
      """
      compartment S = 57, I = 3, R
      parameter beta = 1, rho = 0.5
      prior beta ~ lognormal(0, 0.4)
      prior rho ~ beta(4, 4)
      infection: S -> I @ beta * S * I / 60
      I -> R @ 0.4 * I
      observe cases ~ negbin(rho * infection + 0.1, 10)
      """;

  @Test
  void deterministicPosteriorsCover() {
    calibrate(IS_LONG ? Method.ODE : Method.MEAN_FIELD, IS_LONG ? 1000 : 60);
  }

  @Test
  @EnabledIfSystemProperty(named = "epikernel.long", matches = "true")
  void particlePosteriorsCover() {
    calibrate(Method.TAU_LEAP, 200);
  }

  private static void calibrate(Method method, int sets) {
    Model model = Model.parse(MODEL);
    List<double[]> truths = new ArrayList<>();
    List<String> data = new ArrayList<>();
    Ensemble world =
        Ensemble.of(model)
            .method(method)
            .drawPriors()
            .replicates(sets)
            .seed(1)
            .times(2, 4, 6, 8)
            .record("beta", "rho", "cases");
    (method.isStepped() ? world.step(1) : world)
        .paths(
            path -> {
              truths.add(new double[] {path.last("beta"), path.last("rho")});
              data.add(
                  IntStream.range(0, path.rows())
                      .mapToObj(row -> " " + path.time(row) + "," + path.value(row, "cases"))
                      .collect(Collectors.joining("", "time,cases", "")));
            });
    int[][] quintiles = new int[2][5];
    int[] covered = new int[2];
    for (int set = 0; set < sets; set++) {
      Inference inference =
          Inference.of(model, read(model, data.get(set))).method(method).seed(set).iterations(1000);
      Posterior posterior = (method.isStepped() ? inference.step(1) : inference).posterior();
      Sweep draws = posterior.draws();
      for (int i = 0; i < 2; i++) {
        int parameter = i;
        double truth = truths.get(set)[i];
        long rank =
            LongStream.range(0, draws.size())
                .filter(row -> draws.value(row, parameter) < truth)
                .count();
        quintiles[i][(int) (5 * rank / (draws.size() + 1))]++;
        covered[i] +=
            posterior.marginals().get(i).lower() <= truth
                    && truth <= posterior.marginals().get(i).upper()
                ? 1
                : 0;
      }
    }
    BinomialDistribution covering = BinomialDistribution.of(sets, 0.95);
    for (int i = 0; i < 2; i++) {
      String found =
          method.label()
              + ": "
              + covered[i]
              + " of "
              + sets
              + " intervals cover; ranks by quintile "
              + Arrays.toString(quintiles[i]);
      System.out.println(found);
      double chiSquare =
          IntStream.of(quintiles[i])
              .mapToDouble(count -> Math.pow(count - sets / 5.0, 2) / (sets / 5.0))
              .sum();
      assertTrue(ChiSquaredDistribution.of(4).survivalProbability(chiSquare) > FALSE_ALARM, found);
      assertTrue(
          Math.min(
                  covering.cumulativeProbability(covered[i]),
                  covering.survivalProbability(covered[i] - 1))
              > FALSE_ALARM / 2,
          found);
    }
  }
}
