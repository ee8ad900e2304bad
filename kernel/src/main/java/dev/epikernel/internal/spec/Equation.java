package dev.epikernel.internal.spec;

import dev.epikernel.internal.columns.IntColumn;
import java.io.Serializable;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One formula for all the strata of a statement.
 *
 * @param members for each row, the position of the compartment, let or transition that it is for
 */
public record Equation(IntColumn members, Formula formula) implements Serializable {
  public int rows() {
    return members.length();
  }

  /** The rows whose members pass a test; empty if none does. */
  public Optional<Equation> where(IntPredicate test) {
    int[] kept = IntStream.range(0, rows()).filter(row -> test.test(members.at(row))).toArray();
    return kept.length == 0
        ? Optional.empty()
        : Optional.of(
            kept.length == rows()
                ? this
                : new Equation(members.select(kept), formula.select(kept)));
  }
}
