package dev.epikernel.internal.rates;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.model.Operator;
import dev.epikernel.model.Transition;
import java.util.List;
import java.util.Optional;

/**
 * Lowers the rates of transitions, an equation at a time. Products are regrouped for speed, which
 * may change their last bit. Nothing under a comparison or a function is, since there a last bit
 * could matter.
 */
public final class Rates {
  /** A valid rate is below this, far above any that a clock could follow. */
  public static final double LIMIT = 1e150;

  /**
   * Replaces a coefficient that is negative, infinite or NaN. Its rate stays 0 while a count is 0,
   * and otherwise makes any sum of rates negative, so one test of the sum covers every rate.
   */
  private static final double POISON = -1e200;

  /** Lets that multiply each other could double a product's length at every level. */
  private static final int LONGEST_PRODUCT = 8;

  /** A total probability may exceed 1 by rounding. */
  public static final double CERTAIN = 1 + 1e-12;

  /**
   * A rate, and where it is known not to be negative or NaN. Where {@code sound} holds it may still
   * be hugely negative or above {@link #LIMIT}, which a test of a sum of rates will find.
   */
  public record Checked(Real value, Mask sound) {}

  private final Formulas formulas;
  private final Memo<Product> products;

  private final boolean stochastic;

  /** Present where a factor that depends on the time is replaced by a bound on its size. */
  private final Optional<Ranges> ranges;

  public Rates(Formulas formulas, boolean stochastic) {
    this.formulas = formulas;
    products = new Memo<>(formulas.code());
    this.stochastic = stochastic;
    ranges = Optional.empty();
  }

  public Rates(Formulas formulas, Ranges ranges) {
    this.formulas = formulas;
    products = new Memo<>(formulas.code());
    this.ranges = Optional.of(ranges);
    stochastic = true;
  }

  /**
   * A bound on the size of the rate, so that a negative one has candidates too, and is found out.
   */
  public Real bound(Equation transition) {
    Product product = product(transition.formula());
    return enough(transition, product).select(product.value().abs(), 0);
  }

  /** The rate; under the stochastic methods 0 when the sources hold too few. */
  public Checked guarded(Equation transition) {
    Product product = product(transition.formula());
    return checked(product, enough(transition, product));
  }

  /**
   * The rate for each individual of one of its sources. It is unspecified while that is empty, and
   * sound there.
   */
  public Checked perHead(Equation transition, IntColumn source) {
    Product product = product(transition.formula());
    Real heads = formulas.count(source);
    Mask enough = enough(transition, product);
    if (product.factors().contains(heads) && !product.signed() && product.divisors().isEmpty()) {
      return checked(product.without(heads), enough);
    }
    return checked(
        product.factors().contains(heads)
            ? product.without(heads)
            : product.over(stochastic ? heads : heads.max(heads.constant(1e-100)), false),
        enough.and(heads.greater(0)));
  }

  /** Where the sources hold enough, leaving out those that make the rate 0 by themselves. */
  private Mask enough(Equation transition, Product product) {
    Mask enough = product.coefficient().graph().truth(true);
    Definition model = formulas.lowering().model();
    List<Transition.Part> sources = model.flow(transition.members().at(0)).sources();
    for (int place = 0; place < sources.size(); place++) {
      Transition.Part source = sources.get(place);
      Real count = formulas.count(model.sources(transition, place));
      if (stochastic
          && (product.signed() || source.count() > 1 || !product.factors().contains(count))) {
        enough = enough.and(count.atLeast(source.count()));
      }
    }
    return enough;
  }

  private static Checked checked(Product product, Mask active) {
    if (product.signed()) {
      Real rate = active.select(product.value(), 0);
      return new Checked(rate, rate.atLeast(0));
    }
    Real coefficient = product.coefficient();
    if (!coefficient.isConstant()) {
      coefficient = coefficient.atLeast(0).and(coefficient.less(LIMIT)).select(coefficient, POISON);
    } else if (!isValid(coefficient.value())) {
      coefficient = coefficient.constant(POISON);
    }
    return new Checked(
        active.select(coefficient.times(product.variable()), 0), coefficient.graph().truth(true));
  }

  public static boolean isValid(double rate) {
    return rate >= 0 && rate < LIMIT;
  }

  public Product product(Formula formula) {
    return products.get(formula, key -> shortened(factor(key)));
  }

  private static Product shortened(Product product) {
    return product.factors().size() + product.divisors().size() > LONGEST_PRODUCT
        ? Product.ofFactor(product.variable(), true).withCoefficient(product.coefficient())
        : product;
  }

  private Product factor(Formula formula) {
    Real written = formulas.value(formula);
    if (written.node().pace().slowerThan(Pace.STEP)) {
      return Product.of(written);
    }
    if (formulas.inlined(formula).isPresent()) {
      return product(formulas.inlined(formula).get());
    }
    if (ranges.isPresent() && ranges.get().varies(formula) && !isProduct(formula)) {
      Real size = ranges.get().magnitude(formula);
      return size.node().pace().slowerThan(Pace.STEP)
          ? Product.of(size)
          : Product.ofFactor(size, true);
    }
    if (formula instanceof Formula.Sum) {
      return sum(formula.operands());
    }
    if (!(formula instanceof Formula.Apply apply)) {
      return Product.ofFactor(written, !(formula instanceof Formula.Count));
    }
    List<Formula> operands = apply.operands();
    return switch (apply.operator()) {
      case NEGATE -> product(operands.get(0)).times(Product.of(written.constant(-1)));
      case MULTIPLY -> product(operands.get(0)).times(product(operands.get(1)));
      case DIVIDE -> quotient(product(operands.get(0)), product(operands.get(1)));
      default -> Product.ofFactor(written, true);
    };
  }

  private boolean isProduct(Formula formula) {
    return formula instanceof Formula.Apply apply
        && (apply.operator() == Operator.MULTIPLY
            || (apply.operator() == Operator.DIVIDE
                && !ranges.orElseThrow().varies(apply.operands().get(1))));
  }

  private static Product quotient(Product top, Product bottom) {
    if (bottom.factors().isEmpty() && bottom.divisors().isEmpty()) {
      return top.withCoefficient(Formulas.divide(top.coefficient(), bottom.coefficient()));
    }
    return top.over(bottom.value(), !isPlain(bottom));
  }

  private Product sum(List<Formula> terms) {
    Real sum = null;
    boolean signed = false;
    for (Formula term : terms) {

      Product product = product(term);
      signed |= !isPlain(product);
      sum = sum == null ? product.value() : sum.plus(product.value());
    }
    return Product.ofFactor(sum, signed);
  }

  /** Whether the value is finite and not negative, whatever the parameters. */
  private static boolean isPlain(Product product) {
    return !product.signed()
        && product.divisors().isEmpty()
        && product.coefficient().isConstant()
        && isValid(product.coefficient().value());
  }
}
