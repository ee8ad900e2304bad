package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.lanes.Graph;
import dev.epikernel.internal.lanes.Pass;
import dev.epikernel.internal.lanes.Real;
import java.util.List;

/**
 * Gillespie's direct method (J. Phys. Chem. 81, 1977): wait an exponential time at the total rate,
 * then fire one transition, chosen in proportion to its rate.
 *
 * <p>Exact, and the fastest choice for up to a few hundred transitions. An event costs two draws
 * and time in proportion to the number of transitions.
 */
final class DirectMethod implements Scheme {
  private final Frame frame;
  private final Routine routine;

  DirectMethod(Frame frame, LaneCompiler compiler) {
    this.frame = frame;
    Graph graph = frame.graph;
    Draws draws = new Draws(frame);

    Pass step = new Pass(graph);
    List<Real> counts = frame.commit(step);
    Real time = graph.load(frame.next);
    Real end;
    List<Pass> rest = List.of();
    if (frame.thins()) {
      Thinning thinning = new Thinning(frame, counts);
      Real bound = thinning.bound();
      Real candidate = time.minus(draws.logUniform().over(bound));
      rest =
          thinning.decide(
              step, candidate, draws.uniform().times(bound), graph.constant(Rates.LIMIT));
      end = thinning.goesOn().select(candidate, Double.NaN);
    } else {
      EventChoice choice = new EventChoice(frame, new Rates(frame.formulas(counts), true));
      end = time.minus(draws.logUniform().over(choice.total()));
      choice.fire(draws.uniform().times(choice.total()), counts, step);
    }
    frame.schedule(step, time, frame.unlessTriggered(counts, end));
    routine = compiler.hot(draws.before(step, rest));
  }

  @Override
  public int stepCost() {
    return routine.size();
  }

  @Override
  public Stepper stepper(Block block, Diagnosis diagnosis) {
    return Stepper.of(
        routine,
        block,
        lane -> {
          if (diagnosis.checkRates(lane) == 0) {
            // A total of -0 sends the clock to minus infinity.
            block.set(frame.next, lane, Double.POSITIVE_INFINITY);
          } else if (block.get(frame.next, lane) != block.get(frame.time, lane)) {
            throw diagnosis.invalidRate(lane);
          }
        });
  }
}
