package dev.epikernel.internal.syntax;

import dev.epikernel.ModelException;
import dev.epikernel.internal.spec.Families;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Operator;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Parses an expression by recursive descent, one method a level of precedence. */
final class ExpressionParser {
  private static final int MAX_NESTING = 100;
  private static final List<Operator> COMPARISONS =
      List.of(
          Operator.LESS,
          Operator.LESS_OR_EQUAL,
          Operator.GREATER,
          Operator.GREATER_OR_EQUAL,
          Operator.EQUAL,
          Operator.NOT_EQUAL);
  private static final Map<String, Operator> FUNCTIONS = new TreeMap<>();

  static {
    EnumSet.range(Operator.IF, Operator.ATAN)
        .forEach(function -> FUNCTIONS.put(function.symbol(), function));
  }

  private final Tokens tokens;

  /** The compartments whose initial values have been asked for. */
  final Set<String> initials = new HashSet<>();

  private int nesting;

  ExpressionParser(Tokens tokens) {
    this.tokens = tokens;
  }

  Syntax expression() {
    Place place = tokens.peek().place();
    Syntax expression = nested(() -> chain(this::conjunction, Operator.OR));
    List<Syntax> level = nesting == 0 ? List.of(expression) : List.of();
    for (int depth = 0; !level.isEmpty(); depth++) {
      if (depth > Syntax.MAX_DEPTH) {
        throw place.error(
            "the expression is deeper than the limit of " + Syntax.MAX_DEPTH + " operations");
      }
      if (level.size() > Lexer.MOST_TOKENS) {
        throw place.error(
            "the expression is too large once mod and round are written out; make its parts lets");
      }
      List<Syntax> below = new ArrayList<>();
      level.forEach(
          part ->
              below.addAll(
                  part instanceof Syntax.Total total ? List.of(total.term()) : part.parts()));
      level = below;
    }
    return expression;
  }

  private Syntax nested(Supplier<Syntax> inner) {
    if (++nesting > MAX_NESTING) {
      throw tokens
          .peek()
          .place()
          .error("the expression nests deeper than the limit of " + MAX_NESTING);
    }
    Syntax result = inner.get();
    nesting--;
    return result;
  }

  private Syntax conjunction() {
    return chain(this::negation, Operator.AND);
  }

  private Syntax negation() {
    Token after = tokens.peek(1);
    if (tokens.peek().is("not")
        && (after.kind() == Token.Kind.NAME
            || after.kind() == Token.Kind.NUMBER
            || after.kind() == Token.Kind.QUOTED
            || after.is("("))) {
      Place place = tokens.take().place();
      return new Syntax.Apply(Operator.NOT, List.of(nested(this::negation)), place);
    }
    return comparison();
  }

  private Syntax comparison() {
    Syntax left = sum();
    Optional<Operator> operator = upcoming(COMPARISONS);
    if (operator.isEmpty()) {
      return left;
    }
    Place place = tokens.take().place();
    Syntax result = new Syntax.Apply(operator.get(), List.of(left, sum()), place);
    if (upcoming(COMPARISONS).isPresent()) {
      throw tokens.peek().place().error("comparisons cannot be chained; write a < b and b < c");
    }
    return result;
  }

  private Syntax sum() {
    List<Syntax> terms = new ArrayList<>(List.of(product()));
    while (tokens.peek().is("+") || tokens.peek().is("-")) {
      Token sign = tokens.take();
      terms.add(signed(sign, product()));
    }
    return terms.size() == 1 ? terms.get(0) : new Syntax.Sum(terms);
  }

  private Syntax product() {
    return chain(this::factor, Operator.MULTIPLY, Operator.DIVIDE);
  }

  /** A sign binds less tightly than a power, and powers group to the right. */
  private Syntax factor() {
    if (tokens.peek().is("+") || tokens.peek().is("-")) {
      Token sign = tokens.take();
      return signed(sign, nested(this::factor));
    }
    Syntax base = atom();
    if (!tokens.peek().is("^")) {
      return base;
    }
    Place place = tokens.take().place();
    return new Syntax.Apply(Operator.POWER, List.of(base, nested(this::factor)), place);
  }

  private static Syntax signed(Token sign, Syntax operand) {
    return sign.is("-")
        ? new Syntax.Apply(Operator.NEGATE, List.of(operand), sign.place())
        : operand;
  }

  private Syntax atom() {
    if (tokens.peek().kind() == Token.Kind.NUMBER) {
      return new Syntax.Literal(number());
    }
    if (tokens.atDate()) {
      return tokens.date();
    }
    if (tokens.peek().is("t")) {
      return new Syntax.Name(Syntax.Name.TIME, tokens.take().place());
    }
    if (tokens.peek().kind() == Token.Kind.QUOTED && !tokens.peek(1).is("[")) {
      Token word = tokens.take();
      return new Syntax.Name(word.text(), word.place());
    }
    if (tokens.accept("(")) {
      Syntax inner = expression();
      tokens.expect(")");
      return inner;
    }
    return tokens.peek().kind() == Token.Kind.NAME && tokens.peek(1).is("(")
        ? call()
        : name("a number, a name or '('");
  }

  double number() {
    if (tokens.peek().kind() != Token.Kind.NUMBER) {
      throw tokens.expected("a number");
    }
    Token token = tokens.take();
    double value = Double.parseDouble(token.text());
    if (Double.isInfinite(value)) {
      throw token.place().error("the number " + token.text() + " is too large");
    }
    return value;
  }

  int whole(String what, int least, int most) {
    Place place = tokens.peek().place();
    double value = number();
    if (value != Math.rint(value) || value < least || value > most) {
      throw place.error(what + " must be a whole number from " + least + " to " + most);
    }
    return (int) value;
  }

  Syntax.Name plainName(String what) {
    Token name = tokens.name(what);
    if (name.is("t")) {
      throw name.place().error("'t' is reserved for time; choose another name");
    }
    return new Syntax.Name(name.text(), name.place());
  }

  /** A name with its indices, if it has any. */
  Syntax.Name name(String what) {
    Syntax.Name name = plainName(what);
    if (!tokens.accept("[")) {
      return name;
    }
    List<Syntax.Index> indices = tokens.list(this::index);
    tokens.expect("]");
    return new Syntax.Name(name.text(), indices, name.place());
  }

  private Syntax.Index index() {
    Place place = tokens.peek().place();
    if (tokens.peek().kind() == Token.Kind.NUMBER) {
      String number = Integer.toString(whole("an index", 0, Integer.MAX_VALUE));
      if (tokens.peek().is("-") || tokens.peek().is("+")) {
        throw place.error("a label such as 0-4 or 75+ is written in backquotes");
      }
      return new Syntax.Index(number, 0, place);
    }
    String word = tokens.label("a dimension or a label").text();
    int sign = tokens.accept("+") ? 1 : tokens.accept("-") ? -1 : 0;
    return new Syntax.Index(word, sign == 0 ? 0 : sign * whole("an offset", 0, 1_000_000), place);
  }

  Syntax.Loop loop() {
    Syntax.Name variable = plainName("an index variable, as in: b in age");
    tokens.expect("in");
    return new Syntax.Loop(variable, plainName("a dimension"));
  }

  private Syntax total() {
    tokens.expect("(");
    Syntax.Loop loop = loop();
    tokens.expect(",");
    Syntax term = expression();
    tokens.expect(")");
    return new Syntax.Total(loop, term);
  }

  private Syntax call() {
    Token name = tokens.take();
    if (name.is("sum")) {
      return total();
    }
    if (name.is("initial")) {
      tokens.expect("(");
      Syntax.Name compartment = name("a compartment");
      tokens.expect(")");
      initials.add(compartment.text());
      return new Syntax.Name(
          Families.initial(compartment.text()), compartment.indices(), compartment.place());
    }
    if (name.is("mod") || name.is("round")) {
      return derived(name);
    }
    Operator function = FUNCTIONS.get(name.text());
    if (function == null) {
      throw name.place()
          .error(
              "unknown function '"
                  + name.text()
                  + (tokens.peek(1).is("t") && tokens.peek(2).is(")")
                      ? "' (a value that changes over time is written without (t))"
                      : "' (an index goes in square brackets, and a product needs *)")
                  + "; the functions are "
                  + String.join(", ", FUNCTIONS.keySet())
                  + ", mod, round, sum and initial");
    }
    tokens.expect("(");
    List<Syntax> operands = new ArrayList<>(List.of(expression()));
    ModelException decimalComma = null;
    while (tokens.peek().is(",")) {
      if (decimalComma == null && tokens.isDecimalComma(0)) {
        decimalComma = tokens.expected("')'");
      }
      tokens.take();
      operands.add(expression());
    }
    tokens.expect(")");
    // min(0,5, x) could be read two ways, so the extra operand is not taken on trust.
    if (decimalComma != null && operands.size() > function.arity()) {
      throw decimalComma;
    }
    if (function.arity() == 2 && operands.size() >= 2) {
      return operands.stream()
          .reduce((a, b) -> new Syntax.Apply(function, List.of(a, b), name.place()))
          .orElseThrow();
    }
    if (operands.size() != function.arity()) {
      throw name.place()
          .error(
              name.text()
                  + " takes "
                  + function.arity()
                  + (function.arity() == 1 ? " argument" : " arguments")
                  + ", not "
                  + operands.size());
    }
    return new Syntax.Apply(function, operands, name.place());
  }

  /** The arguments of a function or distribution that takes just so many. */
  List<Syntax> arguments(Token name, int count, String signature) {
    tokens.expect("(");
    List<Syntax> arguments = tokens.list(this::expression);
    tokens.expect(")");
    if (arguments.size() != count) {
      throw name.place()
          .error(
              signature
                  + " takes "
                  + count
                  + (count == 1 ? " argument" : " arguments")
                  + ", not "
                  + arguments.size());
    }
    return arguments;
  }

  /** A function that is written out in terms of floor, whose jumps every method knows. */
  private Syntax derived(Token name) {
    BiFunction<Operator, List<Syntax>, Syntax> apply =
        (operator, operands) -> new Syntax.Apply(operator, operands, name.place());
    UnaryOperator<Syntax> floor = x -> apply.apply(Operator.FLOOR, List.of(x));
    UnaryOperator<Syntax> minus = x -> apply.apply(Operator.NEGATE, List.of(x));
    if (name.is("mod")) {
      List<Syntax> both = arguments(name, 2, "mod");
      return new Syntax.Sum(
          List.of(
              both.get(0),
              minus.apply(
                  apply.apply(
                      Operator.MULTIPLY,
                      List.of(both.get(1), floor.apply(apply.apply(Operator.DIVIDE, both)))))));
    }
    // Just under a half, or the number below 0.5 would be rounded up with it.
    Syntax half = new Syntax.Literal(Math.nextDown(0.5));
    Syntax x = arguments(name, 1, "round").get(0);
    Syntax size = floor.apply(new Syntax.Sum(List.of(apply.apply(Operator.ABS, List.of(x)), half)));
    return apply.apply(
        Operator.IF,
        List.of(
            apply.apply(Operator.LESS, List.of(x, new Syntax.Literal(0))),
            new Syntax.Sum(List.of(new Syntax.Literal(0), minus.apply(size))),
            size));
  }

  /** A number with its sign, or a date. */
  Syntax literal() {
    return tokens.atDate()
        ? tokens.date()
        : new Syntax.Literal((tokens.accept("-") ? -1 : 1) * number());
  }

  private Syntax chain(Supplier<Syntax> operand, Operator... operators) {
    Syntax result = operand.get();
    while (upcoming(List.of(operators)).isPresent()) {
      Operator operator = upcoming(List.of(operators)).orElseThrow();
      Place place = tokens.take().place();
      result = new Syntax.Apply(operator, List.of(result, operand.get()), place);
    }
    return result;
  }

  private Optional<Operator> upcoming(List<Operator> operators) {
    for (Operator operator : operators) {
      if (tokens.peek().is(operator.symbol())) {
        return Optional.of(operator);
      }
    }
    return Optional.empty();
  }
}
