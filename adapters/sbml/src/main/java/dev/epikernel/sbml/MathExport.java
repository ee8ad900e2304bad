package dev.epikernel.sbml;

import dev.epikernel.model.Expression;
import dev.epikernel.model.Operator;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Turns expressions into MathML, which keeps numbers and truth values apart. */
final class MathExport {
  static final Xml TIME =
      Xml.of(
              "csymbol",
              "encoding",
              "text",
              "definitionURL",
              "http://www.sbml.org/sbml/symbols/time")
          .holding("t");

  private final Function<Expression, String> ids;

  MathExport(Function<Expression, String> ids) {
    this.ids = ids;
  }

  static Xml math(Xml content) {
    return Xml.of("math", "xmlns", SanitisedDocument.MATHML).with(content);
  }

  static Xml apply(String operator, List<Xml> operands) {
    return Xml.of("apply").with(Xml.of(operator)).with(operands);
  }

  static Xml number(double value) {
    String[] parts = Term.digits(value).split("E", -1);
    // Only e-notation may have an exponent, and it may lose the last bit.
    return Xml.of("cn")
        .holding(
            parts.length == 1
                ? parts[0]
                : new BigDecimal(Term.digits(value)).stripTrailingZeros().toPlainString());
  }

  Xml value(Expression expression) {
    if (expression instanceof Expression.Constant constant) {
      return number(constant.value());
    }
    if (expression instanceof Expression.Sum) {
      return apply("plus", values(expression));
    }
    if (!(expression instanceof Expression.Apply apply)) {
      return expression instanceof Expression.Time
          ? TIME
          : Xml.of("ci").holding(ids.apply(expression));
    }
    return switch (apply.operator()) {
      case NEGATE -> apply("minus", values(apply));
      case MULTIPLY -> apply("times", values(apply));
      case DIVIDE -> apply("divide", values(apply));
      case POWER -> apply("power", values(apply));
      case LOG -> apply("ln", values(apply));
      case SQRT -> apply("root", values(apply));
      case CEIL -> apply("ceiling", values(apply));
      case ATAN -> apply("arctan", values(apply));
      case MIN, MAX, ABS, EXP, FLOOR, SIN, COS -> apply(apply.operator().symbol(), values(apply));
      case IF ->
          choice(
              truth(apply.operands().get(0)),
              value(apply.operands().get(1)),
              value(apply.operands().get(2)));
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL, EQUAL, NOT_EQUAL, AND, OR, NOT ->
          choice(truth(apply), number(1), number(0));
    };
  }

  Xml truth(Expression expression) {
    return switch (expression instanceof Expression.Apply apply ? apply.operator() : Operator.ABS) {
      case LESS -> apply("lt", values(expression));
      case LESS_OR_EQUAL -> apply("leq", values(expression));
      case GREATER -> apply("gt", values(expression));
      case GREATER_OR_EQUAL -> apply("geq", values(expression));
      case EQUAL -> apply("eq", values(expression));
      case NOT_EQUAL -> apply("neq", values(expression));
      case AND, OR, NOT ->
          apply(
              ((Expression.Apply) expression).operator().symbol(),
              expression.operands().stream().map(this::truth).toList());
      default -> apply("gt", List.of(apply("abs", List.of(value(expression))), number(0)));
    };
  }

  private List<Xml> values(Expression expression) {
    List<Xml> values = new ArrayList<>();
    for (Expression operand : expression.operands()) {
      values.add(value(operand));
    }
    return values;
  }

  private static Xml choice(Xml condition, Xml yes, Xml no) {
    return Xml.of("piecewise")
        .with(Xml.of("piece").with(yes, condition), Xml.of("otherwise").with(no));
  }
}
