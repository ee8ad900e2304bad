package dev.epikernel.cli;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.analysis.BranchingProcess;
import dev.epikernel.analysis.CrumpModeJagers;
import dev.epikernel.analysis.Equilibrium;
import dev.epikernel.analysis.InfectiousPeriod;
import dev.epikernel.analysis.MasterEquation;
import dev.epikernel.analysis.NextGeneration;
import dev.epikernel.analysis.StateDistribution;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.cli.Findings.Entry;
import dev.epikernel.cli.Findings.Figure;
import dev.epikernel.cli.Findings.Section;
import dev.epikernel.model.Declaration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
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
final class AnalyzeCommand implements Runnable {
  private final Streams streams;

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
      converter = OptionValues.Real.class,
      description = "Add the chance of extinction by T, and with --exact the distribution at T.")
  private Optional<Double> time = Optional.empty();

  @Option(
      names = "--step",
      paramLabel = "H",
      converter = OptionValues.Real.class,
      description =
          "Add the chain binomial with this step; with --exact and --at, use the dtmc chain.")
  private Optional<Double> step = Optional.empty();

  @Option(
      names = "--period",
      paramLabel = "SHAPE:MEAN",
      description = "Add results for a gamma infectious period; the shape may be 'fixed'.")
  private Optional<String> period = Optional.empty();

  @Option(names = "--json", description = "Write JSON, with null for what does not exist.")
  private boolean json;

  AnalyzeCommand(Streams streams) {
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
    List<Entry> entries =
        new ArrayList<>(
            List.of(
                figure("r0", "R0", analysis::r0),
                figure(
                    "r_effective", "R at the initial state", analysis::effectiveReproductionNumber),
                figure("growth_rate", "Growth rate", analysis::growthRate),
                figure("doubling_time", "Doubling time", analysis::doublingTime),
                entry(
                    "next_generation",
                    "Next generation",
                    () -> nextGeneration(analysis.nextGeneration())),
                figure(
                    "offspring_radius",
                    "Offspring radius m",
                    () -> analysis.branching().offspringRadius()),
                entry(
                    "extinction",
                    "Extinction probability",
                    () -> extinction(analysis.branching()))));
    step.ifPresent(
        h ->
            entries.add(
                entry(
                    "chain_binomial",
                    "Chain binomial",
                    () ->
                        new Section(
                            List.of(
                                figure(
                                    "r0",
                                    "R0",
                                    () ->
                                        analysis
                                            .chainBinomial(h)
                                            .nextGeneration()
                                            .reproductionNumber()),
                                entry(
                                    "extinction",
                                    "extinction probability",
                                    () -> extinction(analysis.chainBinomial(h))))))));
    period.ifPresent(
        text ->
            entries.add(
                entry(
                    "infectious_period",
                    "With that period",
                    () -> period(analysis.withInfectiousPeriod(parsePeriod(text))))));
    entries.add(
        entry(
            "equilibria",
            "Equilibria",
            () ->
                Findings.row(
                    analysis.equilibria(), equilibrium -> equilibrium(equilibrium, model))));
    entries.add(
        entry("sensitivity", "Sensitivity of R0", () -> Findings.named(analysis.sensitivity())));
    if (!thresholds.isEmpty()) {
      entries.add(
          new Entry(
              "threshold",
              "R0 = 1 at",
              new Section(
                  thresholds.stream()
                      .map(
                          parameter ->
                              figure(parameter, parameter, () -> analysis.threshold(parameter)))
                      .toList())));
    }
    master.ifPresent(
        equation -> entries.add(new Entry("exact", "Master equation", exact(equation, model))));
    entries.add(
        new Entry(
            "notes",
            "Notes",
            Findings.row(
                Stream.concat(
                        analysis.assumption().stream(),
                        Stream.of(
                            "the search for equilibria is numerical: it can miss ones that are close together or far away, and does not look for cycles"))
                    .toList(),
                Findings.Words::new)));
    streams.print(
        json ? new Section(entries).json() : new Section(entries).text("").substring(1) + "\n");
  }

  private static MasterEquation masterEquation(Model model) {
    try {
      return MasterEquation.of(model);
    } catch (UndefinedException e) {
      throw new ModelException("--exact: " + e.getMessage());
    }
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

  private static Entry figure(String key, String label, DoubleSupplier value) {
    return entry(key, label, () -> new Figure(value.getAsDouble()));
  }

  private static Entry entry(String key, String label, Supplier<Findings> value) {
    try {
      return new Entry(key, label, value.get());
    } catch (UndefinedException e) {
      return new Entry(key, label, new Findings.Absent(e.getMessage()));
    }
  }

  private static Findings nextGeneration(NextGeneration next) {
    return new Section(
        List.of(
            new Entry("types", "types", Findings.row(next.types(), Findings.Words::new)),
            entry("f", "F", () -> matrix(next.f())),
            entry("v", "V", () -> matrix(next.v())),
            entry("matrix", "F / V", () -> matrix(next.matrix())),
            entry(
                "parts",
                "parts",
                () ->
                    Findings.row(
                        next.parts(),
                        part ->
                            new Section(
                                List.of(
                                    new Entry(
                                        "types",
                                        "types",
                                        Findings.row(part.types(), Findings.Words::new)),
                                    figure("r0", "R0", part::reproductionNumber)))))));
  }

  private static Findings matrix(double[][] rows) {
    return Findings.row(List.of(rows), Findings::row);
  }

  private Findings extinction(BranchingProcess process) {
    List<Entry> entries =
        new ArrayList<>(
            List.of(
                new Entry(
                    "per_individual",
                    "from one individual",
                    Findings.named(process.extinctionPerIndividual())),
                figure("from_initial_state", "from the initial state", process::extinction)));
    time.ifPresent(
        t ->
            entries.add(
                figure(
                    "by_time",
                    "by t = " + TerminalTable.rounded(t, 6),
                    () -> process.extinctionBy(t))));
    return new Section(entries);
  }

  private static Findings period(CrumpModeJagers process) {
    return new Section(
        List.of(
            figure("r0", "R0", process::r0),
            figure("extinction", "extinction probability", process::extinction),
            figure("growth_rate", "growth rate", process::growthRate)));
  }

  private static Findings equilibrium(Equilibrium equilibrium, Model model) {
    return new Section(
        List.of(
            new Entry(
                "kind",
                "kind",
                model.infected().isEmpty()
                    ? new Findings.Absent("the model does not say who is infected")
                    : new Findings.Words(equilibrium.endemic() ? "endemic" : "disease-free")),
            new Entry("state", "state", Findings.named(equilibrium.state())),
            new Entry("stable", "stable", new Findings.Verdict(equilibrium.stable())),
            new Entry(
                "eigenvalues",
                "eigenvalues (re, im)",
                Findings.row(
                    equilibrium.eigenvalues(),
                    value -> Findings.row(value.real(), value.imaginary()))),
            entry(
                "characteristic_polynomial",
                "characteristic polynomial",
                () -> Findings.row(equilibrium.characteristicPolynomial())),
            entry(
                "routh_hurwitz",
                "Routh-Hurwitz holds",
                () -> new Findings.Verdict(equilibrium.satisfiesRouthHurwitz()))));
  }

  private Findings exact(MasterEquation equation, Model model) {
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
                    () -> Findings.row(equation.finalSize()))));
    time.ifPresent(
        t ->
            entries.add(
                entry(
                    "at_time",
                    "at t = " + TerminalTable.rounded(t, 6),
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
                                                          Findings.row(
                                                              distribution.marginal(each))))
                                          .toList()))));
                    })));
    return new Section(entries);
  }
}
