package dev.epikernel.internal.engine;

import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Layout;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.jit.WarmUp;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Slot;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.method.Algorithm;
import dev.epikernel.internal.method.Scheme;
import dev.epikernel.internal.schedule.Interventions;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.ModelChecks;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.internal.state.Request;
import dev.epikernel.internal.state.Setup;
import java.util.Optional;

/** A model compiled for one request. Safe to share between threads. */
public final class Program {
  final Frame frame;
  final Scheme scheme;
  final Optional<Interventions> interventions;
  final Routine parameters;
  final Routine initialState;
  final Routine observation;
  final Routine hoisted;
  final Layout layout;
  final WarmUp warmUp;

  /** The running totals as they stood at the previous row. */
  final Slots reported;

  /** The recorded lets. */
  final Slots observed;

  /** The time at the last look for a clock that has stopped. */
  final Slot checked;

  /** See {@link Interventions#memory}; none for a model without interventions. */
  final int[] memory;

  private final int codeSize;

  Program(Definition model, Algorithm algorithm, Request request) {
    ModelChecks.checkSupport(model, request.method());
    frame = new Frame(model, request);
    reported = frame.graph().slots(request.counted().size(), Pace.STEP);
    observed = frame.graph().slots(request.lets().size(), Pace.STEP);
    checked = frame.graph().slot(Pace.STEP);
    LaneCompiler compiler = new LaneCompiler(frame.graph());
    scheme = algorithm.compiler().apply(frame, compiler);
    parameters = compiler.plain(Setup.parameters(frame));
    initialState = compiler.plain(Setup.initialState(frame));
    Procedure observing = frame.procedure();
    frame.shownFormulas(observing).storeLets(request.lets(), observed);
    observation = compiler.plain(observing);
    interventions = frame.window().map(window -> new Interventions(frame, compiler));
    memory = model.interventions().isEmpty() ? new int[0] : interventions.orElseThrow().memory();
    hoisted = compiler.hoistedWork(frame.lowering().prelude());
    layout = compiler.finish(request.alone());
    codeSize = compiler.codeSize();
    warmUp = compiler.warmUp(layout);
  }

  public Frame frame() {
    return frame;
  }

  /** The instructions in a step of one replicate, roughly. */
  public long stepCost() {
    return scheme.stepCost();
  }

  /** The number of replicates that run side by side. */
  public int lanes() {
    return layout.stride();
  }

  /** The number of instructions that code is generated for. */
  public int codeSize() {
    return codeSize;
  }
}
