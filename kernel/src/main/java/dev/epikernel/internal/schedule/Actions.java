package dev.epikernel.internal.schedule;

import dev.epikernel.internal.diagnosis.Diagnosis;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.spec.Counts;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Transition;
import java.util.List;

/** Carries out interventions on the lanes of one block. Owned by one thread. */
final class Actions {
  private final Interventions code;
  private final Frame frame;
  private final Block block;
  private final Diagnosis diagnosis;

  /**
   * For each compartment, what the statement's moves so far have brought it, and the share they
   * took.
   */
  private final double[] arriving;

  private final double[] shareTaken;

  Actions(Interventions code, Block block, Diagnosis diagnosis) {
    arriving = new double[code.frame.compartments()];
    shareTaken = new double[arriving.length];
    this.code = code;
    this.block = block;
    this.diagnosis = diagnosis;
    frame = code.frame;
  }

  /**
   * Works out an intervention's values, from the shown state, and returns the first of their slots.
   */
  int evaluate(int index, int lane) {
    if (code.entries[index] >= 0) {
      code.values.runLane(Interventions.LETS, block, lane);
      code.values.runLane(code.entries[index], block, lane);
    }
    return code.firstValue[index];
  }

  void apply(int index, int lane, int firstValue) {
    List<Intervention.Action> actions = code.all.get(index).actions();
    for (int i = 0; i < actions.size(); i++) {
      if (actions.get(i) instanceof Intervention.Move move) {
        arriving[move.to()] = 0;
        shareTaken[move.from()] = 0;
      }
    }
    for (int i = 0; i < actions.size(); i++) {
      Intervention.Action action = actions.get(i);
      if (action instanceof Intervention.Stop) {
        block.set(code.window.stopped(), lane, 1);
        continue;
      }
      double value =
          code.entries[index] >= 0
              ? block.get(firstValue + i, lane)
              : ((Expression.Constant) Definition.valueOf(action)).value();
      if (action instanceof Intervention.SetParameter set) {
        setParameter(set.parameter(), value, lane);
      } else if (action instanceof Intervention.SetCount set) {
        setCount(set.compartment(), value, lane);
      } else {
        move((Intervention.Move) action, value, lane);
      }
    }
    // Nobody is moved twice by one statement, so those who were moved arrive only now.
    for (int i = 0; i < actions.size(); i++) {
      if (actions.get(i) instanceof Intervention.Move move) {
        block.set(
            frame.state().at(move.to()),
            lane,
            block.get(frame.state().at(move.to()), lane) + arriving[move.to()]);
        arriving[move.to()] = 0;
      }
    }
  }

  private void setParameter(int parameter, double value, int lane) {
    if (!Double.isFinite(value)) {
      throw diagnosis.fault(
          lane,
          "an intervention sets " + frame.model().parameters().name(parameter) + " to " + value,
          List.of());
    }
    block.set(frame.parameters().at(parameter), lane, value);
  }

  private void setCount(int compartment, double value, int lane) {
    double count = Counts.admit(value, frame.method(), frame.model());
    if (Double.isNaN(count)) {
      throw diagnosis.fault(
          lane,
          "the value that an intervention gives "
              + name(compartment)
              + " "
              + Counts.objection(value)
              + (value > 0 && value < 0x1p53 ? " (use floor or move)" : "")
              + ",",
          List.of(new Transition.Part(compartment, 1)));
    }
    block.set(frame.state().at(compartment), lane, count);
  }

  private void move(Intervention.Move move, double ofAll, int lane) {
    double taken = shareTaken[move.from()];
    if (!(ofAll >= 0 && taken + ofAll <= 1 + 1e-12)) {

      throw diagnosis.fault(
          lane,
          "a statement moves a share of "
              + Numbers.brief(ofAll < 0 ? ofAll : taken + ofAll)
              + " of "
              + name(move.from())
              + ", which must be from 0 to 1,",
          List.of(new Transition.Part(move.from(), 1)));
    }
    shareTaken[move.from()] += ofAll;
    double share = ofAll == 0 ? 0 : taken + ofAll > 1 - 1e-12 ? 1 : ofAll / (1 - taken);
    int from = frame.state().at(move.from());
    double moved = share * block.get(from, lane);
    if (frame.method().stochastic()) {
      block.set(code.trials, lane, block.get(from, lane));
      block.set(code.share, lane, share);
      code.sampler.drawLane(block, lane, code.move.runLane(0, block, lane));
      code.move.runLane(1, block, lane);
      moved = block.get(code.moved, lane);
    }
    block.set(from, lane, block.get(from, lane) - moved);
    arriving[move.to()] += moved;
  }

  private String name(int compartment) {
    return frame.model().compartments().name(compartment);
  }
}
