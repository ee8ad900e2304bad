package dev.epikernel.bench;

import dev.epikernel.Backend;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.jit.VectorSupport;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.LaneRandom;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.sampling.CountSampler;

/** The kernel's samplers with no method around them. */
final class LaneSamplers {
  private final CountSampler sampler;
  private final Routine ask;
  private final Block block;
  private final Slot value;
  private final boolean counts;
  private final int width =
      Backend.whyNoVectors().isEmpty() ? VectorSupport.width() : Routine.SCALAR;

  LaneSamplers(String kind, double mean) {
    Graph graph = new Graph();
    LaneCompiler compiler = new LaneCompiler(graph);
    int randomSlot = graph.bitsSlots(ReplicateStream.WORDS);
    Slot given = graph.slot(Pace.STEP);
    Procedure code = new Procedure(graph, true);
    sampler = new CountSampler(graph, randomSlot, compiler);
    value = graph.slot(Pace.STEP);
    counts = !kind.equals("exponential");
    if (kind.equals("poisson")) {
      code.set(value, sampler.poisson(code, graph.load(given)));
    } else if (counts) {
      code.set(value, sampler.binomial(code, graph.load(given).times(10), graph.constant(0.1)));
    } else {
      LaneRandom random = new LaneRandom(code, randomSlot);
      code.set(value, LaneMath.logOfNormal(random.uniform()));
      random.save();
    }
    ask = compiler.plain(code);
    block = new Block(compiler.finish(false));
    for (int lane = 0; lane < block.lanes(); lane++) {
      new ReplicateStream(block.bits(), randomSlot, block.lanes()).onLane(lane).seed(1, lane);
      block.set(given, lane, mean);
    }
  }

  double draw(int draws) {
    for (int done = 0; done < draws; done += block.lanes()) {
      long large = ask.run(0, block, block.lanes(), width);
      if (counts) {
        sampler.draw(block, block.lanes(), width, large);
        ask.run(1, block, block.lanes(), width);
      }
    }
    return block.get(value, 0);
  }
}
