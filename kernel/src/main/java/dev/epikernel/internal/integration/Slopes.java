package dev.epikernel.internal.integration;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.lanes.Conjunction;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.MatrixProduct;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slot;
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
import java.util.stream.Stream;

/** The right-hand side of a model's differential equations. */
public final class Slopes {
  /** The coefficients of one product of counts: those that add to a slope, and those that take. */
  private record Coefficient(Real gain, Real loss) {}

  private final Frame frame;
  private final Procedure code;
  private final Slots flows;
  private final Slots slopes;
  private final Slots point;
  private final Slot moment;
  private final Switches switches;
  private final Slot signature;
  private final Runnable evaluation;

  /** The rates at the last point, if the code is unrolled. */
  private final List<Product> products = new ArrayList<>();

  public Slopes(Frame frame, Switches switches, Procedure code) {
    this.switches = switches;
    signature = code.temporary(code.constant(0));
    this.frame = frame;
    this.code = code;
    flows = code.temporaries(frame.model().flowCount());
    slopes = code.temporaries(frame.state().size());
    point = code.temporaries(frame.state().size());
    moment = code.temporary(code.constant(0));
    evaluation = code.subroutine(this::evaluate);
  }

  /** Where the caller puts the variables at which it wants the slopes. */
  public Slots point() {
    return point;
  }

  /** Works out the slopes at the {@link #point}, into slots that the next call overwrites. */
  public Slots at(Real time) {
    code.set(moment, frame.inside(time));
    evaluation.run();
    return slopes;
  }

  /** The {@link Switches#signature} at the last point. */
  public Real signature() {
    return code.get(signature);
  }

  /** Requires that no rate at the last point is below a value, which is 0 or less. */
  public void requireRates(Real lowest, Conjunction fine) {
    if (!code.isUnrolled()) {
      code.each(flows.size(), () -> fine.require(lowest.atMost(code.get(flows))));
    }
    Mask coefficients = code.graph().truth(true);
    for (Product rate : products) {
      if (rate.signed()) {
        fine.require(lowest.atMost(rate.value()));
      } else {
        coefficients = coefficients.and(rate.coefficient().atLeast(0));
      }
    }
    fine.require(coefficients);
  }

  /** The same, but a negative coefficient is no fault while its counts are 0. */
  public void requireEachRate(Real lowest, Conjunction fine) {
    if (code.isUnrolled()) {
      products.forEach(rate -> fine.require(lowest.atMost(rate.value())));
    } else {
      requireRates(lowest, fine);
    }
  }

  private void evaluate() {
    Formulas formulas = frame.lowering().hot(code, point, () -> code.get(moment));
    if (switches.any()) {
      code.set(signature, switches.signature(formulas));
    }
    Rates rates = new Rates(formulas, false);
    if (code.isUnrolled()) {
      collectLikeTerms(rates);
      return;
    }
    for (Equation equation : frame.system().rates().groups()) {
      formulas.each(
          equation,
          () -> code.set(flows, equation.members(), rates.product(equation.formula()).value()));
    }
    MatrixProduct.set(
        code, slopes.indices(), frame.stoichiometry().byVariable(change -> true, flows));
  }

  private void collectLikeTerms(Rates rates) {
    products.clear();
    Real zero = code.constant(0);
    SparseMatrix byTransition = frame.stoichiometry().changes();
    List<Map<Product, Coefficient>> terms =
        Stream.<Map<Product, Coefficient>>generate(LinkedHashMap::new)
            .limit(slopes.size())
            .toList();
    for (int j = 0; j < byTransition.rows(); j++) {
      Product rate = rates.product(frame.system().rates().formulaOf(j));
      products.add(rate);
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

  private static Real sum(
      Map<Product, Coefficient> terms,
      Real zero) { // Two chains, since each operation waits for the one before it.
    Real[] sums = {zero, zero};
    int place = 0;
    for (Map.Entry<Product, Coefficient> term : terms.entrySet()) {
      int chain = terms.size() > 3 ? place++ % 2 : 0;
      sums[chain] =
          sums[chain].plusProduct(
              term.getValue().gain().minus(term.getValue().loss()), term.getKey().variable());
    }
    return sums[0].plus(sums[1]);
  }
}
