package dev.epikernel.validation;

import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.analysis.Analysis;
import dev.epikernel.analysis.BranchingProcess;
import dev.epikernel.analysis.NextGeneration;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * A few infected among 10^13 others at a disease-free state. Transitions that involve no infected
 * balance there and are left out. Depletion then shifts no figure by more than about 1e-7.
 */
final class Invasion {
  static final String SECONDARY = "_secondary";
  private static final double POPULATION = 1e13;

  private final Model model;
  private final double[] state;
  private final double factor;
  private final List<Transition> kept = new ArrayList<>();
  private final Analysis analysis;

  /** The longest mean time that an infection lasts. */
  final double lifetime;

  /** The rate of the fastest thing that an infected individual does. */
  final double pace;

  Invasion(Model model, double[] diseaseFree) {
    this.model = model;
    state = diseaseFree;
    factor = POPULATION / Math.max(1e-9, DoubleStream.of(state).sum());
    analysis = Analysis.of(ScaledModel.startingAt(model, state));
    double[] rates = model.rates(state);
    for (int j = 0; j < rates.length; j++) {
      Transition transition = model.transitions().get(j);
      if (transition.changes().stream().anyMatch(this::isInfected)) {
        if (rates[j] != 0) {
          throw new UndefinedException(
              "the rate of '"
                  + transition.name()
                  + "' does not fall to 0 with the infected, so they do not act independently");
        }
        kept.add(transition);
      }
    }
    NextGeneration next = analysis.branching().nextGeneration();
    if (!(next.reproductionNumber() > 0)) {
      throw new UndefinedException("the infected infect nobody");
    }
    RealMatrix v = MatrixUtils.createRealMatrix(next.v());
    lifetime = new LUDecomposition(v, 0).getSolver().getInverse().getNorm1();
    pace = Math.max(v.getNorm1() / 2, MatrixUtils.createRealMatrix(next.f()).getNorm1());
  }

  /** The eigenvector of a matrix's dominant eigenvalue, adding up to 1, by inverse iteration. */
  static double[] dominantVector(double[][] matrix, double eigenvalue) {
    RealMatrix shifted = MatrixUtils.createRealMatrix(matrix).scalarMultiply(-1);
    double shift = eigenvalue + 1e-9 * Math.abs(eigenvalue) + 1e-13 * shifted.getNorm1();
    IntStream.range(0, matrix.length).forEach(i -> shifted.addToEntry(i, i, shift));
    DecompositionSolver solver = new LUDecomposition(shifted, 0).getSolver();
    RealVector vector = new ArrayRealVector(matrix.length, 1.0);
    for (int round = 0; round < 4; round++) {
      vector = solver.solve(vector).map(Math::abs);
      vector.mapDivideToSelf(vector.getL1Norm());
    }
    return vector.toArray();
  }

  /** A step that is coarse where the theory allows for it, and otherwise too fine to matter. */
  double step(Method method) {
    return Math.scalb(
        1.0,
        Math.getExponent(
            (CheckRunner.leaps(method) ? 0.7 : method.isStochastic() ? 1e-9 : 0.2) / pace));
  }

  BranchingProcess theory(Method method) {
    return CheckRunner.leaps(method) ? analysis.chainBinomial(step(method)) : analysis.branching();
  }

  /** The index cases, whose infections are counted in {@link #SECONDARY} and go no further. */
  Model firstGeneration(double[] cases) {
    ScaledModel scaled = with(cases);
    scaled.builder().compartment(SECONDARY, 0);
    for (Transition transition : kept) {
      List<Transition.Part> changes = transition.changes();
      if (changes.stream().filter(this::isInfected).mapToDouble(Transition.Part::count).sum() > 0) {
        double born =
            changes.stream()
                .filter(part -> part.count() > 0 && isInfected(part))
                .mapToDouble(Transition.Part::count)
                .sum();
        scaled.add(
            transition,
            ScaledModel.side(changes.stream().filter(part -> part.count() < 0))
                + " -> "
                + born
                + " "
                + SECONDARY,
            Optional.empty());
      } else {
        scaled.add(transition, Optional.empty());
      }
    }

    return scaled.builder().build();
  }

  /** One case, whose outbreak is halted once its chance of still dying out is below 1e-7. */
  Model outbreak(int type, Collection<Double> extinction) {
    double[] cases = new double[model.infected().size()];
    cases[type] = 1;
    ScaledModel scaled = with(cases);
    Iterator<Double> chances = extinction.iterator();
    scaled
        .builder()
        .let(
            "_hold",
            model.infected().stream()
                .map(
                    i -> -Math.log(Math.max(1e-300, chances.next())) + " * " + ScaledModel.count(i))
                .collect(Collectors.joining(" + ")));
    kept.forEach(transition -> scaled.add(transition, Optional.of("_hold < 16.2")));
    return scaled.builder().build();
  }

  private ScaledModel with(double[] cases) {
    double[] counts = DoubleStream.of(state).map(x -> Math.rint(x * factor)).toArray();
    IntStream.range(0, cases.length)
        .forEach(type -> counts[model.infected().get(type)] = cases[type]);
    return new ScaledModel(model, factor, counts);
  }

  private boolean isInfected(Transition.Part part) {
    return model.infected().contains(part.compartment());
  }
}
