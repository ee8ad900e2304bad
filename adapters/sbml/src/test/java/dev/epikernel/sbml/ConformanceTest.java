package dev.epikernel.sbml;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Backend;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs every case in the folders dsmts and epidemic-models of the folder that -Depikernel.outside
 * names.
 *
 * <p>A correct simulator leaves the suite's own ranges now and then, so those misses are counted
 * and printed. A case fails beyond 5.5 standard errors, which over all cases happens about once in
 * 2,000 seeds. The variance's standard error comes from the fourth moment, as some cases are far
 * from normal.
 */
@EnabledIfSystemProperty(named = "epikernel.outside", matches = ".+")
class ConformanceTest {
  private static final int REPLICATES = 10_000;
  private static final double LIMIT = 5.5;

  static Path folder(String name) {
    return Path.of(System.getProperty("epikernel.outside"), name);
  }

  static List<Path> list(Path folder, String ending) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.toString().endsWith(ending)).sorted().toList();
    }
  }

  static Map<String, double[]> columns(Path file) throws IOException {
    List<String[]> rows =
        Files.readAllLines(file).stream()
            .filter(line -> !line.isBlank())
            .map(line -> line.split(",", -1))
            .toList();
    Map<String, double[]> columns = new LinkedHashMap<>();
    IntStream.range(0, rows.get(0).length)
        .forEach(
            i ->
                columns.put(
                    i == 0 ? "time" : rows.get(0)[i].strip(),
                    rows.stream()
                        .skip(1)
                        .mapToDouble(
                            row ->
                                Double.parseDouble(
                                    row[i]
                                        .strip()
                                        .replaceFirst("(?i)inf$", "Infinity")
                                        .replaceFirst("(?i)nan", "NaN")))
                        .toArray()));
    return columns;
  }

  static List<Path> stochasticCases() throws IOException {
    return list(folder("dsmts"), "-results.csv");
  }

  @ParameterizedTest
  @MethodSource("stochasticCases")
  void stochasticCase(Path results) throws IOException {
    Map<String, double[]> expected = columns(results);
    String[] names =
        expected.keySet().stream()
            .filter(name -> name.endsWith("-mean"))
            .map(name -> name.replace("-mean", ""))
            .toArray(String[]::new);
    Ensemble ensemble =
        Ensemble.of(Sbml.read(list(results.getParent(), ".xml").get(0)))
            .record(names)
            .times(expected.get("time"))
            .replicates(REPLICATES)
            .seed(results.getFileName().toString().hashCode());
    double[][][] scalar =
        samples(
            ensemble.method(Method.DIRECT).backend(Backend.SCALAR),
            names.length,
            expected.get("time").length);
    assertArrayEquals(
        scalar,
        samples(ensemble.backend(Backend.VECTOR), names.length, expected.get("time").length));
    judge(results.getParent().getFileName() + " direct", scalar, names, expected);
    for (Method method : List.of(Method.NEXT_REACTION, Method.REJECTION)) {
      judge(
          results.getParent().getFileName() + " " + method.label(),
          samples(ensemble.method(method), names.length, expected.get("time").length),
          names,
          expected);
    }
  }

  private static double[][][] samples(Ensemble ensemble, int variables, int rows) {
    double[][][] values = new double[variables][rows][REPLICATES];
    ensemble.paths(
        path ->
            IntStream.range(0, variables * rows)
                .forEach(
                    i ->
                        values[i / rows][i % rows][path.replicate()] =
                            path.value(i % rows, i / rows)));
    return values;
  }

  private static void judge(
      String label, double[][][] values, String[] names, Map<String, double[]> expected) {
    int points = 0;
    int meansOutside = 0;
    int variancesOutside = 0;
    for (int variable = 0; variable < names.length; variable++) {
      for (int row = 0; row < values[variable].length; row++) {
        double mean = expected.get(names[variable] + "-mean")[row];
        double sd = expected.get(names[variable] + "-sd")[row];
        String place = label + ", " + names[variable] + ", row " + row;
        if (sd == 0) {
          assertTrue(
              DoubleStream.of(values[variable][row]).allMatch(value -> value == mean), place);
          continue;
        }
        double[] scores =
            DoubleStream.of(values[variable][row]).map(value -> (value - mean) / sd).toArray();
        IntToDoubleFunction moment =
            power ->
                DoubleStream.of(scores).map(score -> Math.pow(score, power)).sum() / REPLICATES;
        assertEquals(0, moment.applyAsDouble(1), LIMIT / Math.sqrt(REPLICATES), place);
        assertEquals(
            1,
            moment.applyAsDouble(2),
            LIMIT * Math.sqrt(Math.max(2, moment.applyAsDouble(4) - 1) / REPLICATES),
            place);
        points++;
        meansOutside += Math.abs(moment.applyAsDouble(1)) * Math.sqrt(REPLICATES) > 3 ? 1 : 0;
        variancesOutside +=
            Math.abs(moment.applyAsDouble(2) - 1) * Math.sqrt(REPLICATES / 2.0) > 5 ? 1 : 0;
      }
    }
    System.out.println(
        "dsmts "
            + label
            + ": of "
            + points
            + " points, outside the suite's ranges: "
            + meansOutside
            + " means, "
            + variancesOutside
            + " variances");
  }

  static Stream<Arguments> publishedModels() throws IOException {
    return Files.readAllLines(folder("epidemic-models").resolve("index.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .map(cells -> Arguments.of(cells[0], Double.parseDouble(cells[1])));
  }

  @ParameterizedTest
  @MethodSource("publishedModels")
  void publishedModel(String id, double step) throws IOException {
    Model model = Sbml.read(folder("epidemic-models").resolve(id).resolve("model.xml"));
    assertFollows(id, Ensemble.of(model).method(Method.RK4).step(step), 1e-4);
    assertFollows(id, Ensemble.of(model).method(Method.ODE), 1e-6);
  }

  private static void assertFollows(String id, Ensemble run, double share) throws IOException {
    Map<String, double[]> expected =
        columns(folder("epidemic-models").resolve(id).resolve("expected.csv"));
    double[] times = expected.remove("time");
    run.times(times)
        .paths(
            path -> {
              double worst =
                  expected.entrySet().stream()
                      .flatMapToDouble(
                          column ->
                              IntStream.range(0, times.length)
                                  .mapToDouble(
                                      row ->
                                          Math.abs(
                                                  path.value(row, column.getKey())
                                                      - column.getValue()[row])
                                              / DoubleStream.of(column.getValue())
                                                  .map(Math::abs)
                                                  .reduce(1e-12, Math::max)))
                      .max()
                      .orElseThrow();
              System.out.println(
                  "published "
                      + id
                      + " "
                      + run.method().label()
                      + ": worst error, as a share of the peak: "
                      + worst);
              assertTrue(worst <= share, id + ": " + worst);
            });
  }
}
