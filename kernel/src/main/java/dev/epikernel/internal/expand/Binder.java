package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Origin;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;

/** Turns written expressions into resolved ones. */
final class Binder {

  private static final int LONG_SUM = 32;

  private record Bound(Expression expression, int deepest) {}

  private final Symbols symbols;
  private final Origin origin;
  private final List<Integer> letDepths = new ArrayList<>();
  private int deepest;

  /** The short sums met in long ones. A total's terms share such parts, so they are bound once. */
  private final IdentityHashMap<Syntax, Bound> shared = new IdentityHashMap<>();

  private boolean inLongSum;

  Binder(Symbols symbols, Origin origin) {
    this.origin = origin;
    this.symbols = symbols;
  }

  /** Binds an expression that may read anything. */
  Expression any(Syntax syntax) {
    return bind(syntax, Optional.empty(), 0);
  }

  /** Binds the formula of the next let, in the order of {@link Symbols#of}. */
  Expression let(Syntax syntax) {
    deepest = 0;
    Expression bound = any(syntax);
    letDepths.add(deepest + 1);
    return bound;
  }

  /** Binds an expression of parameters only; {@code role} says in errors what it is. */
  Expression fixed(Syntax syntax, String role) {
    return bind(syntax, Optional.of(role), 0);
  }

  /** The same for a time, which becomes one since the start. */
  Expression elapsed(Syntax syntax, String role) {
    Expression time = fixed(syntax, role);
    if (time instanceof Expression.Apply sign
        && sign.operator() == Operator.NEGATE
        && sign.operands().get(0) instanceof Expression.Constant size) {
      time = new Expression.Constant(-size.value());
    }
    if (syntax instanceof Syntax.Sum sum
        && !sum.terms().isEmpty()
        && sum.terms().get(0) instanceof Syntax.Name name
        && name.text().equals(Syntax.Name.START)) {
      return time.operands().get(1);
    }
    return time instanceof Expression.Constant constant
        ? new Expression.Constant(origin.elapsed(constant.value()))
        : shifted(time, -origin.time());
  }

  private static Expression shifted(Expression time, double shift) {
    return shift == 0 ? time : new Expression.Sum(List.of(time, new Expression.Constant(shift)));
  }

  private Expression bind(Syntax syntax, Optional<String> fixedRole, int depth) {
    if (syntax instanceof Syntax.Date date) {
      return new Expression.Constant(date.in(origin));
    }
    if (syntax instanceof Syntax.Literal literal) {
      return new Expression.Constant(literal.value());
    }
    if (syntax instanceof Syntax.Name name) {
      return reference(name, fixedRole, depth);
    }
    if (syntax instanceof Syntax.Sum sum) {
      return sum.terms().isEmpty() ? new Expression.Constant(0) : sum(sum, fixedRole, depth);
    }
    Syntax.Apply apply = (Syntax.Apply) syntax;
    reach(depth, apply.place());
    return new Expression.Apply(apply.operator(), bindAll(apply.operands(), fixedRole, depth + 1));
  }

  private Expression sum(Syntax.Sum sum, Optional<String> fixedRole, int depth) {
    boolean inner = inLongSum;
    Bound known = inner ? shared.get(sum) : null;
    if (known == null) {
      int outer = deepest;
      deepest = 0;
      inLongSum |= sum.terms().size() >= LONG_SUM;
      known = new Bound(new Expression.Sum(bindAll(sum.terms(), fixedRole, depth + 1)), deepest);
      deepest = outer;
      inLongSum = inner;
      if (inner) {
        shared.put(sum, known);
      }
    }
    deepest = Math.max(deepest, known.deepest());
    return known.expression();
  }

  private List<Expression> bindAll(List<Syntax> operands, Optional<String> fixedRole, int depth) {
    if (operands.size() == 2) {
      return List.of(
          bind(operands.get(0), fixedRole, depth), bind(operands.get(1), fixedRole, depth));
    }
    Expression[] bound = new Expression[operands.size()];
    for (int i = 0; i < bound.length; i++) {
      bound[i] = bind(operands.get(i), fixedRole, depth);
    }
    return List.of(bound);
  }

  private Expression reference(Syntax.Name name, Optional<String> fixedRole, int depth) {
    if (name.text().equals("pi") && !symbols.isDeclared("pi")) {
      return new Expression.Constant(Math.PI);
    }
    if (name.text().equals(Syntax.Name.TIME)) {
      if (fixedRole.isPresent()) {
        throw name.place().error(fixedRole.get() + " cannot depend on the time 't'; a let can");
      }
      return shifted(new Expression.Time(), origin.time());
    }
    if (name.text().equals(Syntax.Name.START)) {
      return new Expression.Constant(origin.time());
    }
    Statement.Kind kind = symbols.kind(name);
    if (fixedRole.isPresent() && kind != Statement.Kind.PARAMETER) {
      throw name.place()
          .error(
              fixedRole.get()
                  + " may use only numbers and parameters, but '"
                  + name.text()
                  + "' is a "
                  + kind.word());
    }
    int position = symbols.position(name);
    reach(depth + (kind == Statement.Kind.LET ? letDepths.get(position) : 0), name.place());
    return switch (kind) {
      case COMPARTMENT -> new Expression.Count(position);
      case PARAMETER -> new Expression.Parameter(position);
      case LET -> new Expression.Let(position);
    };
  }

  private void reach(int depth, Place place) {
    if (depth > Syntax.MAX_DEPTH) {
      throw place.error(
          "the expression, with the lets it uses, is deeper than the limit of "
              + Syntax.MAX_DEPTH
              + " operations");
    }
    deepest = Math.max(deepest, depth);
  }
}
