package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Strata, tables and stages. */
class StructureTest {
  @TempDir Path folder;

  private static List<String> described(Model model) {
    return model.transitions().stream()
        .map(transition -> transition.name() + " " + model.format(transition.rate()))
        .toList();
  }

  private Model withFile(String statements, String content) throws IOException {
    Files.writeString(folder.resolve("t.csv"), content);
    return Model.read(Files.writeString(folder.resolve("m.epi"), statements.replace(';', '\n')));
  }

  @Test
  void statementsAreRepeatedAndZerosCostNothing() {
    Model model =
        Runs.model(
            "dimension a = x, y; data C[a, a] = [1, 0, 3, 4]; compartment S[a] = 5, I[a] = a == y, S[y] = 7; infected I;"
                + "get: S[a] -> I[a] @ S[a] * sum(b in a, C[a, b] * I[b]); S[a] -> S[a + 1] @ S[a]; go: I[a] -> I[b] @ C[a, b] * I for b in a");
    assertArrayEquals(new double[] {5, 7, 0, 1}, model.initialState());
    assertEquals(List.of(2, 3), model.infected());
    assertEquals(
        List.of(
            "get[x] S[x] * (1 * I[x])",
            "get[y] S[y] * (3 * I[x] + 4 * I[y])",
            "S_to_S[x] S[x]",
            "go[x,x] 1 * I",
            "go[y,x] 3 * I",
            "go[y,y] 4 * I"),
        described(model));
  }

  @ParameterizedTest
  @EnumSource
  void strataAreRecordedOneByOneOrTotalled(Method method) {
    Model model =
        Runs.model(
            "dimension a = x, y; dimension p = 1..3 cyclic; compartment I[a, p] = 10 * p, R[a, p]; parameter g[a] = 1; let byAge[a] = sum(q in p, I[a, q]);"
                + "cure: I[a, p] -> R[a, p + 1] @ g[a] * I[a, p]; at 0: move 1 of I[y, p] to R[y, p]");
    Ensemble ensemble =
        Runs.ensemble(method, model.with("g", 2).with("I[x, 1]", 0))
            .record("I", "R", "I[x,*]", "byAge[*]", "cure")
            .replicates(5)
            .times(0, 40);
    assertEquals(
        List.of("I", "R", "I[x,1]", "I[x,2]", "I[x,3]", "byAge[x]", "byAge[y]", "cure"),
        ensemble.variables());
    assertArrayEquals(
        new double[] {50, 60, 0, 20, 30, 50, 0, 0, 0, 110, 0, 0, 0, 0, 0, 50},
        Arrays.copyOf(Runs.all(ensemble), 16),
        1e-9);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1,2\n3,4",
        "x,y\n1,2\n3,4",
        ",x,y\nx,1,2\ny,3,4",
        "age,y,x\ny,4,3\nx,2,1",
        "0,1\n1,2\n3,4",
        "x,1,2\ny,3,4",
        "\uFEFFContacts by age\r\n\r\n;x;y\r\nx;1,0;2,0\r\ny;3,0;4,0\r\n"
      })
  void matrixReadsWithOrWithoutLabels(String content) throws IOException {
    assertArrayEquals(
        new double[] {21, 43},
        withFile(
                "dimension a = x, y; data C[a, a] = \"t.csv\"; compartment X[a] = C[a, x] + 10 * C[a, y]",
                content)
            .initialState());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5\n6\n7",
        "5,6,7",
        "n\n5\n6\n7",
        "x,y,z\n5,6,7",
        "0.0,5\n1.0,6\n2.0,7",
        "age,n\nz,7\nx,5\ny,6",
        "0-4,5\n5-9,6\n10+,7"
      })
  void vectorReadsAsARowOrAColumn(String content) throws IOException {
    assertArrayEquals(
        new double[] {5, 6, 7},
        withFile("dimension a = x, y, z; compartment X[a] = \"t.csv\"", content).initialState());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"a,n/x,5/#REF!,#N~A/y,6 | found 3", "a;n/x;1.200/y;3.400 | thousands"})
  void doubtfulTableIsRefused(String content, String phrase) {
    String message =
        assertThrows(
                ModelException.class,
                () ->
                    withFile(
                        "dimension a = x, y; compartment X[a] = \"t.csv\"",
                        content.replace('/', '\n').replace('~', '/')))
            .getMessage();
    assertTrue(message.contains(phrase), message);
  }

  @Test
  void seriesReadsItsColumn() throws IOException {
    Model model =
        withFile(
            "compartment X; series a = \"t.csv\" column b held; series c = \"t.csv\" column 2 interpolated",
            "day,a,b\n1,2,5\n3,4,6\n");
    assertArrayEquals(
        new double[] {5, 2, 5, 3, 6, 4, 6, 4},
        Runs.all(
            Runs.ensemble(Method.DIRECT, model).record("a", "c").replicates(1).times(0, 2, 3, 9)));
  }

  @Test
  void faultsAreNamed() {
    Map.of(
            "compartment X[a] = [1, 2, 3]",
            "expected 2 numbers",
            "compartment X[a]; X -> @ 1",
            "has strata",
            "compartment X[a], Y; Y -> @ X[a]",
            "no value here",
            "compartment X[a]; X[3] -> @ 1",
            "unknown name 'X[3]'",
            "compartment X[a] = \"none.csv\"",
            "no such file",
            "compartment X; stages X = 2; X -> @ 5",
            "multiple of X",
            "compartment X; let y = X" + " + X".repeat(400_000),
            "800,000",
            "compartment X; series s = [2, 1, 1, 1] held",
            "must increase",
            "dimension b = 1..99999; dimension c = 1..99999; compartment X[b, c]",
            "limit")
        .forEach(
            (text, phrase) ->
                Runs.assertFails(
                    ModelException.class,
                    () -> Runs.model("dimension a = 1..2; " + text),
                    phrase,
                    "line"));
  }

  @ParameterizedTest
  @EnumSource
  void stayIsErlang(Method method) {
    Ensemble ensemble =
        Runs.finely(
                method,
                "compartment I = 1000, R, D; stages I = 3 by cure; let exit = 1.5 * I; cure: I -> R @ exit; death: I -> D @ I / 10")
            .replicates(100)
            .times(1);
    assertEquals(List.of("I", "R", "D"), ensemble.variables());
    double staying = Math.exp(-4.6) * (1 + 4.5 + 4.5 * 4.5 / 2);
    assertEquals(
        1000 * staying,
        ensemble.summary().last("I").mean(),
        (method.isStochastic() ? Chance.Z * Math.sqrt(10 * staying) : 0)
            + (method == Method.TAU_LEAP || method == Method.MEAN_FIELD ? 1.5 : 1e-4));
  }

  @Test
  void gammaPeriodOfShapeFourGivesItsExtinctionProbability() {
    Model model =
        Runs.model(
            "compartment S = 1e9, I = 1, R; stages I = 4; S + I -> 2 I @ 2 * S * I / 1e9; I -> R @ I; stop when I >= 40");
    Chance.assertShare(
        0.3019310869,
        Runs.last(Runs.ensemble(Method.DIRECT, model).replicates(40_000).times(1000), "I"),
        count -> count == 0);
  }

  @Test
  void travelKeepsTheStage() {
    Ensemble ensemble =
        Runs.ensemble(
            Method.RK4,
            "dimension p = 1..2; compartment I[p], I[1] = 1; stages I = 2; I[p] -> @ I[p]; I[p] -> I[q] @ 5 * I[p] for q in p; at 0.5: move 1 of I[1] to I[2]");
    assertEquals(
        3 * Math.exp(-2), Runs.last(ensemble.record("I").step(0.01).times(1), "I")[0], 1e-8);
  }

  @Test
  void interventionsSeeStagesAsOne() {
    Ensemble ensemble =
        Runs.ensemble(
                Method.RK4,
                "compartment I = 0, R; stages I = 3; I -> R @ I; at 0: I = I + 9; at 1: I = 2; at 2: move 1 of I to R")
            .record("I");
    assertArrayEquals(new double[] {9, 2, 0}, Runs.all(ensemble.times(0, 1, 2)), 1e-12);
  }
}
