package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * A stored model of every statement opens whole, and no mangling of it gets past the error
 * messages.
 */
@Timeout(120)
class FormatTest {
  private static final Path SAMPLE = Path.of("src/test/resources/format-1/every-statement.epi");

  @Test
  void sampleOfFormatOneMeansWhatItDid() {
    Model model = Model.read(SAMPLE);
    assertEquals(12, model.infected().size());
    assertArrayEquals(
        new double[] {708, 11, 11, 10 * Math.exp(-0.5), 12, 3, 2, 5},
        Runs.all(
            Ensemble.of(model).method(Method.RK4).step(0.05).times(model.horizon().orElseThrow())),
        1e-8);
  }

  @Test
  void mangledModelsRunOrAreRefused() throws IOException {
    String sample =
        Files.readString(SAMPLE)
            .replaceAll(
                "\"(\\w+\\.csv)", "\"" + SAMPLE.getParent().toString().replace('\\', '/') + "/$1")
            .replace("<-> 0.5", "->");
    List<String> words = List.of(sample.split("(?<=[\\s()\\[\\],])|(?=[\\s()\\[\\],])", -1));
    List<String> extras =
        List.of(
            "0", "-1", "1e308", "1e-320", "t", "/", "^", "`", "\"", "..", "99999", "\u0000", "→",
            "stage1", "stop", "log(-1)", "\n");
    SplittableRandom random = new SplittableRandom(1);
    int ran = 0;
    for (int trial = 0; trial < Integer.getInteger("epikernel.fuzz", 700); trial++) {
      List<String> mangled = new ArrayList<>(words);
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        List<String> pool = random.nextBoolean() ? words : extras;
        mangled.set(
            random.nextInt(words.size()),
            random.nextInt(4) == 0 ? "" : pool.get(random.nextInt(pool.size())));
      }
      String text = String.join("", mangled);
      Method method = List.of(Method.values()).get(trial % Method.values().length);
      ran += assertDoesNotThrow(() -> runs(text, method), text) ? 1 : 0;
    }
    assertTrue(ran > 30, "too few reached the compiler: " + ran);
  }

  private static boolean runs(String text, Method method) {
    // A valid model may be a very long job; it must then still be possible to cancel it.
    AtomicInteger polls = new AtomicInteger();
    try {
      Runs.ensemble(method, Model.parse(text))
          .replicates(1)
          .threads(1)
          .times(4)
          .cancelWhen(() -> polls.incrementAndGet() > 50)
          .summary();
      return true;
    } catch (ModelException | SimulationException | CancellationException e) {
      return false;
    }
  }
}
