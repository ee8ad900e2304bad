package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.jit.Block;
import dev.epikernel.internal.jit.LaneCompiler;

/** A simulation method as compiled for one model. Shared between threads. */
public interface Scheme {
  /** Compiles the method that the frame asks for. */
  static Scheme compile(Frame frame, LaneCompiler compiler) {
    return switch (frame.request.method()) {
      case DIRECT -> new DirectMethod(frame, compiler);
      case NEXT_REACTION -> new NextReactionMethod(frame, compiler);
      case TAU_LEAP -> new TauLeapMethod(frame, compiler);
      case DTMC -> new DiscreteTimeMethod(frame, compiler);
      case RK4 -> new RungeKuttaMethod(frame, compiler);
      case MEAN_FIELD -> new MeanFieldMethod(frame, compiler);
    };
  }

  /** The number of instructions in a step of one lane, roughly. */
  int stepCost();

  /** The method at work on one block. */
  Stepper stepper(Block block, Diagnosis diagnosis);
}
