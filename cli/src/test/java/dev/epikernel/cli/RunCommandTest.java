package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunCommandTest {
  @TempDir Path folder;

  @Test
  void summaryHasItsColumnsAndReportsTheSeed() {
    Invocation run = Invocation.of("run sir --until 3.5 --every 1 --set N=50");
    assertEquals(
        List.of("time,variable,mean,sd,q05,q25,q50,q75,q95", "0,S,49,0,49,49,49,49,49"),
        run.lines().subList(0, 2));
    assertEquals(1 + 5 * 3, run.lines().size());
    Matcher seed = Pattern.compile("seed (\\d+)").matcher(run.err());
    assertTrue(seed.find());
    assertEquals(
        run.out(),
        Invocation.of("run sir --until 3.5 --every 1 --set N=50 --seed " + seed.group(1)).out());
  }

  @Test
  void pathsComeInReplicateOrder() {
    List<String> lines =
        Invocation.of(
                "run sirs-influenza --output paths --replicates 700 --threads 3 --every 20 --record N,infection")
            .lines();
    assertEquals("replicate,time,N,infection", lines.get(0));
    assertEquals(1401, lines.size());
    for (int replicate = 0; replicate < 700; replicate++) {
      assertEquals(replicate + ",0,100,0", lines.get(1 + 2 * replicate));
    }
  }

  @Test
  void printedCatalogueModelRunsAsAFile() throws IOException {
    assertEquals(Catalogue.names().size(), Invocation.of("models").lines().size());
    Path file = Files.writeString(folder.resolve("mine.epi"), Invocation.of("models seir").out());
    assertEquals(
        Invocation.of("run seir --seed 1 --replicates 20").lines(),
        Invocation.of(false, "run", file.toString(), "--seed", "1", "--replicates", "20").lines());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      run sri | 2 | 'sir'
      run missing.epi | 2 | no such file
      run sir --set bta=1 | 2 | 'beta'
      run sir --set beta=0,4 | 2 | decimal comma
      run sir --until 23/04 | 2 | is a date
      run sir --sweep N=10,000 | 2 | for thousands
      run sir --out - | 2 | standard output
      run sir --set beta=fast | 2 | not a number
      run sir --set I=0.5 | 2 | whole number
      run sir --replicates 0 | 2 | --replicates
      run sir --every 1e-9 | 2 | limit
      run sir --until -1 | 2 | --until
      run sir --record Z | 2 | --record
      run sir --method euler | 2 | direct
      run sir --sed 1 | 2 | --seed
      run sir --out no/such/folder.csv | 2 | no such directory
      run sir --set gamma=-1 | 1 | 'recovery'
      """)
  void errorsAreShortAndNameTheCause(String arguments, int status, String phrase) {
    Invocation run = Invocation.of(arguments);
    run.assertFails(status, phrase);
    assertEquals("", run.out());
  }

  @Test
  void failedRunLeavesTheOldFile() throws IOException {
    Path file = Files.writeString(folder.resolve("out.csv"), "old");
    Invocation.of(false, "run", "sir", "--set", "gamma=-1", "--out", file.toString())
        .assertFails(1, "negative");
    assertEquals("old", Files.readString(file));
    assertEquals(List.of(), Invocation.of(false, "run", "sir", "--out", file.toString()).lines());
    assertTrue(Files.readString(file).startsWith("time,"));
    assertArrayEquals(new String[] {"out.csv"}, folder.toFile().list());
  }

  @Test
  void terminalGetsAShortTable() {
    List<String> lines = Invocation.of(true, "run", "sir").lines();
    assertTrue(
        lines.get(0).matches(" *time +variable +mean .*") && lines.size() < 40, lines.toString());
  }

  @Test
  void withoutVectorsItFallsBackSaysWhyAndAgrees() throws IOException, InterruptedException {
    String arguments = "run seir --seed 4 --replicates 200 --every 30";
    Invocation plain = Invocation.forked("-Duser.language=de", arguments);
    assertTrue(plain.err().contains("--add-modules jdk.incubator.vector"), plain.err());
    assertEquals(Invocation.of(arguments + " --backend vector").lines(), plain.lines());
    Invocation.forked(
            "--add-modules=jdk.incubator.vector -XX:TieredStopAtLevel=1",
            arguments + " --backend vector")
        .assertFails(2, "C2");
  }
}
