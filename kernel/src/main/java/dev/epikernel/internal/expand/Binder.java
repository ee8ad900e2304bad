package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Expression;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Turns written expressions into resolved ones. */
final class Binder {

  private final Symbols symbols;
  private final List<Integer> letDepths = new ArrayList<>();
  private int deepest;

  Binder(Symbols symbols) {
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

  private Expression bind(Syntax syntax, Optional<String> fixedRole, int depth) {
    if (syntax instanceof Syntax.Literal literal) {
      return new Expression.Constant(literal.value());
    }
    if (syntax instanceof Syntax.Name name) {
      return reference(name, fixedRole, depth);
    }
    if (syntax instanceof Syntax.Sum sum) {
      return sum.terms().isEmpty()
          ? new Expression.Constant(0)
          : new Expression.Sum(bindAll(sum.terms(), fixedRole, depth + 1));
    }
    Syntax.Apply apply = (Syntax.Apply) syntax;
    reach(depth, apply.place());
    return new Expression.Apply(apply.operator(), bindAll(apply.operands(), fixedRole, depth + 1));
  }

  private List<Expression> bindAll(List<Syntax> operands, Optional<String> fixedRole, int depth) {
    List<Expression> bound = new ArrayList<>();
    for (Syntax operand : operands) {
      bound.add(bind(operand, fixedRole, depth));
    }
    return bound;
  }

  private Expression reference(Syntax.Name name, Optional<String> fixedRole, int depth) {
    if (name.text().equals("pi") && !symbols.isDeclared("pi")) {
      return new Expression.Constant(Math.PI);
    }
    if (name.text().equals(Syntax.Name.TIME)) {
      if (fixedRole.isPresent()) {
        throw name.place().error(fixedRole.get() + " cannot depend on the time 't'; a let can");
      }
      return new Expression.Time();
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
