package dev.epikernel.internal.state;

import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.model.Observation;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a program is compiled for. Parameters, the initial state, the step and the output times are
 * no part of it, so changing them never recompiles.
 *
 * @param counted the sets of transitions whose firings are counted
 * @param lets the lets that are recorded
 * @param outcomes whether the infected total is followed
 * @param cuts whether steps may have to be cut at times that the model does not name
 * @param alone whether replicates run one at a time, so that a block needs only one lane
 */
public record Request(
    Traits method,
    List<List<Integer>> counted,
    List<Integer> lets,
    boolean outcomes,
    boolean alone,
    boolean cuts) {
  /** The request that serves these recorded variables. */
  public static Request of(
      Traits method,
      Definition model,
      List<Names.Variable> recorded,
      boolean outcomes,
      boolean alone,
      boolean cuts) {
    List<Observation> observed =
        positions(recorded, Names.Kind.OBSERVATION)
            .flatMap(List::stream)
            .map(model.observations()::get)
            .toList();
    return new Request(
        method,
        Stream.concat(
                positions(recorded, Names.Kind.TRANSITION),
                observed.stream()
                    .flatMap(own -> own.firings().stream())
                    .map(Observation.Firings::transitions))
            .distinct()
            .toList(),
        Stream.concat(
                positions(recorded, Names.Kind.LET).flatMap(List::stream),
                observed.stream().flatMap(own -> own.arguments().stream()))
            .distinct()
            .sorted()
            .toList(),
        outcomes,
        alone || method.sequential(),
        cuts);
  }

  private static Stream<List<Integer>> positions(List<Names.Variable> recorded, Names.Kind kind) {
    return recorded.stream()
        .filter(variable -> variable.kind() == kind)
        .map(Names.Variable::positions);
  }
}
