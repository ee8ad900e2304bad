package dev.epikernel.internal.engine;

import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.sampling.Variates;
import dev.epikernel.internal.spec.ModelChecks;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.model.Distribution;
import dev.epikernel.model.Observation;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Reads the recorded variables out of a lane. Owned by one thread. */
public final class Recorder {
  private final Lanes lanes;
  private final Program program;
  private final Frame frame;
  private final Block block;
  private final int[] slots;
  private final double[] values;

  /**
   * For each observation that is recorded: the variable that it adds to, and the slots of its two
   * arguments.
   */
  private final int[] observed;

  private final int[] variableOf;
  private final int[] argumentSlots;

  /**
   * The parameters that observations read firings from, each followed by the slot of those firings.
   */
  private final int[] firingSlots;

  private final ReplicateStream stream = new ReplicateStream(new long[ReplicateStream.WORDS], 0, 1);
  private final Variates variates = new Variates(stream);

  public Recorder(Program program, Lanes lanes, List<Names.Variable> variables) {
    this.lanes = lanes;
    this.program = program;
    frame = program.frame;
    block = lanes.block();
    slots = variables.stream().mapToInt(this::slot).toArray();
    values = new double[slots.length];
    variableOf =
        IntStream.range(0, slots.length)
            .filter(i -> variables.get(i).kind() == Names.Kind.OBSERVATION)
            .flatMap(i -> variables.get(i).positions().stream().mapToInt(position -> i))
            .toArray();
    observed =
        variables.stream()
            .filter(variable -> variable.kind() == Names.Kind.OBSERVATION)
            .flatMap(variable -> variable.positions().stream())
            .mapToInt(Integer::intValue)
            .toArray();
    List<Observation> all =
        IntStream.of(observed).mapToObj(frame.model().observations()::get).toList();
    argumentSlots =
        all.stream()
            .map(Observation::arguments)
            .flatMapToInt(
                lets -> IntStream.of(slotOfLet(lets.get(0)), slotOfLet(lets.get(lets.size() - 1))))
            .toArray();
    firingSlots =
        all.stream()
            .flatMap(own -> own.firings().stream())
            .distinct()
            .flatMapToInt(
                own ->
                    IntStream.of(
                        frame.parameters().at(own.parameter()), slotOfFirings(own.transitions())))
            .toArray();
  }

  private int slotOfLet(int let) {
    return program.observed.at(Collections.binarySearch(frame.request().lets(), let));
  }

  private int slotOfFirings(List<Integer> transitions) {
    return program.reported.at(frame.request().counted().indexOf(transitions));
  }

  /** The slot of an argument of the observations, in the order in which they are recorded. */
  int argumentSlot(int observation, int argument) {
    return argumentSlots[2 * observation + argument];
  }

  private int slot(Names.Variable variable) {
    return switch (variable.kind()) {
      case COMPARTMENT -> frame.shown().at(variable.index());
      case PARAMETER -> frame.parameters().at(variable.index());
      case LET -> slotOfLet(variable.index());
      case TRANSITION -> slotOfFirings(variable.positions());
      case OBSERVATION -> frame.time().index();
    };
  }

  /** Whether reading an unchanged lane a second time gives the same values. */
  public boolean repeats() {
    return observed.length == 0
        && program.reported.size() == 0
        && !frame.method().isContinuous()
        && frame.request().lets().stream()
            .noneMatch(let -> frame.model().dependenceOfLet(let).onTime());
  }

  /** One row, in an array that the next call overwrites. */
  public double[] read(int lane, double time) {
    lanes.stepper.show(lane, time);
    observe(lane, lane + 1, time);
    for (int i = 0; i < slots.length; i++) {
      values[i] = block.get(slots[i], lane);
    }
    endInterval(lane, lane + 1);
    return values;
  }

  /**
   * Takes a row in the first lanes, whose state must be what they show, and leaves it in their
   * slots.
   */
  void readInPlace(int count, double time) {
    observe(0, count, time);
    endInterval(0, count);
  }

  /** Until the interval is ended, each "reported" slot holds the firings since the previous row. */
  private void observe(int from, int to, double time) {
    for (int i = 0; i < program.reported.size(); i++) {
      for (int lane = from; lane < to; lane++) {
        block.set(
            program.reported.at(i), lane, total(i, lane) - block.get(program.reported.at(i), lane));
      }
    }
    for (int i = 0; i < firingSlots.length; i += 2) {
      for (int lane = from; lane < to; lane++) {
        block.set(firingSlots[i], lane, Math.max(0, block.get(firingSlots[i + 1], lane)));
      }
    }
    if (program.observed.size() > 0) {
      for (int lane = from; lane < to; lane++) {
        block.set(frame.shownAt(), lane, time);
      }
      program.observation.runScalar(0, block, from, to);
    }
  }

  private void endInterval(int from, int to) {
    for (int i = 0; i < program.reported.size(); i++) {
      for (int lane = from; lane < to; lane++) {
        block.set(program.reported.at(i), lane, total(i, lane));
      }
    }
  }

  public boolean reports() {
    return observed.length > 0;
  }

  /**
   * Draws the reports of the row just read. Their streams are apart from the path's, which they so
   * leave as it is.
   */
  public void report(int lane, long seed, long replicate, int row) {
    for (int variable : variableOf) {
      values[variable] = 0;
    }
    for (int i = 0; i < observed.length; i++) {
      Observation observation = frame.model().observations().get(observed[i]);
      stream.seed(seed ^ ReplicateStream.mix(((long) observed[i] << 32) + row + 1), replicate);
      double a = block.get(argumentSlots[2 * i], lane);
      double b = block.get(argumentSlots[2 * i + 1], lane);
      if (observation.distribution() == Distribution.BINOMIAL && !frame.method().stochastic()) {
        // A fraction of a trial is a whole one with that chance.
        a = Math.floor(a + stream.nextDouble());
      }
      if (!observation.distribution().admits(a, b)
          && !(observation.distribution() == Distribution.LOGNORMAL
              && a == Double.NEGATIVE_INFINITY)) {
        throw lanes.diagnosis.fault(
            lane,
            "the observation '"
                + observation.name()
                + "' "
                + ModelChecks.objection(observation.distribution(), a, b)
                + ",",
            List.of());
      }
      values[variableOf[i]] += variates.draw(observation.distribution(), a, b);
    }
  }

  private double total(int counted, int lane) {
    return block.get(frame.shown().at(frame.compartments() + counted), lane);
  }
}
