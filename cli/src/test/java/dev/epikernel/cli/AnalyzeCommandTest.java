package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalyzeCommandTest {
  @Test
  void aSeasonalModelPointsToThePeriod(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("season.epi");
    Files.writeString(
        file,
        """
        start 2015
        compartment S = 999, I = 1, R = 0
        infected I
        parameter b = 0.3
        prior b ~ uniform(0.1, 0.5)
        S -> I @ b * (1 + atan(round(mod(t - 2015, 2)))) * S * I / 1000
        I -> R @ 0.1 * I
        every 2: move 0.1 of R to S
        """);
    String report = Invocation.of("analyze " + file).out();
    assertTrue(report.matches("(?s)R0 +3\\s.*--period P.*"), report);
  }

  @Test
  void aPeriodAddsThePeriodicFigures() {
    String json =
        String.join("", Invocation.of("analyze sir --period 365 --json").lines()).replace(" ", "");
    String r0 = json.replaceFirst(".*\"periodic\":\\{\"r0\":([^,]+),\"growth_rate\".*", "$1");
    assertEquals(3, Double.parseDouble(r0), 1e-8);
    Invocation.of("analyze sir --period 0").assertFails(2, "--period");
  }

  @Test
  void jsonHasTheDocumentedKeys() {
    String json =
        String.join(
                "",
                Invocation.of("analyze sirs-influenza --set S=9 --threshold p --exact --json")
                    .lines())
            .replace(" ", "");
    for (String part :
        List.of(
            "\"r0\":2,",
            "\"r_effective\":1.8,",
            "\"growth_rate\":1,",
            "\"initial_growth_rate\":1,",
            "\"offspring_radius\":1.33",
            "\"extinction\":{\"per_individual\":{\"I\":0.",
            "\"kind\":\"endemic\"",
            "\"stable\":true,\"eigenvalues\":[[",
            "\"sensitivity\":{\"lambda\":1,",
            "\"threshold\":{\"p\":0.2",
            "\"mean_extinction_time\":",
            "\"final_size\":[0.357")) {
      assertTrue(json.contains(part), part + " is not in " + json);
    }
  }

  @Test
  void whatDoesNotExistIsNullOrExplained() {
    assertTrue(Invocation.of("analyze sir --set gamma=0 --json").out().contains("\"r0\" : null"));
    assertTrue(
        Invocation.of("analyze sir --set gamma=0")
            .lines()
            .get(0)
            .contains("never stop being infected"));
    Invocation.of("analyze seiqr-covid --exact").assertFails(2, "limit");
    Invocation.of("analyze sir --threshold bta").assertFails(2, "beta");
  }

  @Test
  void stabilityAtTheThresholdIsNull() {
    assertTrue(
        Invocation.of("analyze sir --set beta=0.125 --set gamma=0.125 --json")
            .out()
            .contains("\"stable\" : null"));
  }

  @Test
  void tooManyStatesForTheHeapAreExplained() throws IOException, InterruptedException {
    Invocation.forked("-Xmx32m", "analyze seiqr-covid --exact").assertFails(2, "Java's memory");
  }

  @Test
  void sweptNamesComeFirstInOutcomes() {
    assertEquals(
        List.of(
            "gamma,replicate,extinction_time,peak,peak_time,infections,S,I,R",
            "0,0,,1,0,0,999,1,0"),
        Invocation.of("run sir --method rk4 --set beta=0 --sweep gamma=0:1:1 --output outcomes")
            .lines());
  }
}
