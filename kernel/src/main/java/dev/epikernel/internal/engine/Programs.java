package dev.epikernel.internal.engine;

import dev.epikernel.internal.method.Algorithm;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.state.Request;
import java.util.HashMap;
import java.util.List;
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

  public synchronized Program get(
      Algorithm algorithm,
      List<Names.Variable> recorded,
      boolean outcomes,
      boolean alone,
      boolean cuts) {
    Request request = Request.of(algorithm.traits(), model, recorded, outcomes, alone, cuts);
    return compiled.computeIfAbsent(request, key -> new Program(model, algorithm, key));
  }
}
