package dev.epikernel.internal.summary;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CellTest {
  @Property(tries = 300, seed = "1")
  void statisticsAreRightAndIgnoreOrderAndSplitting(
      @ForAll long seed, @ForAll @IntRange(min = 0, max = 4) int kind) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] values =
        random
            .split()
            .doubles(2 + random.nextInt(1500))
            .map(
                u ->
                    switch (kind) {
                      case 0 -> Math.floor(4096 * u) + 1e9;
                      case 1 -> Math.floor(Math.exp(25 * u)) - 1;
                      case 2 -> Math.floor(9000 * u) + 1e15;
                      case 3 -> u < 0.2 ? 0 : Math.sinh(60 * u - 30);
                      default -> u < 0.99 ? Math.floor(10 * u) : u;
                    })
            .toArray();
    Cell whole = new Cell();
    DoubleStream.of(values).forEach(whole::add);
    Arrays.sort(values);
    Cell merged = new Cell();
    Cell part = new Cell();
    for (int i = values.length - 1; i >= 0; i--) {
      part.add(values[i]);
      if (i == 0 || random.nextInt(100) == 0) {
        merged.merge(part);
        part = new Cell();
      }
    }

    MathContext wide = new MathContext(60);
    BigDecimal n = BigDecimal.valueOf(values.length);
    BigDecimal mean =
        DoubleStream.of(values)
            .mapToObj(BigDecimal::new)
            .reduce(BigDecimal.ZERO, BigDecimal::add)
            .divide(n, wide);
    double sd =
        Math.sqrt(
            DoubleStream.of(values)
                    .map(x -> Math.pow(new BigDecimal(x).subtract(mean).doubleValue(), 2))
                    .sum()
                / (values.length - 1));
    assertEquals(mean.doubleValue(), whole.mean(), Math.ulp(mean.doubleValue()));
    assertEquals(sd, whole.sd(), 1e-12 * sd);
    assertEquals(List.of(whole.mean(), whole.sd()), List.of(merged.mean(), merged.sd()));
    for (int percent = 0; percent <= 100; percent++) {
      double expected = values[Math.max(0, (percent * values.length + 99) / 100 - 1)];
      assertEquals(
          expected, whole.quantile(percent / 100.0), kind == 0 ? 0 : Math.abs(expected) / 128);
      assertEquals(whole.quantile(percent / 100.0), merged.quantile(percent / 100.0));
    }
  }

  @Test
  void countsPassSixteenBitsAndSurviveMoves() {
    Cell cell = new Cell();
    for (int i = 0; i < 200_000; i++) {
      cell.add(7);
    }
    cell.add(1007);
    Cell twice = new Cell();
    twice.merge(cell);
    twice.merge(cell);
    assertEquals(7 + 1000.0 / 200_001, twice.mean(), 1e-14);
    twice.add(1e6);
    assertEquals(7, twice.quantile(0.9999));
    assertEquals(400_003, twice.size());
  }
}
