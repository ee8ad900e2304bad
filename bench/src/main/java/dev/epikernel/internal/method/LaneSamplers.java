package dev.epikernel.internal.method;

import dev.epikernel.Backend;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.jit.VectorSupport;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.LaneRandom;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.lanes.Slot;

/**
 * The kernel's samplers with no method around them, for the benchmarks. It has to be in their
 * package.
 */
public final class LaneSamplers {
  private final CountSampler sampler;
  private final Routine ask;
  private final Block block;
  private final Slot value;
  private final boolean counts;
  private final int width =
      Backend.whyNoVectors().isEmpty() ? VectorSupport.width() : Routine.SCALAR;

  public LaneSamplers(String kind, double mean) {
    Graph graph = new Graph();
    LaneCompiler compiler = new LaneCompiler(graph);
    int randomSlot = graph.bitsSlots(ReplicateStream.WORDS);
    Slot given = graph.slot(Pace.STEP);
    Pass pass = new Pass(graph);
    sampler = new CountSampler(graph, randomSlot, compiler);
    value = sampler.uniform;
    counts = !kind.equals("exponential");
    if (kind.equals("poisson")) {
      sampler.askPoisson(pass, graph.load(given));
    } else if (counts) {
      sampler.askBinomial(pass, graph.load(given).times(10), graph.constant(0.1));
    } else {
      LaneRandom random = new LaneRandom(pass, randomSlot);
      pass.store(value, LaneMath.logOfNormal(random.uniform()));
      random.save();
    }
    ask = compiler.plain(pass);
    block = new Block(compiler.finish(false));
    for (int lane = 0; lane < block.lanes(); lane++) {
      new ReplicateStream(block.bits(), randomSlot, block.lanes()).onLane(lane).seed(1, lane);
      block.set(given, lane, mean);
    }
  }

  public double draw(int draws) {
    for (int done = 0; done < draws; done += block.lanes()) {
      long large = ask.runAll(block, block.lanes(), width);
      if (counts) {
        sampler.draw(block, block.lanes(), width, large);
      }
    }
    return block.get(value, 0);
  }
}
