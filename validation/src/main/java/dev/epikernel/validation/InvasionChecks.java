package dev.epikernel.validation;

import dev.epikernel.Method;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.analysis.BranchingProcess;
import dev.epikernel.analysis.NextGeneration;
import dev.epikernel.analysis.UndefinedException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.MatrixUtils;

/** The start of an outbreak: R0, and whether and when an introduction dies out. */
final class InvasionChecks {
  private static final int INDEX_CASES = 256;
  private static final int LIFETIMES_FOLLOWED = 64;

  private InvasionChecks() {}

  static void run(CheckRunner runner) {
    Supplier<Invasion> naive =
        CheckRunner.once(() -> new Invasion(runner.model, Analysis.of(runner.model).naiveState()));
    for (Method method : CheckRunner.methods()) {
      runner.check("R0", method, () -> secondaryCases(runner, naive.get(), method));
    }
    Supplier<Invasion> settled =
        CheckRunner.once(
            () -> new Invasion(runner.model, Analysis.of(runner.model).diseaseFreeState()));
    for (Method method : CheckRunner.stochasticMethods()) {
      Supplier<Introductions> introductions =
          CheckRunner.once(() -> new Introductions(runner, settled.get(), method));
      runner.check("extinction probability", method, () -> introductions.get().share());
      runner.check("time to extinction", method, () -> introductions.get().times());
    }
  }

  /** Index cases act independently, so a replicate follows many, of the types that dominate. */
  private static Evidence secondaryCases(CheckRunner runner, Invasion invasion, Method method) {
    NextGeneration next = invasion.theory(method).nextGeneration();
    double[] cases =
        DoubleStream.of(Invasion.dominantVector(next.matrix(), next.reproductionNumber()))
            .map(
                share ->
                    Math.rint(
                        share
                            * (CheckRunner.leaps(method)
                                ? 100 * INDEX_CASES
                                : Math.max(
                                    Math.min(INDEX_CASES, 5000 / next.reproductionNumber()),
                                    next.types().size()))))
            .toArray();
    double total = DoubleStream.of(cases).sum();
    double expected =
        DoubleStream.of(MatrixUtils.createRealMatrix(next.matrix()).operate(cases)).sum() / total;
    int replicates =
        Math.max(
            100,
            (int)
                (runner.affordable(CheckRunner.leaps(method) ? 500 : 2000)
                    / Math.max(1, expected / 3)));
    if (method.isStochastic() && expected * total * replicates < 1000) {
      throw new UndefinedException("secondary infections are too rare to count");
    }
    double[] counts =
        runner
            .run(
                invasion.firstGeneration(cases),
                method,
                invasion.step(method),
                replicates,
                List.of(LIFETIMES_FOLLOWED * invasion.lifetime),
                List.of(Invasion.SECONDARY))[0][0];
    String subject =
        "secondary infections of each of "
            + (long) total
            + " index cases"
            + (CheckRunner.leaps(method)
                ? ", step " + Report.figure(invasion.step(method), 6)
                : "");
    return method.isStochastic()
        ? Hypotheses.mean(expected, DoubleStream.of(counts).map(count -> count / total).toArray())
            .about(subject)
        : Evidence.within(expected, counts[0] / total, 1e-6 * expected, subject);
  }

  /** Many introductions of one case, looked at after 1/8, 1/4, ... 64 lifetimes. */
  private static final class Introductions {
    private final String subject;
    private final int replicates;
    private final double[] expected;
    private final double[] ended;
    private final double ultimate;
    private final double horizon;

    Introductions(CheckRunner runner, Invasion invasion, Method method) {
      BranchingProcess theory = invasion.theory(method);
      Map<String, Double> chances = theory.extinctionPerIndividual();
      String type = Collections.min(chances.keySet(), Comparator.comparingDouble(chances::get));
      double step = invasion.step(method);
      // Where time scales are far apart, the theory cannot be followed for many lifetimes.
      double unit = Math.min(invasion.lifetime, 200 / invasion.pace);
      List<Double> times =
          DoubleStream.iterate(0.125, x -> x <= LIFETIMES_FOLLOWED, x -> 2 * x)
              .map(x -> Math.ceil(x * unit / step) * step)
              .distinct()
              .boxed()
              .toList();
      horizon = times.get(times.size() - 1);
      subject =
          "from one "
              + type
              + (CheckRunner.leaps(method) ? ", step " + Report.figure(step, 6) : "");
      // An outbreak is followed for longer, the less each case adds to its hold.
      double hold =
          chances.values().stream()
              .filter(q -> q < 1)
              .mapToDouble(q -> -Math.log(q))
              .min()
              .orElse(1);
      replicates =
          Math.max(
              hold < 0.01 ? 500 : 1000,
              (int)
                  (runner.affordable(CheckRunner.leaps(method) ? 10_000 : 30_000)
                      * Math.min(1, CheckRunner.leaps(method) ? 1 : 4 * hold)));
      ended =
          Stream.of(
                  runner.run(
                      invasion.outbreak(theory.types().indexOf(type), chances.values()),
                      method,
                      step,
                      replicates,
                      times,
                      List.of(ScaledModel.INFECTED)))
              .mapToDouble(
                  row -> (double) DoubleStream.of(row[0]).filter(count -> count == 0).count())
              .toArray();
      expected =
          times.stream()
              .mapToDouble(time -> theory.extinctionPerIndividualBy(time).get(type))
              .toArray();
      ultimate = chances.get(type);
    }

    Evidence share() {
      double byHorizon = expected[expected.length - 1];
      // Near the threshold some lines that will die out are still alive at the horizon.
      boolean complete = ultimate - byHorizon < 1e-6;
      return Hypotheses.share(
              complete ? ultimate : byHorizon, (long) ended[ended.length - 1], replicates)
          .about(subject + (complete ? "" : ", by t = " + Report.figure(horizon, 6)));
    }

    Evidence times() {
      return Hypotheses.distribution(increments(expected, 1), increments(ended, replicates));
    }

    private static double[] increments(double[] running, double whole) {
      return IntStream.rangeClosed(0, running.length)
          .mapToDouble(
              i -> (i < running.length ? running[i] : whole) - (i > 0 ? running[i - 1] : 0))
          .toArray();
    }
  }
}
