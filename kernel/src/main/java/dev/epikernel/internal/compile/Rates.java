package dev.epikernel.internal.compile;

import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import dev.epikernel.model.Transition;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;

/**
 * Lowers the rates of transitions. Products are regrouped for speed, which may change their last
 * bit. Nothing under a comparison or a function is, since there a last bit could matter.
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

  private static final int SHORT_SUM = 8;

  /**
   * A rate, and where it is known not to be negative or NaN. Where {@code sound} holds it may still
   * be hugely negative or above {@link #LIMIT}, which a test of a sum of rates will find.
   */
  public record Checked(Real value, Mask sound) {}

  private final Formulas formulas;
  private final IdentityHashMap<Expression, Product> products = new IdentityHashMap<>();

  private final boolean stochastic;

  /** Present where a factor that depends on the time is replaced by a bound on its size. */
  private final Optional<Ranges> ranges;

  public Rates(Formulas formulas, boolean stochastic) {
    this.formulas = formulas;
    this.stochastic = stochastic;
    ranges = Optional.empty();
  }

  Rates(Formulas formulas, Ranges ranges) {
    this.formulas = formulas;
    this.ranges = Optional.of(ranges);
    stochastic = true;
  }

  /**
   * A bound on the size of the rate, so that a negative one has candidates too, and is found out.
   */
  public Real bound(Transition transition) {
    Product product = product(transition.rate());
    return enough(transition, product).select(product.value().abs(), 0);
  }

  /** The rate; under the stochastic methods 0 when the sources hold too few. */
  public Checked guarded(Transition transition) {
    Product product = product(transition.rate());
    return checked(product, enough(transition, product));
  }

  /**
   * The rate for each individual of one of its sources. It is unspecified while that is empty, and
   * sound there.
   */
  public Checked perHead(Transition transition, int source) {
    Product product = product(transition.rate());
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
  private Mask enough(Transition transition, Product product) {
    Mask enough = product.coefficient().graph().truth(true);
    for (Transition.Part source : transition.sources()) {
      Real count = formulas.count(source.compartment());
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

  public Product product(Expression expression) {
    Product product = products.get(expression);
    if (product == null) {
      product = factor(expression);
      if (product.factors().size() + product.divisors().size() > LONGEST_PRODUCT) {
        product = Product.ofFactor(product.variable(), true).withCoefficient(product.coefficient());
      }
      products.put(expression, product);
    }
    return product;
  }

  private Product factor(Expression expression) {
    Real written = formulas.value(expression);
    if (written.node().pace().slowerThan(Pace.STEP)) {
      return Product.of(written);
    }
    if (expression instanceof Expression.Let let && !formulas.isKept(let)) {
      return product(formulas.formulaOf(let));
    }
    if (ranges.isPresent() && ranges.get().varies(expression) && !isProduct(expression)) {
      Real size = ranges.get().magnitude(expression);
      return size.node().pace().slowerThan(Pace.STEP)
          ? Product.of(size)
          : Product.ofFactor(size, true);
    }
    if (expression instanceof Expression.Sum) {
      return sum(expression.operands());
    }
    if (!(expression instanceof Expression.Apply apply)) {
      return Product.ofFactor(written, !(expression instanceof Expression.Count));
    }
    List<Expression> operands = apply.operands();
    return switch (apply.operator()) {
      case NEGATE -> product(operands.get(0)).times(Product.of(written.constant(-1)));
      case MULTIPLY -> product(operands.get(0)).times(product(operands.get(1)));
      case DIVIDE -> quotient(product(operands.get(0)), product(operands.get(1)));
      default -> Product.ofFactor(written, true);
    };
  }

  private boolean isProduct(Expression expression) {
    return expression instanceof Expression.Apply apply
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

  private Product sum(List<Expression> terms) {
    Real sum = null;
    boolean signed = false;
    for (Expression term : terms) {
      Real constant = leadingConstant(term, terms.size());
      Product product = product(term);
      signed |= !isPlain(product);
      Real value =
          constant == null
              ? product.value()
              : constant.times(product(term.operands().get(1)).value());
      sum = sum == null ? value : sum.plus(value);
    }
    return Product.ofFactor(sum, signed);
  }

  /**
   * In a row of a contact matrix, the entry that multiplies a term. Kept apart from the term's
   * coefficient, it lets all rows share the term.
   */
  private Real leadingConstant(Expression term, int terms) {
    return terms > SHORT_SUM
            && term instanceof Expression.Apply apply
            && apply.operator() == Operator.MULTIPLY
            && apply.operands().get(0) instanceof Expression.Constant
        ? formulas.value(apply.operands().get(0))
        : null;
  }

  /** Whether the value is finite and not negative, whatever the parameters. */
  private static boolean isPlain(Product product) {
    return !product.signed()
        && product.divisors().isEmpty()
        && product.coefficient().isConstant()
        && isValid(product.coefficient().value());
  }
}
