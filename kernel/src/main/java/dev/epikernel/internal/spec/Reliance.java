package dev.epikernel.internal.spec;

import dev.epikernel.model.Expression;
import java.util.Arrays;

/** Tells whether an expression reads the time or the state, directly or through lets. */
public final class Reliance {
  private static final int TIME = 1;
  private static final int STATE = 2;

  private final int[] ofLets;

  public Reliance(Definition model) {
    ofLets = new int[model.lets().size()];
    Arrays.setAll(ofLets, i -> of(model.lets().get(i).value()));
  }

  public boolean onTime(Expression expression) {
    return (of(expression) & TIME) != 0;
  }

  public boolean onTimeAlone(Expression expression) {
    return of(expression) == TIME;
  }

  private int of(Expression expression) {
    int reads =
        expression instanceof Expression.Time
            ? TIME
            : expression instanceof Expression.Count
                ? STATE
                : expression instanceof Expression.Let let ? ofLets[let.index()] : 0;
    for (Expression operand : expression.operands()) {
      reads |= of(operand);
    }
    return reads;
  }
}
