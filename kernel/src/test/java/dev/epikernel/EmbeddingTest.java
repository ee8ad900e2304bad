package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a program that embeds the kernel, or spreads a run over machines, relies on. */
class EmbeddingTest {
  private static <T> T sent(T original, Class<T> type) throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(original);
    }
    return type.cast(
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject());
  }

  @ParameterizedTest
  @EnumSource
  void shardsOfASerialisedEnsembleMakeUpTheWhole(Method method)
      throws IOException, ClassNotFoundException {
    Model model =
        Runs.model(
                "compartment S = 9000, I = 30; parameter b = 1; let share = I / 7; S -> I @ b * S * I / 9000; I -> @ I / 3; at 1: move 0.1 of S to I")
            .with("I", 20);
    Ensemble whole =
        Runs.ensemble(method, model)
            .sweep(Sweep.of("b", 1, 2))
            .replicates(50)
            .until(2)
            .every(1)
            .record("S", "share");
    List<Summary> expected = new ArrayList<>();
    whole.summaries(expected::add);
    DoubleStream.Builder paths = DoubleStream.builder();
    Map<Long, Summary> merged = new TreeMap<>();
    for (int shard = 1; shard <= 7; shard++) {
      Ensemble part = sent(whole, Ensemble.class).shard(shard, 7);
      DoubleStream.of(Runs.all(part)).forEach(paths);
      List<Summary> parts = new ArrayList<>();
      part.summaries(parts::add);
      for (Summary summary : parts) {
        merged.merge(summary.set(), sent(summary, Summary.class), Summary::merge);
      }
    }
    assertArrayEquals(Runs.all(whole), paths.build().toArray());
    assertArrayEquals(
        expected.stream().map(Runs::all).toArray(),
        merged.values().stream().map(Runs::all).toArray());
  }

  @Test
  @Timeout(30)
  void generatedClassesGoWithTheirModel() {
    java.lang.management.ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
    Runnable use =
        () -> Ensemble.of(Catalogue.load("sir")).replicates(200).threads(2).times(1).summary();
    use.run();
    System.gc();
    int before = classes.getLoadedClassCount();
    IntStream.range(0, 50).forEach(i -> use.run());
    // Each model has at least four classes, so any that were kept would hold the count above this.
    while (classes.getLoadedClassCount() >= before + 50) {
      assertFalse(Thread.interrupted(), "the classes were not unloaded");
      System.gc();
    }
  }
}
