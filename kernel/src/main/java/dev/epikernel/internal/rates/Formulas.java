package dev.epikernel.internal.rates;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.internal.lanes.LaneMath;
import dev.epikernel.internal.lanes.Mask;
import dev.epikernel.internal.lanes.MatrixProduct;
import dev.epikernel.internal.lanes.Pace;
import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.lanes.Real;
import dev.epikernel.internal.lanes.Slots;
import dev.epikernel.internal.spec.Dependence;
import dev.epikernel.internal.spec.Equation;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Equations;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.spec.Inputs;
import dev.epikernel.model.Operator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Lowers formulas as they are written, operation for operation, at one state and time. Unrolled, a
 * let stands for its formula. Looped, it is worked out into slots ahead of the loop that reads it.
 */
public final class Formulas {
  private final Lowering lowering;
  private final EquationSystem system;
  private final Procedure code;
  private final Slots counts;
  private final Supplier<Real> time;
  private final LetSlots.Three lets;
  private final boolean hot;
  private final Memo<Real> lowered;

  Formulas(
      Lowering lowering,
      Procedure code,
      Slots counts,
      Supplier<Real> time,
      LetSlots.Three lets,
      boolean hot) {
    this.lowering = lowering;
    this.code = code;
    this.counts = counts;
    this.time = time;
    this.lets = lets;
    this.hot = hot;
    system = lowering.system();
    lowered = new Memo<>(code);
  }

  public Procedure code() {
    return code;
  }

  Lowering lowering() {
    return lowering;
  }

  LetSlots.Three lets() {
    return lets;
  }

  /** A loop over the rows of an equation, in which its formula can be lowered. */
  public void each(Equation equation, Runnable body) {
    prepare(equation.formula());
    code.each(equation.rows(), body);
  }

  /** Stores the value of each equation at its members' positions. */
  public void store(Equations equations, Slots to) {
    for (Equation equation : equations.groups()) {
      each(equation, () -> code.set(to, equation.members(), value(equation.formula())));
    }
  }

  /** Stores some lets, one after the other. */
  public void storeLets(List<Integer> chosen, Slots to) {
    if (system.isUnrolled()) {
      for (int i = 0; i < to.size(); i++) {
        code.set(to, IntColumn.of(i), value(system.lets().formulaOf(chosen.get(i))));
      }
    } else {
      chosen.forEach(this::prepareLet);
      IntColumn from = IntColumn.tabulate(to.size(), i -> slotOfLet(chosen.get(i)));
      code.each(to.size(), () -> code.set(to, code.get(from)));
    }
  }

  /** Works out the lets that a formula reads. */
  public void prepare(Formula formula) {
    if (!system.isUnrolled()) {
      Inputs.lets(formula, this::prepareLet);
    }
  }

  void prepareLet(int let) {
    int group = system.lets().groupOf(let);
    if (isFixed(let) || !lets.values().claim(group, this)) {
      return;
    }
    Equation equation = system.lets().group(group);
    Slots own = lets.values().ofGroup(group);
    if (equation.formula() instanceof Formula.WeightedSum sum) {
      prepare(sum);
      MatrixProduct.set(
          code, IntColumn.range(own.first(), own.size()), sum.matrix().withColumns(this::slotOf));
    } else {
      each(equation, () -> code.set(own, value(equation.formula())));
    }
  }

  private boolean isFixed(int let) {
    return hot && system.letDependence().get(let) == Dependence.NONE;
  }

  /** The slot of a count, or of a let if they are numbered on from the counts. */
  public int slotOf(int variable) {
    int compartments = lowering.model().compartments().size();
    return variable < compartments ? counts.at(variable) : slotOfLet(variable - compartments);
  }

  int slotOfLet(int let) {
    if (!isFixed(let)) {
      return lets.values().of(let);
    }
    lowering.fixed().prepareLet(let);
    return lowering.fixed().slotOfLet(let);
  }

  public Real count(IntColumn compartments) {
    return code.get(counts, compartments);
  }

  /** For the rest of the pass, one occurrence of a formula has this value. */
  public void keep(Formula formula, Real value) {
    lowered.put(formula, value);
  }

  /** The formula that a let stands for, if it is not read from a slot. */
  Optional<Formula> inlined(Formula formula) {
    return formula instanceof Formula.Let let && system.isUnrolled()
        ? Optional.of(system.lets().formulaOf(let.positions().at(0)))
        : Optional.empty();
  }

  public Real value(Formula formula) {
    return lowered.get(formula, this::lower);
  }

  /** Where a formula is neither 0 nor NaN. */
  public Mask holds(Formula formula) {
    if (!(formula instanceof Formula.Apply apply)) {
      return value(formula).abs().greater(0);
    }
    Formula a = apply.operands().get(0);
    Formula b = apply.operands().get(apply.operands().size() - 1);
    return switch (apply.operator()) {
      case LESS -> value(a).less(value(b));
      case LESS_OR_EQUAL -> value(a).atMost(value(b));
      case GREATER -> value(b).less(value(a));
      case GREATER_OR_EQUAL -> value(b).atMost(value(a));
      case EQUAL -> value(a).equalTo(value(b));
      case NOT_EQUAL -> value(a).equalTo(value(b)).not();
      case AND -> holds(a).and(holds(b));
      case OR -> holds(a).or(holds(b));
      case NOT -> holds(a).not();
      default -> value(formula).abs().greater(0);
    };
  }

  private Real lower(Formula formula) {
    if (formula instanceof Formula.Constant constant) {
      return code.number(constant.values());
    }
    if (formula instanceof Formula.Time) {
      return time.get();
    }
    if (formula instanceof Formula.Count count) {
      return count(count.positions());
    }
    if (formula instanceof Formula.Parameter parameter) {
      return code.get(lowering.parameters(), parameter.positions());
    }
    if (formula instanceof Formula.Let let) {
      return system.isUnrolled()
          ? value(inlined(let).orElseThrow())
          : code.get(
              let.positions().map(this::slotOfLet),
              isFixed(let.positions().at(0)) ? Pace.PARAMETER : lets.values().pace());
    }
    if (formula instanceof Formula.Apply apply) {
      return apply(apply);
    }
    Real sum = code.constant(0);
    for (Formula term : ((Formula.Sum) formula).operands()) {
      sum =
          term instanceof Formula.Apply negated && negated.operator() == Operator.NEGATE
              ? sum.minus(value(term.operands().get(0)))
              : sum.plus(value(term));
    }
    return sum;
  }

  private Real apply(Formula.Apply apply) {
    List<Formula> operands = apply.operands();
    Real a = value(operands.get(0));
    Real b = operands.size() > 1 ? value(operands.get(1)) : a;
    Real c = operands.size() > 2 ? value(operands.get(2)) : a;
    if (a.isConstant() && b.isConstant() && c.isConstant()) {
      return code.constant(apply.operator().apply(a.value(), b.value(), c.value()));
    }
    return switch (apply.operator()) {
      case NEGATE -> a.negate();
      case MULTIPLY -> a.times(b);
      case DIVIDE -> divide(a, b);
      case POWER -> LaneMath.power(a, b);
      case IF -> holds(operands.get(0)).select(b, c);
      case MIN -> a.less(b).or(a.isNaN()).select(a, b);
      case MAX -> b.less(a).or(a.isNaN()).select(a, b);
      case ABS -> a.abs();
      case EXP -> LaneMath.exp(a);
      case LOG -> LaneMath.log(a);
      case SQRT -> a.sqrt();
      case FLOOR -> LaneMath.floor(a);
      case CEIL -> LaneMath.ceil(a);
      case SIN -> LaneMath.sin(a);
      case COS -> LaneMath.cos(a);
      case ATAN -> LaneMath.atan(a);
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, NOT_EQUAL, AND, OR, NOT ->
          holds(apply).select(1, 0);
    };
  }

  /** The language's division, in which nothing divided by anything is nothing. */
  public static Real divide(Real a, Real b) {
    if (a.is(0)) {
      return a;
    }
    return a.isConstant() || (b.isConstant() && Math.abs(b.value()) > 0)
        ? a.over(b)
        : a.equalTo(0).select(0, a.over(b));
  }
}
