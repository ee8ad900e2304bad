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

/** The commands that take data. Arrivals are Poisson, so each figure has a closed form. */
class FitCommandTest {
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
    return Invocation.of(command + " " + model + " " + data + " --seed 1 " + options);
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
