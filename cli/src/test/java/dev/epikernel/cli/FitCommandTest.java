package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.*;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands that take data. Arrivals are Poisson, so each figure has a closed form. */
class FitCommandTest {
  private static final String ARRIVALS =
      "compartment X;parameter base = 2, rate = base;arrival: -> X @ rate;observe cases ~ poisson(arrival);";

  @TempDir Path folder;
  private Path model;
  private Path data;

  @BeforeEach
  void write() throws IOException {
    model =
        Files.writeString(
            folder.resolve("m.epi"),
            "compartment X\nparameter rate = 2\nprior rate ~ gamma(2, 4)\narrival: -> X @ rate\nobserve cases ~ poisson(arrival)\n");
    data = Files.writeString(folder.resolve("d.csv"), "week,cases\n2,7\n4,5\n6,6\n");
  }

  private Invocation call(String command, String options) {
    return Invocation.of((command + " " + model + " " + data + " --seed 1 " + options).strip());
  }

  private static double figure(Invocation call, String key) {
    Matcher found =
        Pattern.compile("\"" + key + "\" : ([-0-9.eE]+)").matcher(String.join("\n", call.lines()));
    assertTrue(found.find(), call.out());
    return Double.parseDouble(found.group(1));
  }

  @Test
  void likelihoodReportsItsMethodAndTakesSweeps() {
    Invocation call = call("likelihood", "--json");
    assertEquals(
        18 * Math.log(4) - 12 - Math.log(5040.0 * 120 * 720), figure(call, "log_likelihood"), 1e-9);
    assertTrue(call.err().contains(": ode"), call.err());
    List<String> swept = call("likelihood", "--sweep rate=0,2").lines();
    assertEquals("rate,log_likelihood,standard_error", swept.get(0));
    assertEquals(
        figure(call, "log_likelihood"), Double.parseDouble(swept.get(2).split(",", -1)[1]));
  }

  @Test
  void impossibleDataAreNullAndTheirRowIsNamed() {
    Invocation call = call("likelihood", "--set rate=0 --method exact --particles 10 --json");
    assertTrue(call.lines().contains("  \"log_likelihood\" : null,"), call.out());
    assertTrue(call.err().contains("d.csv, line 2"), call.err());
  }

  @Test
  void estimateGoesOnToAForecastAtTheIntervalOfTheData() throws IOException {
    Path estimates = folder.resolve("e.csv");
    assertEquals(
        3,
        figure(
            call("fit", "--json --out " + estimates + " --plot " + folder.resolve("fit.svg")),
            "estimate"),
        1e-3);
    assertTrue(Files.readString(folder.resolve("fit.svg")).contains("profile of rate"));
    List<String> rows = call("forecast", "--until 10 --draws " + estimates).lines();
    assertEquals(
        List.of("time", "6", "8", "10"), rows.stream().map(row -> row.split(",", -1)[1]).toList());
    assertEquals(30, Double.parseDouble(rows.get(3).split(",", -1)[2]), 1e-2);
  }

  /**
   * The estimate's standard error is 1 / sqrt(2,000), and 4.9 of those leave a false-alarm rate of
   * 1e-6.
   */
  @Test
  void simulatedReportsCanBeFitted() {
    Invocation.of(
            "run "
                + model
                + " --set rate=5 --method exact --record cases --until 10000 --every 100 --output paths --replicates 1 --seed 1 --out "
                + data)
        .lines();
    // The reports scatter round arrivals that scatter too, which doubles their variance.
    assertEquals(5, figure(call("fit", "--json"), "estimate"), 4.9 * Math.sqrt(2 / 2000.0));
  }

  private Invocation on(String statements, String rows, String command, String options)
      throws IOException {
    Files.writeString(model, statements.replace(';', '\n'));
    Files.writeString(data, rows.replace(" / ", "\n"));
    return call(command, options);
  }

  private static double last(Invocation call) {
    String row = call.lines().get(call.lines().size() - 1);
    return Double.parseDouble(row.substring(row.lastIndexOf(',') + 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      at 1: rate = rate / 2 | base | an intervention set 'rate' before t = 2, so it no longer follows the swept 'base'
      when X > 1: rate = 1 | base | no longer follows the swept 'base'
      at 1: rate = rate * cut | cut | the swept 'cut' acts only before t = 2
      compartment Y = cut | cut | the swept 'cut' acts only before t = 2
      at 3: rate = rate * cut | cut |
      at 1: rate = rate / 2 | rate |
      at 3: rate = rate / 2 | base |
      """)
  void forecastSaysIfASweepComesTooLate(String statement, String swept, String warning)
      throws IOException {
    Invocation call =
        on(
            ARRIVALS + "parameter cut = 1;" + statement,
            "day,cases / 2,3",
            "forecast",
            "--until 4 --record X --sweep " + swept + "=1,3");
    List<String> ends =
        call.lines().stream()
            .filter(row -> row.matches(".*,0,4,.*"))
            .map(row -> row.substring(1))
            .distinct()
            .toList();
    assertEquals(warning == null ? 2 : 1, ends.size(), call.out());
    assertTrue(
        warning == null ? !call.err().contains("swept") : call.err().contains(warning), call.err());
  }

  @Test
  void whatIsSetIsNotDrawnButIsEstimated() throws IOException {
    Path draws = Files.writeString(folder.resolve("draws.csv"), "rate\n7\n");
    Invocation forecast = call("forecast", "--until 10 --set rate=3 --draws " + draws);
    assertEquals(30, last(forecast), 1e-9);
    assertTrue(forecast.err().contains("set, and so not drawn: rate"), forecast.err());
    Invocation fit = call("fit", "--json --set rate=1");
    assertEquals(3, figure(fit, "estimate"), 1e-3);
    assertTrue(fit.err().contains("only where the search starts: rate"), fit.err());
  }

  @ParameterizedTest
  @ValueSource(strings = {"likelihood", "fit"})
  void interventionWithoutEffectIsToldOf(String command) throws IOException {
    Invocation call =
        on(ARRIVALS + "prior base ~ uniform(0, 9);at 1: base = 0", "day,cases / 2,3", command, "");
    assertTrue(call.err().contains("'rate' keeps its starting value"), call.err());
  }

  /** Each file has 3 reports by day 2, against a mean of 4. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      week_start,week_end,cases / 2026-01-01,2026-01-03,3 |
      Weekly report, 2026 / date,cases / 2026-01-03,3 |
      day,cases / 2,3,provisional |
      week commencing,cases / 2026-01-03,3 | seems to hold the start of each interval
      week,cases / 2,3 | 'week' are taken for days since the start
      """)
  void timesAreThoseMeantOrAreToldOf(String rows, String warning) throws IOException {
    Invocation call = on(ARRIVALS + "start 2026-01-01", rows, "likelihood", "--json");
    assertEquals(3 * Math.log(4) - 4 - Math.log(6), figure(call, "log_likelihood"), 1e-9);
    assertTrue(
        warning == null ? !call.err().contains("warning") : call.err().contains(warning),
        call.err());
  }

  @Test
  void thousandsSeparatorInTheFirstRowIsRefused() throws IOException {
    on(ARRIVALS, "day,cases / 7,1,234 / 14,240", "likelihood", "")
        .assertFails(2, "line 2: the row has a number beyond the header");
  }

  @Test
  void longTableTakesATotalAndTellsOfUnknownLabels() throws IOException {
    String statements =
        "dimension age = child, adult;compartment X[age] = 1;observe y[age] ~ poisson(X[age]);observe all ~ poisson(X)";
    Invocation call =
        on(
            statements,
            "day,age,y,all / 1,child,0,0 / 1,adult,0,0 / 2,chlid,0, / 2,adult,0,0",
            "likelihood",
            "--json");
    assertEquals(-3 - 2 * 2, figure(call, "log_likelihood"), 1e-12);
    assertTrue(call.err().contains("line 4 (chlid) is of no stratum"), call.err());
    on(statements, "day,age,y,all / 1,child,0,0 / 1,adult,0,1", "likelihood", "")
        .assertFails(2, "line 3");
    on(statements, "day,age,y,all / 1,children,0,0 / 1,adult,0,0", "likelihood", "")
        .assertFails(2, "nor a row labelled child");
  }

  @Test
  void binomialForgivesTheSolverItsRounding() throws IOException {
    String statements = "compartment X;arrival: -> X @ 3;observe y ~ binomial(arrival, 0.5)";
    assertEquals(
        9 * Math.log(0.5),
        figure(
            on(statements, "day,y / 1,NA / 3,NA / 4,NA / 7,9", "likelihood", "--json"),
            "log_likelihood"),
        1e-9);
    assertTrue(on(statements, "day,y / 3,10", "likelihood", "").out().contains("minus infinity"));
  }

  @Test
  void drawsAreNotWrittenOverTheData() {
    call("fit", "--out " + data).assertFails(2, "would overwrite");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  @Timeout(60)
  void stoppedFitKeepsItsDraws() throws IOException, InterruptedException {
    Path draws = folder.resolve("draws.csv");
    Process process =
        Invocation.process(
                "-Depikernel.terminal=err",
                "fit "
                    + model
                    + " "
                    + data
                    + " --by posterior --iterations 50000000 --out "
                    + draws)
            .start();
    try {
      // The bar shows this total only once the warm-up is over.
      StringBuilder progress = new StringBuilder();
      while (!progress.toString().matches("(?s).*of 200,00.*")) {
        int next = process.getErrorStream().read();
        assertTrue(next >= 0, progress.toString());
        progress.append((char) next);
      }
      process.toHandle().destroy();
      assertTrue(
          new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8)
              .contains("stopped early"));
      process.waitFor();
      assertEquals("rate", Files.readAllLines(draws).get(0));
      assertTrue(Files.readAllLines(draws).size() > 8);
    } finally {
      process.destroyForcibly();
    }
  }
}
