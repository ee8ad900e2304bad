package dev.epikernel.internal.state;

import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.spec.Traits;
import java.util.List;

/**
 * What a program is compiled for. Parameters, the initial state, the step and the output times are
 * no part of it, so changing them never recompiles.
 *
 * @param counted the sets of transitions whose firings are counted
 * @param lets the lets that are recorded
 * @param outcomes whether the infected total is followed
 * @param alone whether replicates run one at a time, so that a block needs only one lane
 */
public record Request(
    Traits method,
    List<List<Integer>> counted,
    List<Integer> lets,
    boolean outcomes,
    boolean alone) {
  /** The request that serves these recorded variables. */
  public static Request of(
      Traits method, List<Names.Variable> recorded, boolean outcomes, boolean alone) {
    return new Request(
        method,
        recorded.stream()
            .filter(variable -> variable.kind() == Names.Kind.TRANSITION)
            .map(Names.Variable::positions)
            .distinct()
            .toList(),
        recorded.stream()
            .filter(variable -> variable.kind() == Names.Kind.LET)
            .map(Names.Variable::index)
            .distinct()
            .sorted()
            .toList(),
        outcomes,
        alone || method.sequential());
  }
}
