package dev.epikernel.validation;

import dev.epikernel.Catalogue;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.analysis.Analysis;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Checks every method against the theory of a model, on all cores. Immutable.
 *
 * <pre>{@code
 * Report report = Validation.of("mine", Model.read(path)).run(1);
 * assertTrue(report.passed(), report::markdown);
 * }</pre>
 */
public final class Validation {
  /** The most probability with which a run fails although every simulation is right. */
  public static final double FALSE_ALARM_RATE = 0.001;

  private final Map<String, Model> models;
  private final Simulation simulation;

  Validation(Map<String, Model> models, Simulation simulation) {
    this.models = models;
    this.simulation = simulation;
  }

  /**
   * The validation of one model. Under a catalogue name, that entry's closed forms are checked too.
   */
  public static Validation of(String name, Model model) {
    return new Validation(Map.of(name, model), Simulation::kernel);
  }

  /** The validation of the whole catalogue. */
  public static Validation catalogue() {
    Map<String, Model> models = new LinkedHashMap<>();
    Catalogue.names().forEach(name -> models.put(name, Catalogue.load(name)));
    return new Validation(models, Simulation::kernel);
  }

  /**
   * Runs all checks. A seed always gives the same report.
   *
   * @throws ModelException if a model is too large to analyse, or invalid at its initial state
   */
  public Report run(long seed) {
    List<Callable<CheckRunner>> work = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    models.forEach(
        (name, given) -> {
          List<String> infected = Analysis.of(given).infected();
          Model model =
              infected.size() > given.infected().size() ? given.withInfected(infected) : given;
          List<Setting> settings = Setting.of(model);
          Analysis.of(model)
              .assumption()
              .ifPresent(
                  note ->
                      notes.add(
                          name
                              + ": "
                              + note
                              + ". Only the exact methods are compared on the model as it changes."));
          settings.forEach(
              setting ->
                  work.add(
                      () ->
                          simulate(
                              new CheckRunner(
                                  name,
                                  setting.label(),
                                  setting.model().frozen(),
                                  seed,
                                  simulation),
                              setting.model())));
          work.add(
              () -> {
                CheckRunner runner = new CheckRunner(name, "other values", model, seed, simulation);
                if (settings.size() == 1) {
                  runner.check(
                      "the other side of R0 = 1",
                      "all",
                      () ->
                          new Evidence.Inapplicable(
                              "there is no R0, or no parameter takes it there"));
                }
                ClosedForms.run(runner, name);
                return runner;
              });
        });
    List<CheckRunner.Finding> findings =
        inParallel(work).stream().flatMap(runner -> runner.findings.stream()).toList();
    // Bonferroni's bound, with half the rate kept back for the approximations in the tests.
    double level =
        FALSE_ALARM_RATE
            / 2
            / Math.max(
                100,
                findings.stream()
                    .filter(finding -> finding.evidence() instanceof Evidence.Sampled)
                    .count());
    return new Report(
        seed, findings.stream().map(finding -> judge(finding, level)).toList(), notes);
  }

  private static CheckRunner simulate(CheckRunner runner, Model whole) {
    InvasionChecks.run(runner);
    SmallPopulationChecks.run(runner);
    LargePopulationChecks.run(runner);
    ExactMethodChecks.run(runner, whole);
    DifferentialChecks.run(runner);
    return runner;
  }

  private static List<CheckRunner> inParallel(List<Callable<CheckRunner>> work) {
    ExecutorService threads =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      List<CheckRunner> trials = new ArrayList<>();
      for (Future<CheckRunner> runner : threads.invokeAll(work)) {
        trials.add(runner.get());
      }
      return trials;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the validation was interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) e.getCause();
    } finally {
      threads.shutdownNow();
    }
  }

  static Check judge(CheckRunner.Finding finding, double level) {
    if (finding.evidence() instanceof Evidence.Sampled sampled) {
      return check(
          finding,
          sampled.expected(),
          sampled.observed(),
          sampled.standardError(),
          sampled.p() >= level,
          sampled.detail() + "; p = " + Report.figure(sampled.p(), 2));
    }
    if (finding.evidence() instanceof Evidence.Computed computed) {
      return check(
          finding,
          computed.expected(),
          computed.observed(),
          0,
          computed.agrees(),
          computed.detail());
    }
    return new Check(
        finding.model(),
        finding.setting(),
        finding.name(),
        finding.method(),
        Double.NaN,
        Double.NaN,
        Double.NaN,
        Check.Verdict.NOT_APPLICABLE,
        ((Evidence.Inapplicable) finding.evidence()).reason());
  }

  private static Check check(
      CheckRunner.Finding finding,
      double expected,
      double observed,
      double error,
      boolean passed,
      String detail) {
    return new Check(
        finding.model(),
        finding.setting(),
        finding.name(),
        finding.method(),
        expected,
        observed,
        error,
        passed ? Check.Verdict.PASSED : Check.Verdict.FAILED,
        detail);
  }
}
