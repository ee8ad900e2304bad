package dev.epikernel.internal.lanes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LaneMathTest {
  /** A function compiled for one lane. */
  private static DoubleUnaryOperator compiled(UnaryOperator<Real> function) {
    Graph graph = new Graph();
    Slot slot = graph.slot(Pace.STEP);
    LaneCompiler compiler = new LaneCompiler(graph);
    Procedure code = new Procedure(graph, true);
    code.set(slot, function.apply(code.get(slot)));
    Routine routine = compiler.plain(code);
    Block block = new Block(compiler.finish(false));
    return x -> {
      block.set(slot, 0, x);
      routine.runLane(0, block, 0);
      return block.get(slot, 0);
    };
  }

  private static void assertClose(
      DoubleUnaryOperator reference,
      UnaryOperator<Real> function,
      int ulps,
      DoubleStream arguments) {
    DoubleUnaryOperator lane = compiled(function);
    arguments.forEach(
        x -> {
          double expected = reference.applyAsDouble(x);
          assertEquals(
              expected,
              lane.applyAsDouble(x),
              Double.isFinite(expected) ? ulps * Math.ulp(expected) : 0,
              () -> "at " + x);
        });
  }

  private static DoubleStream anyDoubles() {
    SplittableRandom random = new SplittableRandom(1);
    DoubleStream special =
        DoubleStream.of(
            0,
            1,
            -1,
            0.5,
            -0.5,
            Double.MIN_VALUE,
            Double.MAX_VALUE,
            0x1p52 - 0.5,
            Double.NaN,
            Double.POSITIVE_INFINITY,
            Double.NEGATIVE_INFINITY);
    return Stream.of(
            special,
            random.split().longs(30_000).mapToDouble(Double::longBitsToDouble),
            random.split().doubles(30_000, -760, 760),
            random.doubles(30_000, -2, 2))
        .flatMapToDouble(part -> part);
  }

  @Test
  void functionsMatchStrictMath() {
    assertClose(StrictMath::log, LaneMath::log, 3, anyDoubles());
    assertClose(StrictMath::exp, LaneMath::exp, 2, anyDoubles());
    assertClose(
        StrictMath::atan, LaneMath::atan, 5, anyDoubles().filter(x -> !(Math.abs(x) < 1e-300)));
    assertClose(Math::floor, LaneMath::floor, 0, anyDoubles());
    assertClose(Math::ceil, LaneMath::ceil, 0, anyDoubles());
    assertClose(StrictMath::sin, LaneMath::sin, 3, anyDoubles().filter(x -> Math.abs(x) < 1e6));
    assertClose(StrictMath::cos, LaneMath::cos, 3, anyDoubles().filter(x -> Math.abs(x) < 1e6));
    assertClose(
        x -> -StrictMath.expm1(-x),
        LaneMath::oneMinusExpOfMinus,
        3,
        anyDoubles().filter(x -> x >= 0));
    assertClose(
        p -> StrictMath.log1p(-p),
        LaneMath::logOfComplement,
        4,
        anyDoubles().filter(p -> p >= 0 && p <= 0.5));
    assertClose(
        y -> StrictMath.pow(1.7, y),
        y -> LaneMath.power(y.constant(1.7), y),
        32,
        anyDoubles().filter(y -> Math.abs(y) < 10));
  }
}
