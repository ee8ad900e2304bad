package dev.epikernel.internal.engine;

import dev.epikernel.internal.compile.Request;
import dev.epikernel.internal.spec.Definition;
import java.util.HashMap;
import java.util.Map;

/**
 * A model's compiled programs. They keep their JIT-compiled code for as long as the model lives.
 */
public final class Programs {
  private final Definition model;
  private final Map<Request, Program> compiled = new HashMap<>();

  public Programs(Definition model) {
    this.model = model;
  }

  public synchronized Program get(Request request) {
    return compiled.computeIfAbsent(request, key -> new Program(model, key));
  }
}
