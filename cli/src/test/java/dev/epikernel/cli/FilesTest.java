package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Pictures, shards and conversions, through the command line. */
class FilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--output summary | median",
        "--output paths | paths",
        "--output outcomes | time of peak",
        "--sweep beta=0.2:0.3:7 | mean final R",
        "--sweep gamma=0.1,0.2 --sweep beta=0.2,0.3 --output outcomes | gamma = 0.2",
        "--method rk4 --sweep gamma=0.1:1:9 --sweep beta=0.2,0.3 | final R",
        "--until 0 | median",
        "--output outcomes --until 0 | none in 20"
      })
  void pictureIsWellFormedAndKeepsTextAsText(String options, String label) throws Exception {
    Path model = Files.writeString(folder.resolve("a&b.epi"), Catalogue.text("sir"));
    Path svg = folder.resolve("plot.svg");
    Invocation.of("run " + model + " --replicates 20 --plot " + svg + " " + options).lines();
    String text =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(svg.toFile())
            .getDocumentElement()
            .getTextContent();
    assertTrue(text.contains(label) && text.contains("a&b.epi"), text);
  }

  @Test
  void pngIsWrittenAndOtherFormatsAreRefused() throws IOException {
    Invocation.of("run sir --replicates 20 --plot " + folder.resolve("plot.png")).lines();
    assertEquals(960, ImageIO.read(folder.resolve("plot.png").toFile()).getWidth());
    Invocation.of("run sir --plot " + folder.resolve("plot.pdf")).assertFails(2, ".svg or .png");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--output paths --replicates 7",
        "--output outcomes --replicates 2",
        "--sweep beta=0.1:0.5:6 --replicates 30",
        "--method rk4 --sweep beta=0.1:9:5"
      })
  void shardsPutTogetherAreTheWholeRun(String options) {
    String command = "run sir --seed 4 --every 100 " + options;
    List<String> joined =
        IntStream.rangeClosed(1, 3)
            .boxed()
            .flatMap(
                shard ->
                    Invocation.of(command + " --shard " + shard + "/3").lines().stream()
                        .skip(shard == 1 ? 0 : 1))
            .toList();
    assertEquals(Invocation.of(command).lines(), joined);
  }

  @Test
  void badShardsAreRefused() {
    Invocation.of("run sir --output paths --shard 1/2").assertFails(2, "--seed");
    Invocation.of("run sir --output paths --seed 1 --shard 0/2").assertFails(2, "from 1");
    Invocation.of("run sir --seed 1 --shard 1/2").assertFails(2, "paths or outcomes");
  }

  @Test
  void convertedModelRunsAsTheOriginal() {
    Path xml = folder.resolve("m.xml");
    Path epi = folder.resolve("m.epi");
    Invocation.of("convert seir " + xml).lines();
    Invocation.of("convert " + xml + " " + epi).lines();
    for (Path converted : List.of(xml, epi)) {
      assertEquals(
          Invocation.of("run seir --seed 1 --replicates 50").lines(),
          Invocation.of("run " + converted + " --seed 1 --replicates 50").lines());
    }
  }
}
