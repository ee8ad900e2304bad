package dev.epikernel.internal.jit;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;

class FusedMultiplyAddTest {
  @Test
  void emulationHasTheBitsOfTheInstruction() {
    SplittableRandom random = new SplittableRandom(1);
    double[] edges = {
      0, -0.0, 1, Double.MIN_VALUE, 1e-300, -1e300, Double.POSITIVE_INFINITY, Double.NaN
    };
    // Few bits make ties, and a sum near minus the product makes it cancel.
    DoubleSupplier any =
        () ->
            random.nextInt(20) == 0
                ? edges[random.nextInt(edges.length)]
                : Math.scalb(
                    (double) (random.nextLong() >> random.nextInt(11, 60)),
                    random.nextInt(-90, 30));
    for (int i = 0; i < 500_000; i++) {
      double a = any.getAsDouble();
      double b = any.getAsDouble();
      double c = i % 3 == 0 ? -a * b : any.getAsDouble();
      assertEquals(
          Math.fma(a, b, c), FusedMultiplyAdd.emulated(a, b, c), () -> a + " * " + b + " + " + c);
    }
  }
}
