package dev.epikernel.internal.ensemble;

import dev.epikernel.ModelException;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.sampling.Variates;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.spec.Inputs;
import dev.epikernel.internal.spec.ModelChecks;
import dev.epikernel.model.Prior;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Parameters drawn from a model's priors. One that has been set keeps its value. */
public final class PriorDraws implements Draws {
  /** Keeps these draws apart from those of the replicate's own stream. */
  private static final long STREAM = 0x5052494F52L;

  private final Definition model;
  private final double[] given;

  /** {@code given} are the model's own overrides. */
  public PriorDraws(Definition model, double[] given) {
    this.model = model;
    this.given = given;
  }

  @Override
  public Drawer drawer() {
    List<Prior> priors = model.directives().priors();
    Evaluator values = Evaluator.forDiagnosis(model, model.looped());
    Formula[][] arguments =
        priors.stream()
            .map(prior -> prior.arguments().stream().map(Formula::of).toArray(Formula[]::new))
            .toArray(Formula[][]::new);
    boolean[] reads = new boolean[arguments.length];
    for (int i = 0; i < reads.length; i++) {
      int prior = i;
      Stream.of(arguments[i])
          .forEach(argument -> Inputs.leaves(argument, 0, (leaf, position) -> reads[prior] = true));
    }
    double[] fixed =
        priors.stream()
            .flatMapToDouble(
                prior -> {
                  Evaluator start = Evaluator.ofParameters(model, given);
                  return DoubleStream.of(
                      start.value(prior.arguments().get(0)),
                      start.value(prior.arguments().get(prior.arguments().size() - 1)));
                })
            .toArray();
    ReplicateStream stream = new ReplicateStream(new long[ReplicateStream.WORDS], 0, 1);
    Variates variates = new Variates(stream);
    return (seed, replicate, overrides) -> {
      for (int i = 0; i < reads.length; i++) {
        Prior prior = priors.get(i);
        if (!Double.isNaN(overrides[prior.parameter()])) {
          continue;
        }
        if (reads[i]) {
          values.deriveParameters(overrides);
        }
        double a = reads[i] ? values.value(arguments[i][0], 0) : fixed[2 * i];
        double b =
            reads[i] ? values.value(arguments[i][arguments[i].length - 1], 0) : fixed[2 * i + 1];
        if (!prior.distribution().admits(a, b)) {
          throw new ModelException(
              "the prior of '"
                  + model.parameters().name(prior.parameter())
                  + "' "
                  + ModelChecks.objection(prior.distribution(), a, b));
        }
        // A stream for each parameter, so that scenarios which set one still share the others.
        stream.seed(seed ^ ReplicateStream.mix(STREAM + prior.parameter()), replicate);
        overrides[prior.parameter()] = variates.draw(prior.distribution(), a, b);
      }
    };
  }
}
