package dev.epikernel.cli.internal.command;

import static dev.epikernel.cli.internal.command.TheoryReport.entry;
import static dev.epikernel.cli.internal.command.TheoryReport.figure;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.analysis.BranchingProcess;
import dev.epikernel.analysis.InfectiousPeriod;
import dev.epikernel.analysis.MasterEquation;
import dev.epikernel.analysis.StateDistribution;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.cli.internal.format.Numbers;
import dev.epikernel.cli.internal.format.ReportValue;
import dev.epikernel.cli.internal.format.ReportValue.Entry;
import dev.epikernel.cli.internal.format.ReportValue.Numeric;
import dev.epikernel.cli.internal.format.ReportValue.Section;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.cli.internal.option.ModelOptions;
import dev.epikernel.cli.internal.option.OptionValues;
import dev.epikernel.model.Declaration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code epikernel analyze}. */
@Command(
    name = "analyze",
    description = "Derive R0, extinction probabilities, equilibria and sensitivities.",
    abbreviateSynopsis = true,
    footer = {
      "  epikernel analyze seiqr-vaccination --threshold xi",
      "  epikernel analyze seir-measles --exact --json"
    })
public final class AnalyzeCommand implements Runnable {
  private final StandardStreams streams;

  @Parameters(paramLabel = "MODEL", description = ModelOptions.MODEL)
  private String name;

  @Mixin private ModelOptions modelOptions;

  @Option(
      names = "--threshold",
      paramLabel = "PARAMETER",
      description = "Find the value at which R0 = 1. Repeatable.")
  private List<String> thresholds = new ArrayList<>();

  @Option(
      names = "--exact",
      description = "Solve the master equation, for at most a million states.")
  private boolean exact;

  @Option(
      names = "--at",
      paramLabel = "T",
      converter = OptionValues.NumberConverter.class,
      description = "Add the chance of extinction by T, and with --exact the distribution at T.")
  private Optional<Double> time = Optional.empty();

  @Option(
      names = "--step",
      paramLabel = "H",
      converter = OptionValues.NumberConverter.class,
      description =
          "Add the chain binomial with this step; with --exact and --at, use the dtmc chain.")
  private Optional<Double> step = Optional.empty();

  @Option(
      names = "--period",
      paramLabel = "P|SHAPE:MEAN",
      description =
          "P: add R0 and the growth rate of a model that repeats every P. SHAPE:MEAN: add results for a gamma infectious period; the shape may be 'fixed'.")
  private Optional<String> period = Optional.empty();

  @Option(names = "--json", description = "Write JSON, with null for what does not exist.")
  private boolean json;

  public AnalyzeCommand(StandardStreams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Model model = modelOptions.load(name);
    Analysis analysis = Analysis.of(model);
    thresholds.forEach(
        parameter -> OptionValues.from("--threshold", () -> model.parameterIndex(parameter)));
    if (time.filter(value -> !(value >= 0 && Double.isFinite(value))).isPresent()) {
      throw new ModelException("--at must be a finite number, 0 or more");
    }
    Optional<MasterEquation> master = exact ? Optional.of(masterEquation(model)) : Optional.empty();
    if (step.filter(value -> !(value > 0 && Double.isFinite(value))).isPresent()) {
      throw new ModelException("--step: the step must be a finite number above 0");
    }
    Optional<InfectiousPeriod> infectious =
        period.filter(text -> text.contains(":")).map(AnalyzeCommand::parsePeriod);
    Optional<Double> cycle =
        period.filter(text -> !text.contains(":")).map(AnalyzeCommand::parseCycle);
    try (ReportWriter report = new ReportWriter(streams, json)) {
      report.add("r0", "R0", () -> new Numeric(analysis.r0()));
      report.add(
          "r_effective",
          "R at the initial state",
          () -> new Numeric(analysis.effectiveReproductionNumber()));
      report.add("growth_rate", "Growth rate", () -> new Numeric(analysis.growthRate()));
      report.add(
          "initial_growth_rate",
          "Initial growth rate",
          () -> new Numeric(analysis.initialGrowthRate()));
      report.add("doubling_time", "Doubling time", () -> new Numeric(analysis.doublingTime()));
      cycle.ifPresent(
          length ->
              report.add(
                  "periodic",
                  "Periodic",
                  () -> TheoryReport.periodic(() -> analysis.periodic(length))));
      report.add(
          "notes",
          "Notes",
          () ->
              ReportValue.row(
                  Stream.concat(
                          Stream.concat(
                              analysis.notes().stream(),
                              TheoryReport.periodNote(model, cycle.isPresent()).stream()),
                          Stream.of(
                              "the search for equilibria is numerical: it can miss ones that are close together or far away, leaves out those at which a rate has no derivative, and does not look for cycles"))
                      .toList(),
                  ReportValue.Text::new));
      report.add(
          "next_generation",
          "Next generation",
          () -> TheoryReport.nextGeneration(analysis.nextGeneration()));
      report.add(
          "offspring_radius",
          "Offspring radius m",
          () -> new Numeric(analysis.branching().offspringRadius()));
      report.add(
          "extinction",
          "Extinction probability",
          () ->
              extinction(
                  analysis::branching,
                  analysis::extinctionFromInitialState,
                  analysis::extinctionFromInitialStateBy));
      step.ifPresent(
          h -> report.add("chain_binomial", "Chain binomial", () -> chainBinomial(analysis, h)));
      infectious.ifPresent(
          given ->
              report.add(
                  "infectious_period",
                  "With that period",
                  () -> TheoryReport.period(analysis.withInfectiousPeriod(given))));
      if (!thresholds.isEmpty()) {
        report.add(
            "threshold",
            "R0 = 1 at",
            () ->
                new Section(
                    thresholds.stream()
                        .map(
                            parameter ->
                                figure(parameter, parameter, () -> analysis.threshold(parameter)))
                        .toList()));
      }
      report.add(
          "sensitivity", "Sensitivity of R0", () -> ReportValue.named(analysis.sensitivity()));
      report.add(
          "equilibria",
          "Equilibria",
          () ->
              ReportValue.row(
                  analysis.equilibria(),
                  equilibrium -> TheoryReport.equilibrium(equilibrium, model)));
      master.ifPresent(
          equation -> report.add("exact", "Master equation", () -> exact(equation, model)));
      report.finish();
    }
  }

  private ReportValue chainBinomial(Analysis analysis, double h) {
    Supplier<BranchingProcess> fromStart =
        () -> {
          if (analysis.startDiffers()) {
            throw new UndefinedException(
                "the population changes even without infection, which is followed in continuous time only");
          }
          return analysis.chainBinomial(h);
        };
    return new Section(
        List.of(
            figure(
                "r0", "R0", () -> analysis.chainBinomial(h).nextGeneration().reproductionNumber()),
            entry(
                "extinction",
                "extinction probability",
                () ->
                    extinction(
                        () -> analysis.chainBinomial(h),
                        () -> fromStart.get().extinction(),
                        t -> fromStart.get().extinctionBy(t)))));
  }

  private static MasterEquation masterEquation(Model model) {
    try {
      return MasterEquation.of(model);
    } catch (UndefinedException e) {
      throw new ModelException("--exact: " + e.getMessage());
    }
  }

  private static double parseCycle(String text) {
    String fault =
        "--period "
            + text
            + ": expected a positive number such as 365, or two such as 4:7, or fixed:7";
    double length;
    try {
      length = OptionValues.number(text);
    } catch (IllegalArgumentException e) {
      throw new ModelException(fault);
    }
    if (!(length > 0 && Double.isFinite(length))) {
      throw new ModelException(fault);
    }
    return length;
  }

  private static InfectiousPeriod parsePeriod(String text) {
    String[] parts = text.split(":", -1);
    try {
      double mean = OptionValues.number(parts.length == 2 ? parts[1] : "");
      return parts[0].equals("fixed")
          ? InfectiousPeriod.fixed(mean)
          : InfectiousPeriod.gamma(OptionValues.number(parts[0]), mean);
    } catch (IllegalArgumentException e) {
      throw new ModelException(
          "--period " + text + ": expected two positive numbers such as 4:7, or fixed:7");
    }
  }

  private ReportValue extinction(
      Supplier<BranchingProcess> process, DoubleSupplier fromStart, DoubleUnaryOperator byTime) {
    List<Entry> entries =
        new ArrayList<>(
            List.of(
                entry(
                    "per_individual",
                    "from one individual",
                    () -> ReportValue.named(process.get().extinctionPerIndividual())),
                figure("from_initial_state", "from the initial state", fromStart)));
    if (entries.stream().allMatch(entry -> entry.value() instanceof ReportValue.Absent)) {
      return entries.get(0).value();
    }
    time.ifPresent(
        t ->
            entries.add(
                figure(
                    "by_time", "by t = " + Numbers.rounded(t, 6), () -> byTime.applyAsDouble(t))));
    return new Section(entries);
  }

  private ReportValue exact(MasterEquation equation, Model model) {
    List<Entry> entries =
        new ArrayList<>(
            List.of(
                figure("states", "states", equation::states),
                figure("highest_total_rate", "highest total rate", equation::highestTotalRate),
                figure(
                    "mean_extinction_time",
                    "mean time to extinction",
                    equation::meanExtinctionTime),
                entry(
                    "final_size",
                    "P(0, 1, ... new infections)",
                    () -> ReportValue.row(equation.finalSize()))));
    time.ifPresent(
        t ->
            entries.add(
                entry(
                    "at_time",
                    "at t = " + Numbers.rounded(t, 6),
                    () -> {
                      StateDistribution distribution =
                          step.map(h -> equation.chainAt(t, h)).orElseGet(() -> equation.at(t));
                      List<String> names =
                          model.compartments().stream().map(Declaration::name).toList();
                      return new Section(
                          List.of(
                              figure(
                                  "extinct",
                                  "P(nobody infected)",
                                  () ->
                                      model.infected().isEmpty()
                                          ? Double.NaN
                                          : distribution.extinct()),
                              new Entry(
                                  "mean",
                                  "mean",
                                  new Section(
                                      names.stream()
                                          .map(
                                              each ->
                                                  figure(each, each, () -> distribution.mean(each)))
                                          .toList())),
                              new Entry(
                                  "distribution",
                                  "P(0, 1, ...)",
                                  new Section(
                                      names.stream()
                                          .map(
                                              each ->
                                                  entry(
                                                      each,
                                                      each,
                                                      () ->
                                                          ReportValue.row(
                                                              distribution.marginal(each))))
                                          .toList()))));
                    })));
    return new Section(entries);
  }
}
