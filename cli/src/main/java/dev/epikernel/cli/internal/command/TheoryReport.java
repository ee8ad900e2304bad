package dev.epikernel.cli.internal.command;

import dev.epikernel.Model;
import dev.epikernel.analysis.CrumpModeJagers;
import dev.epikernel.analysis.Equilibrium;
import dev.epikernel.analysis.NextGeneration;
import dev.epikernel.analysis.PeriodicThreshold;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.cli.internal.format.ReportValue;
import dev.epikernel.cli.internal.format.ReportValue.Entry;
import dev.epikernel.cli.internal.format.ReportValue.Numeric;
import dev.epikernel.cli.internal.format.ReportValue.Section;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/** The parts of an analysis, as the values of a report. */
final class TheoryReport {
  private TheoryReport() {}

  static Optional<String> periodNote(Model model, boolean given) {
    if (!model.changesOverTime()) {
      return Optional.empty();
    }
    return Optional.of(
        given
            ? "only the periodic figures follow the model through its period"
            : "if the model repeats every P, --period P gives its R0 and growth rate over the whole cycle");
  }

  static ReportValue periodic(Supplier<PeriodicThreshold> source) {
    try {
      PeriodicThreshold threshold = source.get();
      return new Section(
          List.of(
              figure("r0", "R0", threshold::r0),
              figure("growth_rate", "growth rate", threshold::growthRate)));
    } catch (UndefinedException e) {
      ReportValue absent = new ReportValue.Absent(e.getMessage());
      return new Section(
          List.of(new Entry("r0", "R0", absent), new Entry("growth_rate", "growth rate", absent)));
    }
  }

  static Entry figure(String key, String label, DoubleSupplier value) {
    return entry(key, label, () -> new Numeric(value.getAsDouble()));
  }

  static Entry entry(String key, String label, Supplier<ReportValue> value) {
    try {
      return new Entry(key, label, value.get());
    } catch (UndefinedException e) {
      return new Entry(key, label, new ReportValue.Absent(e.getMessage()));
    }
  }

  static ReportValue nextGeneration(NextGeneration next) {
    return new Section(
        List.of(
            new Entry("types", "types", ReportValue.row(next.types(), ReportValue.Text::new)),
            entry("f", "F", () -> matrix(next.f())),
            entry("v", "V", () -> matrix(next.v())),
            entry("matrix", "F / V", () -> matrix(next.matrix())),
            entry(
                "parts",
                "parts",
                () ->
                    ReportValue.row(
                        next.parts(),
                        part ->
                            new Section(
                                List.of(
                                    new Entry(
                                        "types",
                                        "types",
                                        ReportValue.row(part.types(), ReportValue.Text::new)),
                                    figure("r0", "R0", part::reproductionNumber)))))));
  }

  private static ReportValue matrix(double[][] rows) {
    return ReportValue.row(List.of(rows), ReportValue::row);
  }

  static ReportValue period(CrumpModeJagers process) {
    return new Section(
        List.of(
            figure("r0", "R0", process::r0),
            figure("extinction", "extinction probability", process::extinction),
            figure("growth_rate", "growth rate", process::growthRate)));
  }

  static ReportValue equilibrium(Equilibrium equilibrium, Model model) {
    return new Section(
        List.of(
            new Entry(
                "kind",
                "kind",
                model.infected().isEmpty()
                    ? new ReportValue.Absent("the model does not say who is infected")
                    : new ReportValue.Text(equilibrium.endemic() ? "endemic" : "disease-free")),
            new Entry("state", "state", ReportValue.named(equilibrium.state())),
            new Entry(
                "stable",
                "stable",
                equilibrium.isDecided()
                    ? new ReportValue.Verdict(equilibrium.stable())
                    : new ReportValue.Absent(
                        "no eigenvalue decides it: the largest real part is 0")),
            new Entry(
                "eigenvalues",
                "eigenvalues (re, im)",
                ReportValue.row(
                    equilibrium.eigenvalues(),
                    value -> ReportValue.row(value.real(), value.imaginary()))),
            entry(
                "characteristic_polynomial",
                "characteristic polynomial",
                () -> ReportValue.row(equilibrium.characteristicPolynomial())),
            entry(
                "routh_hurwitz",
                "Routh-Hurwitz holds",
                () -> new ReportValue.Verdict(equilibrium.satisfiesRouthHurwitz()))));
  }
}
