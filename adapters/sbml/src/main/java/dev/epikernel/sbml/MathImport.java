package dev.epikernel.sbml;

import dev.epikernel.ModelException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.FunctionDefinition;

/** Turns MathML into terms. Calls of function definitions are written out. */
final class MathImport {
  private static final double AVOGADRO = 6.02214179e23;
  static final String TOO_DEEP =
      "the formulas refer to each other in a circle, or beyond the limits of depth and size";

  private static final int MOST_DEPTH = 600;
  private static final int MOST_NODES = 5_000_000;
  private static final Term ONE = Term.number(1);

  /** What names, the time, and the rate of change of a name stand for. */
  record Scope(Function<String, Term> names, Term time, UnaryOperator<Term> rateOf) {}

  private final org.sbml.jsbml.Model model;
  private int depth;
  private int nodes;

  MathImport(org.sbml.jsbml.Model model) {
    this.model = model;
  }

  Term term(ASTNode node, Scope scope) {
    if (++depth > MOST_DEPTH || ++nodes > MOST_NODES) {
      throw new ModelException(TOO_DEEP);
    }
    List<Term> operands = new ArrayList<>();
    for (ASTNode child : node.getChildren()) {
      operands.add(term(child, scope));
    }
    Term term = combine(node, operands, scope);
    depth--;
    return term;
  }

  private Term combine(ASTNode node, List<Term> all, Scope scope) {
    return switch (node.getType()) {
      case INTEGER -> Term.number(node.getInteger());
      case REAL -> Term.number(node.getReal());
      case REAL_E ->
          Term.number(
              BigDecimal.valueOf(node.getMantissa())
                  .scaleByPowerOfTen(node.getExponent())
                  .doubleValue());
      case RATIONAL -> Term.number((double) node.getNumerator() / node.getDenominator());
      case CONSTANT_E -> Term.number(Math.E);
      case CONSTANT_PI -> Term.number(Math.PI);
      case CONSTANT_TRUE -> ONE;
      case CONSTANT_FALSE -> Term.number(0);
      case NAME_AVOGADRO -> Term.number(AVOGADRO);
      case NAME_TIME -> scope.time();
      case NAME -> scope.names().apply(node.getName());
      case FUNCTION -> call(node.getName(), all, scope);
      case FUNCTION_PIECEWISE -> piecewise(all);
      case PLUS -> all.stream().reduce(Term::plus).orElse(Term.number(0));
      case TIMES -> all.stream().reduce(Term::times).orElse(ONE);
      case LOGICAL_AND -> joined("and", all, ONE);
      case LOGICAL_OR -> joined("or", all, Term.number(0));
      case LOGICAL_XOR ->
          all.stream()
              .reduce((a, b) -> a.not().join("!=", Term.COMPARISON, b.not()))
              .orElse(Term.number(0));
      case FUNCTION_MIN, FUNCTION_MAX ->
          all.size() == 1 ? all.get(0) : Term.call(word(node), all.toArray(Term[]::new));
      case RELATIONAL_EQ -> chain("==", all);
      case RELATIONAL_NEQ -> chain("!=", all);
      case RELATIONAL_GEQ -> chain(">=", all);
      case RELATIONAL_GT -> chain(">", all);
      case RELATIONAL_LEQ -> chain("<=", all);
      case RELATIONAL_LT -> chain("<", all);
      case FUNCTION_DELAY ->
          throw new ModelException("delays (the delay function) are not supported");
      case FUNCTION_RATE_OF ->
          all.size() == 1 ? scope.rateOf().apply(all.get(0)) : unsupported(node);
      default ->
          all.size() == 1
              ? unary(node, all.get(0))
              : all.size() == 2 ? binary(node, all.get(0), all.get(1)) : unsupported(node);
    };
  }

  private static Term unary(ASTNode node, Term x) {
    return switch (node.getType()) {
      case MINUS -> x.negated();
      case LOGICAL_NOT -> x.not();
      case FUNCTION_ABS, FUNCTION_EXP, FUNCTION_FLOOR, FUNCTION_SIN, FUNCTION_COS ->
          Term.call(word(node), x);
      case FUNCTION_CEILING -> Term.call("ceil", x);
      case FUNCTION_LN -> Term.call("log", x);
      case FUNCTION_LOG -> binary(node, Term.number(10), x);
      case FUNCTION_ROOT -> Term.call("sqrt", x);
      case FUNCTION_TAN -> Term.call("sin", x).over(Term.call("cos", x));
      case FUNCTION_COT -> Term.call("cos", x).over(Term.call("sin", x));
      case FUNCTION_SEC -> ONE.over(Term.call("cos", x));
      case FUNCTION_CSC -> ONE.over(Term.call("sin", x));
      case FUNCTION_SINH -> Functions.sinh(x);
      case FUNCTION_COSH -> Functions.cosh(x);
      case FUNCTION_TANH -> Functions.tanh(x);
      case FUNCTION_CSCH -> ONE.over(Functions.sinh(x));
      case FUNCTION_SECH -> ONE.over(Functions.cosh(x));
      case FUNCTION_COTH -> ONE.over(Functions.tanh(x));
      case FUNCTION_ARCSINH -> Functions.arcsinh(x);
      case FUNCTION_ARCCOSH -> Functions.arccosh(x);
      case FUNCTION_ARCTANH -> Functions.arctanh(x);
      case FUNCTION_ARCCSCH -> Functions.arcsinh(ONE.over(x));
      case FUNCTION_ARCSECH -> Functions.arccosh(ONE.over(x));
      case FUNCTION_ARCCOTH -> Functions.arctanh(ONE.over(x));
      case FUNCTION_ARCSIN -> Functions.arcsin(x);
      case FUNCTION_ARCCOS -> Functions.arccos(x);
      case FUNCTION_ARCTAN -> Term.call("atan", x);
      case FUNCTION_ARCCSC -> Functions.arcsin(ONE.over(x));
      case FUNCTION_ARCSEC -> Functions.arccos(ONE.over(x));
      case FUNCTION_ARCCOT -> Term.call("atan", ONE.over(x));
      case FUNCTION_FACTORIAL -> Functions.factorial(x);
      default -> unsupported(node);
    };
  }

  private static Term binary(ASTNode node, Term a, Term b) {
    return switch (node.getType()) {
      case MINUS -> a.minus(b);
      case DIVIDE -> a.over(b);
      case POWER, FUNCTION_POWER -> a.join("^", Term.POWER, b);
      case FUNCTION_ROOT -> a.text().equals("2") ? Term.call("sqrt", b) : Functions.root(a, b);
      case FUNCTION_LOG -> Functions.log(a, b);
      case FUNCTION_QUOTIENT -> truncated(a.over(b));
      case FUNCTION_REM -> a.minus(b.times(truncated(a.over(b))));
      case LOGICAL_IMPLIES -> a.not().join("or", Term.LOGIC, b);
      default -> unsupported(node);
    };
  }

  private static Term truncated(Term x) {
    return Term.call(
        "if",
        x.join("<", Term.COMPARISON, Term.number(0)),
        Term.call("ceil", x),
        Term.call("floor", x));
  }

  private static Term chain(String relation, List<Term> all) {
    return IntStream.range(1, all.size())
        .mapToObj(i -> all.get(i - 1).join(relation, Term.COMPARISON, all.get(i)))
        .reduce((a, b) -> a.join("and", Term.LOGIC, b))
        .orElse(ONE);
  }

  /**
   * Values and conditions alternate. Without an otherwise, the value is undefined where none holds.
   */
  private static Term piecewise(List<Term> all) {
    int pieces = all.size() / 2;
    if (pieces > 8) {
      // In halves, so that a long flat list does not nest deeply.
      int half = pieces / 2;
      return Term.call(
          "if",
          joined(
              "or",
              IntStream.range(0, half).mapToObj(piece -> all.get(2 * piece + 1)).toList(),
              ONE),
          piecewise(all.subList(0, 2 * half - 1)),
          piecewise(all.subList(2 * half, all.size())));
    }
    Term rest = all.size() % 2 == 1 ? all.get(all.size() - 1) : Term.number(Double.NaN);
    for (int piece = pieces - 1; piece >= 0; piece--) {
      rest = Term.call("if", all.get(2 * piece + 1), all.get(2 * piece), rest);
    }
    return rest;
  }

  private static Term joined(String word, List<Term> all, Term ofNone) {
    return all.size() < 2
        ? all.stream().findFirst().orElse(ofNone)
        : joined(word, all.subList(0, all.size() / 2), ofNone)
            .join(word, Term.LOGIC, joined(word, all.subList(all.size() / 2, all.size()), ofNone));
  }

  private Term call(String name, List<Term> arguments, Scope scope) {
    FunctionDefinition function = model.getFunctionDefinition(name);
    if (function == null
        || !function.isSetMath()
        || function.getMath().getChildCount() != arguments.size() + 1) {
      throw new ModelException(
          "there is no function '" + name + "' of " + arguments.size() + " arguments");
    }
    Map<String, Term> bound = new HashMap<>();
    IntStream.range(0, arguments.size())
        .forEach(i -> bound.put(function.getMath().getChild(i).getName(), arguments.get(i)));
    return term(
        function.getMath().getChild(arguments.size()),
        new Scope(
            id -> {
              if (!bound.containsKey(id)) {
                throw new ModelException(
                    "function '" + name + "' uses '" + id + "', which is none of its arguments");
              }
              return bound.get(id);
            },
            scope.time(),
            scope.rateOf()));
  }

  private static String word(ASTNode node) {
    return node.getType().name().replaceFirst("^(FUNCTION|LOGICAL)_", "").toLowerCase(Locale.ROOT);
  }

  private static Term unsupported(ASTNode node) {
    throw new ModelException(
        "'" + word(node) + "' with " + node.getChildCount() + " operands is not supported");
  }
}
