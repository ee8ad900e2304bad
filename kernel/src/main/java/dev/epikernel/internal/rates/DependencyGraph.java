package dev.epikernel.internal.rates;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Dependence;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Equations;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.spec.Inputs;
import dev.epikernel.internal.spec.Walk;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Which formulas read which values, in a looped system. Its nodes are the counts, then the lets,
 * the rates and the conditions. Lets of parameters alone, and those that no rate or condition
 * needs, have no edges. Its size stays in proportion to the model's, since a shared let is one
 * node.
 */
public final class DependencyGraph {
  private final EquationSystem system;
  private final int firstLet;
  private final int firstRate;
  private final int firstCondition;
  private final BitSet letGroups;
  private final SparseMatrix inputs;
  private final SparseMatrix readers;
  private final boolean[] timed;

  public DependencyGraph(Definition model, EquationSystem system) {
    this.system = system;
    firstLet = model.compartments().size();
    firstRate = firstLet + system.lets().size();
    firstCondition = firstRate + system.rates().size();
    Walk walk = new Walk(system.lets());
    walk.visit(system.rates(), (part, rows) -> {});
    walk.visit(system.conditions(), (part, rows) -> {});
    letGroups = walk.entered();
    for (int group = 0; group < system.lets().groupCount(); group++) {
      if (system.dependence(system.lets().group(group)) == Dependence.NONE) {
        letGroups.clear(group);
      }
    }
    timed = new boolean[firstCondition + system.conditions().size()];
    inputs = link(model);
    readers = inputs.transposed(size());
    for (int let = 0; let < system.lets().size(); let++) {
      timed[firstLet + let] = system.letDependence().get(let).onTime();
    }
    markTimed(system.rates(), firstRate);
    markTimed(system.conditions(), firstCondition);
  }

  private void markTimed(Equations equations, int first) {
    for (Equation equation : equations.groups()) {
      boolean onTime = system.dependence(equation.formula()).onTime();
      for (int row = 0; row < equation.rows(); row++) {
        timed[first + equation.members().at(row)] = onTime;
      }
    }
  }

  private SparseMatrix link(Definition model) {
    SparseMatrix.Builder edges = new SparseMatrix.Builder();
    int[] lastReader = new int[firstRate];
    for (int node = 0; node < size(); node++) {
      int reader = node;
      IntConsumer read =
          input -> {
            if (lastReader[input] != reader
                && (input < firstLet || letGroups.get(system.lets().groupOf(input - firstLet)))) {
              lastReader[input] = reader;
              edges.add(input, 1);
            }
          };
      if (node >= firstCondition) {
        read(system.conditions(), node - firstCondition, read);
      } else if (node >= firstRate) {
        read(system.rates(), node - firstRate, read);
        model.flow(node - firstRate).sources().forEach(source -> read.accept(source.compartment()));
      } else if (node >= firstLet && letGroups.get(system.lets().groupOf(node - firstLet))) {
        read(system.lets(), node - firstLet, read);
      }
      edges.endRow();
    }
    return edges.build();
  }

  private void read(Equations equations, int member, IntConsumer read) {
    int row = equations.rowOf(member);
    if (equations.formulaOf(member) instanceof Formula.WeightedSum sum) {
      for (int entry = sum.matrix().start(row); entry < sum.matrix().end(row); entry++) {
        read.accept(sum.matrix().column(entry));
      }
    }
    Inputs.leaves(
        equations.formulaOf(member),
        row,
        (leaf, position) -> {
          if (!(leaf instanceof Formula.Parameter)) {
            read.accept(leaf instanceof Formula.Let ? firstLet + position : position);
          }
        });
  }

  public int size() {
    return timed.length;
  }

  public int firstLet() {
    return firstLet;
  }

  public int firstRate() {
    return firstRate;
  }

  public int firstCondition() {
    return firstCondition;
  }

  /** The groups of the lets that have edges, each after those that it reads. */
  public int[] letGroups() {
    return letGroups.stream().toArray();
  }

  /** Those lets, as nodes. */
  public int[] lets() {
    return letGroups.stream()
        .mapToObj(group -> system.lets().group(group).members())
        .flatMapToInt(
            members -> IntStream.range(0, members.length()).map(row -> firstLet + members.at(row)))
        .toArray();
  }

  public SparseMatrix inputs() {
    return inputs;
  }

  public SparseMatrix readers() {
    return readers;
  }

  /** Whether a node depends on the time. */
  public boolean isTimed(int node) {
    return timed[node];
  }
}
