package dev.epikernel.internal.lanes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;

class RandomStreamTest {
  @Property(tries = 20, seed = "1")
  void everyLaneIsCommonsRngsXoshiro256PlusPlus(@ForAll long seed) {
    for (int width : new int[] {1, 2, 4, 8}) {
      Graph graph = new Graph();
      int words = graph.bitsSlots(ReplicateStream.WORDS);
      Slot uniform = graph.slot(Pace.STEP);
      Procedure pass = new Procedure(graph, true);
      LaneRandom random = new LaneRandom(pass, words);
      pass.set(uniform, random.uniform());
      random.save();
      LaneCompiler compiler = new LaneCompiler(graph);
      Routine routine = compiler.plain(pass);
      Block block = new Block(compiler.finish(false));
      ReplicateStream stream = new ReplicateStream(block.bits(), words, block.lanes());
      List<UniformRandomProvider> references =
          IntStream.range(0, 11)
              .<UniformRandomProvider>mapToObj(
                  lane -> {
                    stream.onLane(lane).seed(seed, lane);
                    return new XoShiRo256PlusPlus(
                        IntStream.range(0, 4)
                            .mapToLong(word -> block.bits()[(words + word) * block.lanes() + lane])
                            .toArray());
                  })
              .toList();
      for (int draw = 0; draw < 20; draw++) {
        routine.runAll(block, 11, width);
        for (int lane = 0; lane < 11; lane++) {
          assertEquals(
              ((double) (references.get(lane).nextLong() >>> 12) + 0.5) * 0x1p-52,
              block.get(uniform, lane));
          assertEquals(references.get(lane).nextLong(), stream.onLane(lane).nextLong());
        }
      }
    }
  }
}
