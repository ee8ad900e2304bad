package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import dev.epikernel.Ensemble;
import dev.epikernel.Sweep;
import dev.epikernel.cli.internal.option.OutputKind;
import dev.epikernel.cli.internal.plot.Caption;
import dev.epikernel.cli.internal.plot.Colour;
import dev.epikernel.cli.internal.plot.Panel;
import dev.epikernel.cli.internal.plot.Plot;
import dev.epikernel.cli.internal.plot.PlotImage;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.NodeList;

/** What a reader finds in a picture. */
class PlotTest {
  @TempDir Path folder;

  @Test
  void summaryIsSmallAndExplainsItself() throws Exception {
    byte[] svg = draw("--set beta=0.35");
    List<String> texts = texts(svg);
    assertTrue(
        texts.containsAll(
            List.of("S", "I", "R", "With beta=0.35", "median", "90% of runs", "died out")),
        texts::toString);
    assertTrue(svg.length < 40_000, svg.length + " bytes");
  }

  @Test
  void shareThatDiedOutIsThatOfTheOutcomes() throws Exception {
    String share =
        texts(draw("--until 20 --output outcomes")).stream()
            .filter(text -> text.contains("died out"))
            .findFirst()
            .orElseThrow()
            .replaceFirst("%.*", "");
    assertEquals(33, Double.parseDouble(share), 10);
    for (String output : List.of("summary", "paths")) {
      assertTrue(
          texts(draw("--until 20 --output " + output))
              .contains(share + "% of runs had died out by the end"),
          output);
    }
    assertFalse(texts(draw("--record R")).contains("died out"));
  }

  @Test
  void colourFollowsTheName() throws Exception {
    draw("--record I");
    String svg = Files.readString(folder.resolve("plot.svg"));
    assertTrue(svg.contains("#d55e00") && !svg.contains("#0072b2"));
    assertEquals(Colour.of("cases"), Colour.of("cases[old]"));
  }

  @Test
  void firingsOfAShortLastIntervalAreNotDrawn() throws Exception {
    assertEquals(4, pointsOfFirings(28));
    assertEquals(4, pointsOfFirings(31));
    assertEquals(5, pointsOfFirings(35));
    assertTrue(texts(draw("--record infection --every 7")).contains("infection per 7"));
  }

  private int pointsOfFirings(int horizon) throws Exception {
    return new String(
            draw("--record infection --method ode --set beta=0.4 --every 7 --until " + horizon),
            StandardCharsets.UTF_8)
        .lines()
        .filter(line -> line.startsWith("<polyline"))
        .mapToInt(line -> line.split(",", -1).length - 1)
        .max()
        .orElseThrow();
  }

  @Test
  void largeSweepDrawsTheTotalOfFirings() throws Exception {
    List<String> texts = texts(draw("--method ode --record infection --sweep beta=0.2:0.5:7"));
    assertTrue(texts.containsAll(List.of("mean total infection", "800")), texts::toString);
  }

  @Test
  void scenariosShareTheirScales() throws Exception {
    List<String> texts = texts(draw("--record R --sweep beta=0.01,0.3"));
    assertTrue(texts.containsAll(List.of("beta = 0.01", "beta = 0.3")), texts::toString);
    assertEquals(2, Collections.frequency(texts, "800"));
  }

  @Test
  void datedDifferencesKeepNamesAsText() throws Exception {
    Ensemble ensemble =
        Ensemble.of(Catalogue.load("sir"))
            .replicates(20)
            .seed(1)
            .until(100)
            .record("R")
            .sweep(Sweep.of("beta", 0.3, 0.2));
    List<String> names = List.of("usual", "<b>masks</b> & β");
    Plot plot =
        Plot.of(
            OutputKind.SUMMARY,
            ensemble,
            new Caption(
                "a\tb",
                List.of(),
                List.of("I"),
                Optional.of(LocalDate.of(2024, 1, 15)),
                Optional.of(set -> names.get((int) set)),
                true));
    ensemble.summaries(plot::add);
    List<String> texts = texts(PlotImage.encode(plot.picture(), Path.of("plot.svg")));
    assertTrue(
        texts.containsAll(
            List.of(
                names.get(1),
                "12 Feb",
                "Differences from the first scenario, usual; the line at 0 is no difference",
                "difference in R")),
        texts::toString);
  }

  @Test
  void gridHoldsThirtySixPanelsWhateverTheirValues() throws Exception {
    double[] x = {0, 1, 2};
    double[] y = {1, Double.NaN, Double.POSITIVE_INFINITY};
    List<Panel> panels =
        IntStream.range(0, 36)
            .mapToObj(
                i ->
                    new Panel("p" + i, "x", "y")
                        .line("fit", Colour.RED, 1, x, y)
                        .band("", Colour.RED, 0.2, x, x, y)
                        .points("data", Colour.BLACK, x, y)
                        .histogram("", Colour.BLUE, y)
                        .vertical("truth", 1))
            .toList();
    List<String> texts = texts(PlotImage.encode(panels, Path.of("plot.svg")));
    assertEquals(36, texts.stream().filter(text -> text.matches("p[0-9]+")).count());
    assertEquals(1, Collections.frequency(texts, "truth"));
  }

  private byte[] draw(String options) throws Exception {
    Path svg = folder.resolve("plot.svg");
    Invocation.of("run sir --seed 1 --replicates 200 --plot " + svg + " " + options).lines();
    return Files.readAllBytes(svg);
  }

  private static List<String> texts(byte[] svg) throws Exception {
    NodeList nodes =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(svg))
            .getElementsByTagName("text");
    return IntStream.range(0, nodes.getLength())
        .mapToObj(i -> nodes.item(i).getTextContent())
        .toList();
  }
}
