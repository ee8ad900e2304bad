package dev.epikernel.internal.method;

import dev.epikernel.internal.compile.Frame;
import dev.epikernel.internal.compile.Product;
import dev.epikernel.internal.compile.Rates;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The right-hand side of a model's differential equations, with like terms collected. */
final class Slopes {
  /** The coefficients of one product of counts: those that add to a slope, and those that take. */
  private record Coefficient(Real gain, Real loss) {}

  private Slopes() {}

  static List<Real> at(Frame frame, Rates rates) {
    Real zero = frame.graph.constant(0);
    List<Map<Product, Coefficient>> terms =
        Stream.<Map<Product, Coefficient>>generate(LinkedHashMap::new)
            .limit(frame.state.size())
            .toList();
    for (int j = 0; j < frame.model.transitions().size(); j++) {
      Product rate = rates.product(frame.model.transitions().get(j).rate());
      for (Transition.Part change : frame.changes(j)) {
        Real size = rate.boundedCoefficient().times(Math.abs(change.count()));
        terms
            .get(change.compartment())
            .merge(
                rate.withCoefficient(zero),
                change.count() > 0 ? new Coefficient(size, zero) : new Coefficient(zero, size),
                (a, b) -> new Coefficient(a.gain().plus(b.gain()), a.loss().plus(b.loss())));
      }
    }
    return terms.stream().map(own -> sum(own, zero)).toList();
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
