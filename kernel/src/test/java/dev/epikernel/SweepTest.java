package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SweepTest {
  @ParameterizedTest
  @EnumSource
  void eachSetIsTheRunWithThoseSettings(Method method) {
    Model model =
        Runs.model(
            "compartment S = N - 2, I = 2; parameter N = 30, R0 = 2, beta = R0 / 2; S -> I @ beta * S * I / N; I -> @ I / 2");
    Sweep sweep = Sweep.range("R0", 1, 3, 23).by(Sweep.of("N", 20, 50, 40));
    Function<Model, Ensemble> run =
        base -> Runs.stepped(Runs.ensemble(method, base).replicates(5).times(1, 3), method, 0.01);
    List<Ensemble> singles =
        LongStream.range(0, sweep.size())
            .mapToObj(
                set ->
                    run.apply(model.with("R0", sweep.value(set, 0)).with("N", sweep.value(set, 1))))
            .toList();
    assertArrayEquals(
        singles.stream().flatMapToDouble(single -> DoubleStream.of(Runs.all(single))).toArray(),
        Runs.all(run.apply(model).sweep(sweep).threads(3)));
    List<Summary> summaries = new ArrayList<>();
    run.apply(model).sweep(sweep).threads(3).summaries(summaries::add);
    assertEquals(69, summaries.size());
    summaries.forEach(
        summary ->
            assertArrayEquals(
                Runs.all(singles.get((int) summary.set()).summary()), Runs.all(summary)));
  }

  @Test
  void rangesPassThroughRoundNumbersAndGridsVaryTheLastNameFastest() {
    Sweep grid = Sweep.of("a", 1, 2).by(Sweep.range("b", 0.1, 0.5, 5));
    assertArrayEquals(
        new double[] {0.1, 0.2, 0.3, 0.4, 0.5, 0.1},
        LongStream.range(0, 6).mapToDouble(set -> grid.value(set, 1)).toArray());
    assertEquals(2, grid.value(5, 0));
    Runs.assertFails(ModelException.class, () -> grid.by(Sweep.of("a", 3)), "twice");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "beta,N\n0.25,1000\n1.5,20\n",
        "\uFEFFMy scenarios\r\n\r\nbeta;N\r\n0,25;1000\r\n;\r\n1,5;20\r\n",
        "beta\tN\t\n 0.25\t1e3\t\n1.5\t20",
        "\"\",\"beta\",\"N\"\n\"1\",0.25,1000\n\"2\",1.5,20\n",
        "sep=;\n;beta;N\n;0.25;1000\n;1.5;20\n",
        "# runs\nbeta  N\n0.25  1000\n1.5   20\n"
      })
  void tablesReadAsPeopleSaveThem(String text, @TempDir Path folder) throws IOException {
    Sweep sweep = Sweep.read(Files.writeString(folder.resolve("sets.csv"), text));
    assertEquals(List.of("beta", "N"), sweep.names());
    assertEquals(
        List.of(2L, 0.25, 1000.0, 1.5),
        List.of(sweep.size(), sweep.value(0, 0), sweep.value(0, 1), sweep.value(1, 0)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "beta/0,25/0,5 | decimal comma",
        "beta,N/0.5,1/0.5,x | line 3",
        "beta;N/0,5;1.000 | thousands",
        "0.5,1/0.2,2 | must name",
        "beta,N | no row"
      })
  void doubtfulTablesAreRefused(String text, String phrase, @TempDir Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("sets.csv"), text.replace('/', '\n'));
    Runs.assertFails(ModelException.class, () -> Sweep.read(file), phrase);
  }

  /** An outbreak from one case dies out with chance 1 / R0, here 1 / 2 on average. */
  @Test
  void independentStreamsGiveEachSetItsOwnLuck() {
    List<String> warnings = new ArrayList<>();
    Ensemble draws =
        Runs.ensemble(
                Method.DIRECT,
                "compartment I = 1; parameter b = 0.2; until 400; I -> 2 I @ b * I; I -> @ 0.1 * I; when I > 50: stop")
            .sweep(Sweep.range("b", 0.199, 0.201, 2000))
            .replicates(1)
            .times(1e4)
            .onWarning(warnings::add);
    Runs.last(draws, "I");
    assertTrue(warnings.remove(0).contains("--streams independent"));
    double[] ends = Runs.last(draws.streams(Streams.INDEPENDENT), "I");
    Chance.assertShare(0.5, ends, infected -> infected == 0);
    assertArrayEquals(ends, Runs.last(draws.copy(), "I"));
    assertEquals(List.of(), warnings);
  }
}
