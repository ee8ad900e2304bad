package dev.epikernel.internal.method;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.lanes.MatrixProduct;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.rates.Formulas;
import dev.epikernel.internal.rates.Product;
import dev.epikernel.internal.rates.Rates;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.state.Frame;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The right-hand side of a model's differential equations. */
final class Slopes {
  /** The coefficients of one product of counts: those that add to a slope, and those that take. */
  private record Coefficient(Real gain, Real loss) {}

  private final Frame frame;
  private final Procedure code;
  private final Slots flows;
  private final Slots slopes;
  private final SparseMatrix changes;

  Slopes(Frame frame, Procedure code) {
    this.frame = frame;
    this.code = code;
    flows = code.temporaries(frame.model().flowCount());
    slopes = code.temporaries(frame.state().size());
    changes = frame.stoichiometry().byVariable(change -> true, flows);
  }

  /** Works out the slopes at a point, into slots that the next call overwrites. */
  Slots at(Slots counts, Supplier<Real> time, Consumer<Product> eachRate) {
    Formulas formulas = frame.lowering().hot(code, counts, () -> frame.inside(time.get()));
    Rates rates = new Rates(formulas, false);
    if (code.isUnrolled()) {
      collectLikeTerms(rates, eachRate);
      return slopes;
    }
    for (Equation equation : frame.system().rates().groups()) {
      formulas.each(
          equation,
          () -> {
            Product rate = rates.product(equation.formula());
            eachRate.accept(rate);
            code.set(flows, equation.members(), rate.value());
          });
    }
    MatrixProduct.set(code, slopes.indices(), changes);
    return slopes;
  }

  private void collectLikeTerms(Rates rates, Consumer<Product> eachRate) {
    Real zero = code.constant(0);
    SparseMatrix byTransition = frame.stoichiometry().changes();
    List<Map<Product, Coefficient>> terms =
        Stream.<Map<Product, Coefficient>>generate(LinkedHashMap::new)
            .limit(slopes.size())
            .toList();
    for (int j = 0; j < byTransition.rows(); j++) {
      Product rate = rates.product(frame.system().rates().formulaOf(j));
      eachRate.accept(rate);
      for (int entry = byTransition.start(j); entry < byTransition.end(j); entry++) {
        Real size = rate.boundedCoefficient().times(Math.abs(byTransition.weight(entry)));
        terms
            .get(byTransition.column(entry))
            .merge(
                rate.withCoefficient(zero),
                byTransition.weight(entry) > 0
                    ? new Coefficient(size, zero)
                    : new Coefficient(zero, size),
                (a, b) -> new Coefficient(a.gain().plus(b.gain()), a.loss().plus(b.loss())));
      }
    }
    for (int i = 0; i < slopes.size(); i++) {
      code.set(slopes, IntColumn.of(i), sum(terms.get(i), zero));
    }
  }

  /** Losses are subtracted, not negated, so that a flow's product serves both of its ends. */
  private static Real sum(Map<Product, Coefficient> terms, Real zero) {
    List<Real> gains = new ArrayList<>();
    List<Real> losses = new ArrayList<>();
    terms.forEach(
        (product, coefficient) -> {
          if (coefficient.gain().is(0)) {
            losses.add(coefficient.loss().times(product.variable()));
          } else {
            gains.add(coefficient.gain().minus(coefficient.loss()).times(product.variable()));
          }
        });
    return gains.stream().reduce(zero, Real::plus).minus(losses.stream().reduce(zero, Real::plus));
  }
}
