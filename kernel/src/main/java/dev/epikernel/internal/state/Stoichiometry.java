package dev.epikernel.internal.state;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.model.Transition;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoublePredicate;

/**
 * What one firing of each transition adds to the state: to the compartments, to a running total for
 * each set of counted transitions, and for outcomes to one of infections.
 */
public final class Stoichiometry {
  private final SparseMatrix changes;
  private final double[] infectedChanges;
  private final int variables;

  Stoichiometry(Definition model, Request request) {
    int compartments = model.compartments().size();
    variables = compartments + request.counted().size() + (request.outcomes() ? 1 : 0);
    SparseMatrix.Builder counted = new SparseMatrix.Builder();
    for (List<Integer> transitions : request.counted()) {
      transitions.forEach(transition -> counted.add(transition, 1));
      counted.endRow();
    }
    SparseMatrix counters = counted.build().transposed(model.flowCount());
    BitSet infected = new BitSet();
    model.infected().forEach(infected::set);
    infectedChanges = new double[model.flowCount()];
    SparseMatrix.Builder matrix = new SparseMatrix.Builder();
    for (int j = 0; j < model.flowCount(); j++) {
      for (Transition.Part change : model.flow(j).changes()) {
        matrix.add(change.compartment(), change.count());
        infectedChanges[j] += infected.get(change.compartment()) ? change.count() : 0;
      }
      for (int entry = counters.start(j); entry < counters.end(j); entry++) {
        matrix.add(compartments + counters.column(entry), 1);
      }
      if (request.outcomes() && infectedChanges[j] > 0) {
        matrix.add(variables - 1, infectedChanges[j]);
      }
      matrix.endRow();
    }
    changes = matrix.build();
  }

  public int variables() {
    return variables;
  }

  /** A row a transition, and a column a variable. */
  public SparseMatrix changes() {
    return changes;
  }

  /** A row a variable, with the changes that pass a test, and a column each transition's slot. */
  public SparseMatrix byVariable(DoublePredicate kept, Slots ofTransitions) {
    SparseMatrix.Builder matrix = new SparseMatrix.Builder();
    for (int j = 0; j < changes.rows(); j++) {
      for (int entry = changes.start(j); entry < changes.end(j); entry++) {
        if (kept.test(changes.weight(entry))) {
          matrix.add(changes.column(entry), changes.weight(entry));
        }
      }
      matrix.endRow();
    }
    return matrix.build().transposed(variables).withColumns(ofTransitions::at);
  }

  /** What a transition adds to the infected total. */
  public double infectedChange(int transition) {
    return infectedChanges[transition];
  }
}
