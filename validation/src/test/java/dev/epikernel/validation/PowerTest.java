package dev.epikernel.validation;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import dev.epikernel.Method;
import dev.epikernel.Model;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Faulty simulations that the checks must catch, at a stricter level than any run uses. */
class PowerTest {
  private static final double LEVEL = 1e-7;

  private static void assertCaught(
      Simulation faulty, Consumer<CheckRunner> checks, String name, Method method) {
    CheckRunner runner =
        new CheckRunner(
            "sir",
            "",
            Catalogue.load("sir"),
            1,
            request ->
                request.method() == method ? faulty.run(request) : Simulation.kernel(request));
    checks.accept(runner);
    List<Check> failed =
        runner.findings.stream()
            .map(finding -> Validation.judge(finding, LEVEL))
            .filter(check -> check.verdict() == Check.Verdict.FAILED)
            .toList();
    assertTrue(
        failed.stream()
            .anyMatch(check -> check.name().equals(name) && check.method().equals(method.label())),
        failed::toString);
  }

  @ParameterizedTest
  @CsvSource({"beta, 1.02, DIRECT", "gamma, 0.98, TAU_LEAP"})
  void rateTwoPercentOff(String parameter, double factor, Method method) {
    assertCaught(
        request ->
            Simulation.kernel(
                new Simulation.Request(
                    request.model().with(parameter, factor * request.model().parameter(parameter)),
                    request.method(),
                    request.step(),
                    request.replicates(),
                    request.seed(),
                    request.times(),
                    request.variables())),
        LargePopulationChecks::run,
        method == Method.DIRECT ? "mean against rk4" : "mean against mean-field",
        method);
  }

  @Test
  void rowRecordedOneEventLate() {
    assertCaught(
        request ->
            byHand(
                request,
                (model, state, random) -> {
                  double[] rates = model.rates(state);
                  double total = DoubleStream.of(rates).sum();
                  double point = random.nextDouble() * total;
                  for (int j = 0; j < rates.length && point >= 0; j++) {
                    point -= rates[j];
                    fire(model, j, point < 0 ? 1 : 0, state);
                  }
                  return random.nextExponential() / total;
                }),
        SmallPopulationChecks::run,
        "master equation",
        Method.DIRECT);
  }

  @Test
  void binomialReplacedByRoundedNormal() {
    assertCaught(
        request ->
            byHand(
                request,
                (model, state, random) -> {
                  double[] rates = model.rates(state);
                  double[] before = state.clone();
                  for (int j = 0; j < rates.length; j++) {
                    double n = before[model.transitions().get(j).sources().get(0).compartment()];
                    double p = n == 0 ? 0 : -Math.expm1(-request.step() * rates[j] / n);
                    fire(
                        model,
                        j,
                        Math.max(
                            0,
                            Math.min(
                                n,
                                Math.rint(
                                    n * p + random.nextGaussian() * Math.sqrt(n * p * (1 - p))))),
                        state);
                  }
                  return DoubleStream.of(rates).sum() > 0
                      ? request.step()
                      : Double.POSITIVE_INFINITY;
                }),
        InvasionChecks::run,
        "extinction probability",
        Method.TAU_LEAP);
  }

  @Test
  void twoReplicatesSharingAStream() {
    assertCaught(
        request -> {
          double[][][] values = Simulation.kernel(request);
          Stream.of(values)
              .flatMap(Stream::of)
              .forEach(replicates -> replicates[41] = replicates[17]);
          return values;
        },
        LargePopulationChecks::run,
        "replicates are distinct",
        Method.NEXT_REACTION);
  }

  private interface Move {
    /** Changes the state, and returns the time that took. */
    double make(Model model, double[] state, SplittableRandom random);
  }

  /** Moves until the clock has reached each row, so that a move across a row shows in it. */
  private static double[][][] byHand(Simulation.Request request, Move move) {
    Model model = request.model();
    List<String> names = ScaledModel.compartments(model);
    SplittableRandom random = new SplittableRandom(request.seed());
    double[][][] values =
        new double[request.times().size()][request.variables().size()][request.replicates()];
    for (int replicate = 0; replicate < request.replicates(); replicate++) {
      double[] state = model.initialState();
      double time = 0;
      for (int row = 0; row < values.length; row++) {
        while (time < request.times().get(row)) {
          time += move.make(model, state, random);
        }
        for (int i = 0; i < values[row].length; i++) {
          String variable = request.variables().get(i);
          values[row][i][replicate] =
              state[variable.equals(ScaledModel.INFECTED) ? 1 : names.indexOf(variable)];
        }
      }
    }
    return values;
  }

  private static void fire(Model model, int transition, double times, double[] state) {
    if (times > 0) {
      model
          .transitions()
          .get(transition)
          .changes()
          .forEach(change -> state[change.compartment()] += times * change.count());
    }
  }
}
