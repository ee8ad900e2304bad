package dev.epikernel.internal.method;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Flow;
import java.util.Arrays;

/**
 * The transitions that take one individual from one compartment, sorted by that compartment. It is
 * the net change that counts, so {@code S + I -> 2 I} is an exit of S, and {@code X -> 2 X} uses up
 * nothing.
 */
final class Exits {
  /** What a transition uses up. */
  enum Kind {
    NOBODY,
    ONE,
    SEVERAL
  }

  /** A row a compartment, and a column a transition. */
  private final SparseMatrix exits;

  private final int[] compartmentOf;

  Exits(Definition model) {
    compartmentOf = new int[model.flowCount()];
    SparseMatrix.Builder sources = new SparseMatrix.Builder();
    for (int j = 0; j < compartmentOf.length; j++) {
      Flow flow = model.flow(j);
      if (kind(flow) == Kind.ONE) {
        compartmentOf[j] = flow.sources().get(takenSources(flow)[0]).compartment();
        sources.add(compartmentOf[j], 1);
      }
      sources.endRow();
    }
    exits = sources.build().transposed(model.compartments().size());
  }

  static Kind kind(Flow flow) {
    int[] taken = takenSources(flow);
    return taken.length == 0
        ? Kind.NOBODY
        : taken.length == 1 && flow.taken(taken[0]) == 1 ? Kind.ONE : Kind.SEVERAL;
  }

  /** The places, among a transition's sources, of those that it takes from. */
  static int[] takenSources(Flow flow) {
    int[] taken = new int[flow.sources().size()];
    int count = 0;
    for (int source = 0; source < taken.length; source++) {
      if (flow.taken(source) > 0) {
        taken[count++] = source;
      }
    }
    return Arrays.copyOf(taken, count);
  }

  int compartments() {
    return exits.rows();
  }

  int count(int compartment) {
    return exits.end(compartment) - exits.start(compartment);
  }

  int exit(int compartment, int number) {
    return exits.column(exits.start(compartment) + number);
  }

  int last(int compartment) {
    return exit(compartment, count(compartment) - 1);
  }

  /** Whether an exit is the only one of its compartment. */
  boolean isSole(int transition) {
    return count(compartmentOf[transition]) == 1;
  }
}
