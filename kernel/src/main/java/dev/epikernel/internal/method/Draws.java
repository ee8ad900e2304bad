package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.LaneRandom;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
import java.util.List;
import java.util.stream.Stream;

/**
 * The two random numbers of an event. They are drawn in passes of their own, because short chains
 * of dependent operations let the processor overlap more lanes than one long chain does.
 */
final class Draws {
  private final Graph graph;
  private final Slot logUniform;
  private final Slot uniform;
  private final Pass draw;
  private final Pass logarithm;

  Draws(Frame frame) {
    graph = frame.graph;
    logUniform = graph.slot(Pace.STEP);
    uniform = graph.slot(Pace.STEP);
    draw = new Pass(graph);
    LaneRandom random = new LaneRandom(draw, frame.randomSlot);
    draw.store(logUniform, random.uniform()).store(uniform, random.uniform());
    random.save();
    logarithm = new Pass(graph).store(logUniform, LaneMath.logOfNormal(graph.load(logUniform)));
  }

  /** Minus a standard exponential variate; never 0. */
  Real logUniform() {
    return graph.load(logUniform);
  }

  /** Strictly between 0 and 1. */
  Real uniform() {
    return graph.load(uniform);
  }

  /** The passes of a whole step. */
  List<Pass> before(Pass step, List<Pass> rest) {
    return Stream.concat(Stream.of(draw, logarithm, step), rest.stream()).toList();
  }
}
