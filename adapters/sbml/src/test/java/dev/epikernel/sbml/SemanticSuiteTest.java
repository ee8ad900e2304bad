package dev.epikernel.sbml;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.SimulationException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * The SBML Test Suite's semantic cases, from semantic.tar.xz in the folder that -Depikernel.outside
 * names.
 */
@EnabledIfSystemProperty(named = "epikernel.outside", matches = ".+")
class SemanticSuiteTest {
  private static final int FEWEST_PASSING = 920;

  @Test
  void noCaseGivesAWrongCurve(@TempDir Path folder) throws IOException, InterruptedException {
    assertEquals(
        0,
        new ProcessBuilder(
                "tar",
                "-xJf",
                ConformanceTest.folder("semantic.tar.xz").toString(),
                "-C",
                folder.toString())
            .start()
            .waitFor());
    List<Path> cases = ConformanceTest.list(folder, "-settings.txt");
    List<String> wrong = new ArrayList<>();
    Map<String, List<Path>> refused = new TreeMap<>();
    for (Path settings : cases) {
      try {
        firstMiss(settings)
            .ifPresent(miss -> wrong.add(settings.getParent().getFileName() + ": " + miss));
      } catch (ModelException | SimulationException e) {
        String cause =
            e.getMessage()
                .replaceFirst("^.*?\\.xml[^:]*: ", "")
                .replaceAll("'[^']*'| at t = .*", "");
        refused
            .computeIfAbsent(cause, key -> new ArrayList<>())
            .add(settings.getParent().getFileName());
      }
    }
    refused.forEach(
        (cause, own) ->
            System.out.println("refused " + own.size() + ", such as " + own.get(0) + ": " + cause));
    int passing =
        cases.size() - wrong.size() - refused.values().stream().mapToInt(List::size).sum();
    System.out.println("semantic: " + passing + " of " + cases.size() + " pass");
    wrong.forEach(System.out::println);
    assertEquals(List.of(), wrong);
    assertTrue(passing >= FEWEST_PASSING, passing + " pass");
  }

  private static Optional<String> firstMiss(Path file) throws IOException {
    Properties settings = new Properties();
    settings.load(new StringReader(Files.readString(file)));
    Path xml = ConformanceTest.list(file.getParent(), ".xml").get(0);
    Model model = Sbml.read(xml);
    org.sbml.jsbml.Model source = SanitisedDocument.read(xml).model();
    Map<String, double[]> expected =
        ConformanceTest.columns(ConformanceTest.list(file.getParent(), "-results.csv").get(0));
    double[] times = expected.remove("time");
    Map<String, String> volumes = new HashMap<>();
    for (String name : settings.getProperty("concentration").split("[, ]+", -1)) {
      if (source.getSpecies(name) != null) {
        volumes.put(name, source.getSpecies(name).getCompartment());
      }
    }
    double absolute = Double.parseDouble(settings.getProperty("absolute"));
    double relative = Double.parseDouble(settings.getProperty("relative"));
    List<String> misses = new ArrayList<>();
    Ensemble.of(model)
        .method(Method.ODE)
        .times(times)
        .record(
            Stream.concat(expected.keySet().stream(), volumes.values().stream())
                .toArray(String[]::new))
        .paths(
            path ->
                expected.forEach(
                    (name, values) -> {
                      for (int row = 0; row < times.length; row++) {
                        double value =
                            path.value(row, name)
                                / (volumes.containsKey(name)
                                    ? path.value(row, volumes.get(name))
                                    : 1);
                        if (Double.compare(value, values[row]) != 0
                            && !(Math.abs(value - values[row])
                                <= absolute + relative * Math.abs(values[row]))) {
                          misses.add(
                              name
                                  + " is "
                                  + value
                                  + ", not "
                                  + values[row]
                                  + ", at "
                                  + times[row]);
                        }
                      }
                    }));
    return misses.stream().findFirst();
  }
}
