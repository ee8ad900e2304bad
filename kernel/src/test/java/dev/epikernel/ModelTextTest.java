package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.model.Transition;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelTextTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      1/8 | 0.125
      x^2 | 9
      -x^2 | -9
      2^x^2 | 512
      2^-x | 0.125
      10^(2*x) | 1000000
      (-2)^x | -8
      x - 2 - 1 | 0
      12 / x / 2 | 2
      (x - 3) / (x - 3) | 0
      not x > 4 and x >= 3 or 0 | 1
      if(x == 3, 5, 6) + if(x != 3, 1, 2) | 7
      min(x, 2, 7) + max(x, 4) | 6
      floor(-x / 2) + ceil(x / 2) + abs(-x) + sqrt(x * x) | 6
      cos(pi * x) + exp(x - 3) + log(x - 2) | 0
      2 × x − 1 | 5
      """)
  void expressionsMeanTheSameToBothEvaluators(String expression, double expected) {
    Model model =
        Runs.model(
            "compartment X = 0; parameter x = 3, p = " + expression + "; let v = " + expression);
    assertEquals(expected, model.parameter("p"));
    assertEquals(
        expected, Ensemble.of(model).replicates(1).times(0).record("v").summary().last("v").mean());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      S -> I @ bta * S | 10 | did you mean 'beta'
      parameter p = 0,4 | 16 | decimal comma
      S -> I @ 0,4 * S | 11 | decimal comma
      S -> I @ min(0,5, S) | 15 | decimal comma
      S -> I | 7 | '@'
      S -> beta @ 1 | 6 | not a compartment
      S -> I @ beta S | 15 | operator
      S -> I @ (beta | 15 | ')'
      parameter S = 1 | 11 | already declared
      parameter t = 1 | 11 | reserved
      parameter a = b, b = a | 22 | circle
      parameter a = S | 15 | only numbers and parameters
      paramter a = 1 | 1 | 'parameter'
      let a = 1 < 2 < 3 | 15 | chained
      let a = ln(2) | 9 | unknown function
      let a = 1e999 | 9 | too large
      let β = 3 $ | 11 | unexpected character
      """)
  void errorsGiveLineColumnAndCause(String line, int column, String cause) {
    ModelException error =
        assertThrows(
            ModelException.class,
            () -> Model.parse("compartment S = 1, I = 0\nparameter beta = 1\n" + line));
    assertEquals(List.of(3, column), List.of(error.line(), error.column()), error.getMessage());
    assertTrue(error.getMessage().contains(cause), error.getMessage());
  }

  @Test
  void namesDoNotCollide() {
    Model model =
        Runs.model(
            "compartment S = 1, Sa = 2, E = e, infect = lambda, β1 = pi, to = or; parameter e = 3, lambda = gamma, gamma = 4, pi = 5, or = min, min = min(6, 7)");
    assertArrayEquals(new double[] {1, 2, 3, 4, 5, 6}, model.initialState());
  }

  @Test
  void settingsCarryThroughExpressions() {
    Model model = Runs.model("compartment S = N - 1, I = 1; parameter N = 2 * M, M = 50");
    assertArrayEquals(new double[] {19, 4}, model.with("M", 10).with("I", 4).initialState());
    assertArrayEquals(new double[] {99, 1}, model.initialState());
    assertSame(model.programs, model.with("M", 10).programs);
  }

  @Test
  void unnamedTransitionsGetStableNames() {
    Model model =
        Runs.model(
            "compartment S = 1, I = 1; S -> I @ 1; -> S @ 1; S -> @ 1; S -> I @ 2; S + I -> I + I @ 1");
    assertEquals(
        List.of("S_to_I", "to_S", "from_S", "S_to_I_2", "S_I_to_I"),
        model.transitions().stream().map(Transition::name).toList());
    assertEquals(List.of(new Transition.Part(1, 2)), model.transitions().get(4).targets());
  }

  @Test
  void builderGivesTheSameModelAsText() {
    Model built =
        Model.builder()
            .compartment("S", "N - 1")
            .compartment("I", 1)
            .compartment("R", 0)
            .infected("I")
            .parameter("N", 1000)
            .parameter("beta", 0.3)
            .parameter("gamma", 0.1)
            .until(400)
            .transition("infection", "S -> I", "beta * S * I / N")
            .transition("recovery", "I -> R", "gamma * I")
            .build();
    assertIsSir(built);
  }

  @Test
  void depthIsLimitedButLengthIsNot() {
    Runs.assertFails(
        ModelException.class,
        () -> Runs.model("compartment X = " + "(".repeat(5000) + "1" + ")".repeat(5000)),
        "limit");
    Runs.assertFails(
        ModelException.class,
        () -> Runs.model("compartment X = 1" + " * 1".repeat(50_000)),
        "limit");
    assertEquals(50_001, Runs.model("compartment X = 1" + " + 1".repeat(50_000)).initialState()[0]);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void encodingsReadAlike(String encoding, @TempDir Path folder) throws IOException {
    String text =
        "\uFEFF"
            + Catalogue.text("sir")
                .replace("\n", "\r\n")
                .replace("->", "→")
                .replace(" @", "\u00A0\t@");
    Path file = Files.writeString(folder.resolve("sir.epi"), text, Charset.forName(encoding));
    assertIsSir(Model.read(file));
  }

  private static void assertIsSir(Model model) {
    Model sir = Catalogue.load("sir");
    assertEquals(sir.definition.flat(), model.definition.flat());
    assertEquals(sir.definition.directives(), model.definition.directives());
  }
}
