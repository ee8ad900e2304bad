package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.*;
import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the model files and command lines of the last release's manual with that release and with
 * this one. Results must have the same columns and rows, and the deterministic ones the same
 * values. -Depikernel.release names a folder that tools/build-release has made.
 */
@EnabledIfSystemProperty(named = "epikernel.release", matches = ".+")
class CompatibilityTest {
  private static final Path RELEASE = Path.of(System.getProperty("epikernel.release", ""));

  /** Of a column's peak. A default step may differ between releases, and with it the error. */
  private static final double WITH_GIVEN_STEP = 1e-9;

  private static final double WITH_DEFAULT_STEP = 1e-4;

  @TempDir Path folder;

  static List<Path> pages() throws IOException {
    return Examples.pages(RELEASE);
  }

  static Stream<Path> modelFiles() throws IOException {
    try (Stream<Path> files = Files.walk(RELEASE)) {
      return files
          .filter(file -> file.toString().matches(".*/kernel/src/.*\\.epi"))
          .sorted()
          .toList()
          .stream();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void commandsOfTheManualGiveTheSame(Path page) throws IOException, InterruptedException {
    for (Examples.Block block : Examples.blocks(page)) {
      if (block.fileName().isPresent() || block.language().equals("epi")) {
        Path file =
            Files.writeString(folder.resolve(block.fileName().orElse("unnamed.epi")), block.text());
        if (block.language().equals("epi")) {
          compare(
              "run",
              file.toString(),
              "--method",
              "rk4",
              "--step",
              "0.125",
              "--until",
              "40",
              "--every",
              "20");
        }
      }
      for (String command : block.commands()) {
        compare(Examples.arguments(command, folder));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("modelFiles")
  void modelFilesGiveTheSame(Path file) throws IOException, InterruptedException {
    compare(
        "run",
        file.toString(),
        "--method",
        "rk4",
        "--step",
        "0.03125",
        "--until",
        "60",
        "--every",
        "5");
    if (!Files.readString(file).contains("<->")) {
      compare(
          "run",
          file.toString(),
          "--method",
          "mean-field",
          "--step",
          "0.03125",
          "--until",
          "60",
          "--every",
          "5");
    }
  }

  private static void compare(String... given) throws IOException, InterruptedException {
    List<String> arguments =
        Stream.concat(
                Stream.of(given), Stream.of("--json").filter(flag -> given[0].equals("analyze")))
            .toList();
    String command = String.join(" ", arguments);
    List<String> before = released(arguments);
    List<String> now = Invocation.of(false, arguments.toArray(String[]::new)).lines();
    if (given[0].equals("analyze")) {
      compareFigures(command, figures(before), figures(now));
    } else if (given[0].equals("run")) {
      compareTables(command, before, now);
    }
  }

  private static List<String> released(List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                RELEASE.resolve("cli/target/epikernel-cli.jar").toString()));
    command.addAll(arguments);
    return Invocation.of(new ProcessBuilder(command)).lines();
  }

  private static void compareTables(String command, List<String> before, List<String> now) {
    assertEquals(before.get(0), now.get(0), command);
    assertEquals(before.size(), now.size(), command);
    List<String> columns = List.of(before.get(0).split(",", -1));
    boolean deterministic = command.matches(".*--method (rk4|mean-field).*");
    // Chance has no part in the columns up to these.
    int fixed =
        1
            + Stream.of("replicate", "time", "variable")
                .mapToInt(columns::indexOf)
                .max()
                .orElseThrow();
    List<String[]> old = before.stream().skip(1).map(line -> line.split(",", -1)).toList();
    List<String[]> current = now.stream().skip(1).map(line -> line.split(",", -1)).toList();
    for (int i = 0; i < (deterministic ? old.get(0).length : fixed); i++) {
      int column = i;
      double peak =
          i < fixed
              ? 0
              : old.stream()
                  .mapToDouble(row -> Math.abs(Double.parseDouble(row[column])))
                  .max()
                  .orElseThrow();
      for (int row = 0; row < old.size(); row++) {
        if (i < fixed) {
          assertEquals(old.get(row)[i], current.get(row)[i], command);
        } else {
          assertEquals(
              Double.parseDouble(old.get(row)[i]),
              Double.parseDouble(current.get(row)[i]),
              peak * (command.contains("--step") ? WITH_GIVEN_STEP : WITH_DEFAULT_STEP),
              command + ", row " + row + ", column " + i);
        }
      }
    }
  }

  private static void compareFigures(
      String command, Map<String, Double> before, Map<String, Double> now) {
    assertFalse(before.isEmpty(), command);
    assertAll(
        before.entrySet().stream()
            .map(
                figure ->
                    () ->
                        assertEquals(
                            wasWrong(command, figure) ? Double.NaN : figure.getValue(),
                            now.getOrDefault(figure.getKey(), Double.NaN),
                            1e-6 * Math.abs(figure.getValue()) + 1e-8,
                            command + ", " + figure.getKey())));
  }

  /**
   * That release raised a chance to the power of a share of the population. Now no figure is given.
   */
  private static boolean wasWrong(String command, Map.Entry<String, Double> figure) {
    return command.contains("--set N=1 ")
        && figure.getKey().equals("/extinction/from_initial_state")
        && figure.getValue() < 1;
  }

  /** The numbers in a JSON text, by their paths. */
  private static Map<String, Double> figures(List<String> lines) throws IOException {
    Map<String, Double> figures = new TreeMap<>();
    try (JsonParser parser = new JsonFactory().createParser(String.join("\n", lines))) {
      while (parser.nextToken() != null) {
        if (parser.currentToken().isNumeric()) {
          figures.put(
              parser.getParsingContext().pathAsPointer().toString(), parser.getDoubleValue());
        }
      }
    }
    return figures;
  }
}
