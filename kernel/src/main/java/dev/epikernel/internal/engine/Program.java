package dev.epikernel.internal.engine;

import dev.epikernel.Method;
import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Request;
import dev.epikernel.internal.compile.Setup;
import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.jit.Layout;
import dev.epikernel.internal.jit.Routine;
import dev.epikernel.internal.jit.WarmUp;
import dev.epikernel.internal.method.Interventions;
import dev.epikernel.internal.method.Scheme;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Objections;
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
  final WarmUp warmUp = new WarmUp();

  Program(Definition model, Request request) {
    Objections.checkSupport(model, request.method());
    frame = new Frame(model, request);
    LaneCompiler compiler = new LaneCompiler(frame.graph);
    scheme = Scheme.compile(frame, compiler);
    parameters = compiler.plain(Setup.parameters(frame));
    initialState = compiler.plain(Setup.initialState(frame));
    observation = compiler.plain(Setup.observation(frame));
    interventions = frame.window.map(window -> new Interventions(frame, compiler));
    hoisted = compiler.hoistedWork();
    layout = compiler.finish(request.method() == Method.NEXT_REACTION);
  }

  public Frame frame() {
    return frame;
  }

  /** The number of replicates that run side by side. */
  public int lanes() {
    return layout.stride();
  }
}
