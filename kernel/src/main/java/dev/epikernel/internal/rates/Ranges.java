package dev.epikernel.internal.rates;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.MatrixProduct;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.spec.Inputs;
import dev.epikernel.model.Operator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Interval arithmetic: the least and greatest values that a formula takes while the time runs
 * through a window and the state stays as it is.
 */
public final class Ranges {
  /**
   * For a condition, {@code low} is 1 if it holds throughout, and {@code high} 1 if it may at all.
   */
  public record Range(Real low, Real high) {
    public Mask isPoint() {
      return low.less(high).not();
    }
  }

  private final Formulas formulas;
  private final Procedure code;
  private final EquationSystem system;
  private final Range time;
  private final Memo<Range> known;

  /** The two times must not change from step to step. */
  public Ranges(Formulas formulas, Real from, Real to) {
    this.formulas = formulas;
    code = formulas.code();
    system = formulas.lowering().system();
    time = new Range(from, to);
    known = new Memo<>(code);
  }

  public Procedure code() {
    return code;
  }

  boolean varies(Formula formula) {
    return system.dependence(formula).onTime();
  }

  /** A loop over the rows of a formula, in which its range can be had. */
  public void each(Formula formula, int rows, Runnable body) {
    if (!system.isUnrolled()) {
      Inputs.lets(formula, this::prepareLet);
    }
    code.each(rows, body);
  }

  private void prepareLet(int let) {
    int group = system.lets().groupOf(let);
    if (!system.letDependence().get(let).onTime()) {
      formulas.prepareLet(let);
    } else if (formulas.lets().lows().claim(group, this)) {
      Equation equation = system.lets().group(group);
      if (equation.formula() instanceof Formula.WeightedSum sum) {
        Inputs.lets(sum, this::prepareLet);
        MatrixProduct.set(code, formulas.lets().lows().ofGroup(group).indices(), end(sum, false));
        MatrixProduct.set(code, formulas.lets().highs().ofGroup(group).indices(), end(sum, true));
      } else {
        each(equation.formula(), equation.rows(), () -> store(group));
      }
    }
  }

  /** In a loop over a group of lets, stores their ranges. */
  public void store(int group) {
    Range range = of(system.lets().group(group).formula());
    code.set(formulas.lets().lows().ofGroup(group), range.low());
    code.set(formulas.lets().highs().ofGroup(group), range.high());
  }

  /** The matrix, with slots for columns, that gives one end of the range of a sum. */
  public SparseMatrix end(Formula.WeightedSum sum, boolean high) {
    return sum.matrix()
        .withColumns(variable -> slotOf(variable, high), variable -> slotOf(variable, !high));
  }

  /** As {@link Formulas#slotOf}, for one end of a range. */
  public int slotOf(int variable, boolean high) {
    int let = variable - formulas.lowering().model().compartments().size();
    return let >= 0 && system.letDependence().get(let).onTime()
        ? ends(high).of(let)
        : formulas.slotOf(variable);
  }

  private LetSlots ends(boolean high) {
    return high ? formulas.lets().highs() : formulas.lets().lows();
  }

  /** A bound on the absolute value. */
  Real magnitude(Formula formula) {
    Range range = of(formula);
    return range.low().abs().max(range.high().abs());
  }

  public Mask always(Formula condition) {
    return varies(condition)
        ? of(condition).low().greater(0).or(of(condition).high().less(0))
        : formulas.holds(condition);
  }

  public Mask ever(Formula condition) {
    return varies(condition) ? magnitude(condition).greater(0) : formulas.holds(condition);
  }

  public Range of(Formula formula) {
    return known.get(
        formula,
        key -> varies(key) ? varying(key) : new Range(formulas.value(key), formulas.value(key)));
  }

  private Range varying(Formula formula) {
    if (formula instanceof Formula.Let let) {
      return formulas
          .inlined(let)
          .map(this::of)
          .orElseGet(
              () ->
                  new Range(
                      code.get(let.positions().map(ends(false)::of)),
                      code.get(let.positions().map(ends(true)::of))));
    }
    if (formula instanceof Formula.Apply apply) {
      return applied(apply.operator(), apply.operands());
    }
    if (formula instanceof Formula.Time) {
      return time;
    }
    Real low = code.constant(0);
    Real high = low;
    for (Formula term : formula.operands()) {
      low = low.plus(of(term).low());
      high = high.plus(of(term).high());
    }
    return new Range(low, high);
  }

  private Range applied(Operator operator, List<Formula> operands) {
    Formula first = operands.get(0);
    Formula last = operands.get(operands.size() - 1);
    Range a = of(first);
    Range b = of(last);
    return switch (operator) {
      case NEGATE -> new Range(a.high().negate(), a.low().negate());
      case MULTIPLY -> corners(ends(a), ends(b), Real::times);
      case DIVIDE ->
          unboundedWhere(
              spansZero(b).and(a.low().abs().max(a.high().abs()).greater(0)),
              corners(ends(a), ends(b), Formulas::divide));
      case POWER -> power(a, b);
      case LESS -> truth(a.high().less(b.low()), a.low().less(b.high()));
      case LESS_OR_EQUAL -> truth(a.high().atMost(b.low()), a.low().atMost(b.high()));
      case GREATER -> applied(Operator.LESS, List.of(last, first));
      case GREATER_OR_EQUAL -> applied(Operator.LESS_OR_EQUAL, List.of(last, first));
      case EQUAL -> truth(same(a, b), overlap(a, b));
      case NOT_EQUAL -> truth(overlap(a, b).not(), same(a, b).not());
      case AND -> truth(always(first).and(always(last)), ever(first).and(ever(last)));
      case OR -> truth(always(first).or(always(last)), ever(first).or(ever(last)));
      case NOT -> truth(ever(first).not(), always(first).not());
      case IF -> choice(always(first), ever(first), of(operands.get(1)), b);
      case MIN -> new Range(a.low().min(b.low()), a.high().min(b.high()));
      case MAX -> new Range(a.low().max(b.low()), a.high().max(b.high()));
      case ABS -> hull(endsAndZero(a).stream().map(Real::abs));
      case LOG -> hull(endsAndZero(a).stream().map(LaneMath::log));
      case SQRT -> hull(endsAndZero(a).stream().map(Real::sqrt));
      case EXP -> new Range(LaneMath.exp(a.low()), LaneMath.exp(a.high()));
      case FLOOR -> new Range(LaneMath.floor(a.low()), LaneMath.floor(a.high()));
      case CEIL -> new Range(LaneMath.ceil(a.low()), LaneMath.ceil(a.high()));
      case ATAN -> new Range(LaneMath.atan(a.low()), LaneMath.atan(a.high()));
      case SIN -> wave(a, LaneMath::sin, 0.25);
      case COS -> wave(a, LaneMath::cos, 0);
    };
  }

  private static Range truth(Mask always, Mask ever) {
    return new Range(always.select(1, 0), ever.select(1, 0));
  }

  private static Mask same(Range a, Range b) {
    return a.low().equalTo(b.high()).and(a.high().equalTo(b.low()));
  }

  private static Mask overlap(Range a, Range b) {
    return a.low().atMost(b.high()).and(b.low().atMost(a.high()));
  }

  private static Range choice(Mask always, Mask ever, Range yes, Range no) {
    Range either = hull(Stream.of(yes.low(), yes.high(), no.low(), no.high()));
    return new Range(
        always.select(yes.low(), ever.select(either.low(), no.low())),
        always.select(yes.high(), ever.select(either.high(), no.high())));
  }

  private static Range power(Range base, Range exponent) {
    Range plain = corners(endsAndZero(base), ends(exponent), LaneMath::power);
    // A negative base changes sign with its exponent.
    Real size =
        corners(endsAndZero(base).stream().map(Real::abs).toList(), ends(exponent), LaneMath::power)
            .high();
    Mask flips =
        exponent.low().equals(exponent.high())
            ? size.graph().truth(false)
            : base.low().less(0).and(exponent.isPoint().not());
    return unboundedWhere(
        spansZero(base).and(exponent.low().less(0)),
        new Range(flips.select(size.negate(), plain.low()), flips.select(size, plain.high())));
  }

  /** {@code crest} is where the function is greatest, in turns. */
  private static Range wave(Range angle, UnaryOperator<Real> function, double crest) {
    DoubleFunction<Mask> passes =
        turns ->
            LaneMath.floor(angle.low().times(0.5 / Math.PI).minus(turns))
                .less(LaneMath.floor(angle.high().times(0.5 / Math.PI).minus(turns)));
    Range atEnds = hull(ends(angle).stream().map(function));
    return new Range(
        passes.apply(crest + 0.5).select(-1, atEnds.low()),
        passes.apply(crest).select(1, atEnds.high()));
  }

  private static Mask spansZero(Range range) {
    return range.low().equals(range.high())
        ? range.low().graph().truth(false)
        : range.low().atMost(0).and(range.high().atLeast(0)).and(range.isPoint().not());
  }

  private static Range unboundedWhere(Mask where, Range range) {
    return new Range(
        where.select(Double.NEGATIVE_INFINITY, range.low()),
        where.select(Double.POSITIVE_INFINITY, range.high()));
  }

  private static List<Real> ends(Range range) {
    return Stream.of(range.low(), range.high()).distinct().toList();
  }

  /** The ends, and the point between them that is nearest to 0. */
  private static List<Real> endsAndZero(Range range) {
    return range.low().equals(range.high())
        ? ends(range)
        : List.of(
            range.low(), range.high(), range.low().constant(0).max(range.low()).min(range.high()));
  }

  private static Range corners(List<Real> left, List<Real> right, BinaryOperator<Real> operation) {
    return hull(left.stream().flatMap(a -> right.stream().map(b -> operation.apply(a, b))));
  }

  /** Values outside a function's domain are NaN, and are passed over. */
  private static Range hull(Stream<Real> values) {
    List<Real> all = values.toList();
    return new Range(
        all.stream().reduce((a, b) -> a.less(b).or(b.isNaN()).select(a, b)).orElseThrow(),
        all.stream().reduce((a, b) -> b.less(a).or(b.isNaN()).select(a, b)).orElseThrow());
  }
}
