package dev.epikernel.internal.syntax;

import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.text.Numbers;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Collectors;

/** Writes expressions so that they read back as the same operations in the same order. */
public final class ExpressionWriter {
  /** From the loosest binding to the tightest. */
  private enum Level {
    OR,
    AND,
    NOT,
    COMPARISON,
    SUM,
    PRODUCT,
    SIGN,
    POWER,
    ATOM
  }

  private final Definition model;

  public ExpressionWriter(Definition model) {
    this.model = model;
  }

  public static String quote(String name) {
    String base = Families.base(name);
    boolean reserved =
        StatementParser.WORDS.contains(base) || base.equals("t") || base.equals("not");
    String word = reserved || !isName(base) ? "`" + base + "`" : base;
    List<String> labels = Families.labels(name);
    return labels.isEmpty()
        ? word
        : labels.stream()
            .map(
                label ->
                    isName(label) || label.matches("0|[1-9][0-9]{0,8}") ? label : "`" + label + "`")
            .collect(Collectors.joining(",", word + "[", "]"));
  }

  private static boolean isName(String text) {
    return !text.isEmpty()
        && (Character.isLetter(text.codePointAt(0)) || text.charAt(0) == '_')
        && text.codePoints().allMatch(Lexer::isNamePart);
  }

  public String write(Expression expression) {
    return write(expression, Level.OR);
  }

  private String write(Expression expression, Level context) {
    return level(expression).compareTo(context) < 0
        ? "(" + bare(expression) + ")"
        : bare(expression);
  }

  private static Level level(Expression expression) {
    if (expression instanceof Expression.Constant constant) {
      return constant.value() < 0 ? Level.SIGN : Level.ATOM;
    }
    if (!(expression instanceof Expression.Apply apply)) {
      return expression instanceof Expression.Sum ? Level.SUM : Level.ATOM;
    }
    return switch (apply.operator()) {
      case OR -> Level.OR;
      case AND -> Level.AND;
      case NOT -> Level.NOT;
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, NOT_EQUAL -> Level.COMPARISON;
      case MULTIPLY, DIVIDE -> Level.PRODUCT;
      case NEGATE -> Level.SIGN;
      case POWER -> Level.POWER;
      default -> Level.ATOM;
    };
  }

  private String bare(Expression expression) {
    if (expression instanceof Expression.Constant constant) {
      return Numbers.exact(constant.value());
    }
    if (expression instanceof Expression.Time) {
      return "t";
    }
    if (expression instanceof Expression.Count count) {
      return quote(model.compartments().name(count.index()));
    }
    if (expression instanceof Expression.Parameter parameter) {
      return quote(model.parameters().name(parameter.index()));
    }
    if (expression instanceof Expression.Let let) {
      return quote(model.lets().name(let.index()));
    }
    return expression instanceof Expression.Apply apply
        ? applied(apply)
        : sum(expression.operands());
  }

  private String sum(List<Expression> terms) {
    StringBuilder text = new StringBuilder();
    for (Expression term : terms) {
      boolean subtracted =
          !text.isEmpty()
              && term instanceof Expression.Apply apply
              && apply.operator() == Operator.NEGATE;
      text.append(text.isEmpty() ? "" : subtracted ? " - " : " + ")
          .append(write(subtracted ? term.operands().get(0) : term, Level.PRODUCT));
    }
    return terms.isEmpty() ? "0" : text.toString();
  }

  private String applied(Expression.Apply apply) {
    List<Expression> operands = apply.operands();
    String symbol = apply.operator().symbol();
    Level level = level(apply);
    return switch (level) {
      case ATOM ->
          operands.stream().map(this::write).collect(Collectors.joining(", ", symbol + "(", ")"));
      case NOT -> "not (" + write(operands.get(0)) + ")";
      case SIGN -> "-" + write(operands.get(0), Level.POWER);
      case POWER -> write(operands.get(0), Level.ATOM) + "^" + write(operands.get(1), Level.POWER);
      default ->
          write(operands.get(0), level == Level.COMPARISON ? Level.SUM : level)
              + " "
              + symbol
              + " "
              + write(
                  operands.get(1),
                  EnumSet.complementOf(EnumSet.range(Level.OR, level)).iterator().next());
    };
  }
}
