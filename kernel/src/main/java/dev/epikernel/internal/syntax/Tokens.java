package dev.epikernel.internal.syntax;

import dev.epikernel.ModelException;
import dev.epikernel.internal.text.Place;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A cursor over the tokens of one line. */
final class Tokens {
  private final List<Token> tokens;
  private int position;

  Tokens(String line, Place start) {
    tokens = Lexer.tokens(line, start);
  }

  Token peek() {
    return peek(0);
  }

  Token peek(int ahead) {
    return tokens.get(Math.max(0, Math.min(position + ahead, tokens.size() - 1)));
  }

  Token take() {
    Token token = peek();
    position++;
    return token;
  }

  int size() {
    return tokens.size() - 1;
  }

  boolean atEnd() {
    return peek().kind() == Token.Kind.END;
  }

  boolean contains(String symbol) {
    return tokens.stream().anyMatch(token -> token.is(symbol));
  }

  /** Takes the next token if it has this spelling. */
  boolean accept(String spelling) {
    boolean found = peek().is(spelling);
    position += found ? 1 : 0;
    return found;
  }

  /** One or more items, separated by commas. */
  <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    do {
      items.add(item.get());
    } while (accept(","));
    return items;
  }

  void expect(String spelling) {
    if (!accept(spelling)) {
      throw expected("'" + spelling + "'");
    }
  }

  void expectEnd() {
    if (!atEnd()) {
      throw expected("the end of the line");
    }
  }

  Token name(String what) {
    if (peek().kind() == Token.Kind.QUOTED
        && !peek().text().codePoints().allMatch(Lexer::isNamePart)) {
      throw peek()
          .place()
          .error(
              "expected "
                  + what
                  + " but found "
                  + peek().describe()
                  + ", which can only be a label");
    }
    return label(what);
  }

  /** Whether an ISO date comes next. */
  boolean atDate() {
    return peek().kind() == Token.Kind.DATE
        && peek().text().matches("[0-9]{4}\\p{Pd}[0-9]{1,2}\\p{Pd}[0-9]{1,2}");
  }

  Syntax.Date date() {
    Token token = take();
    int[] parts =
        Stream.of(token.text().split("\\p{Pd}", -1)).mapToInt(Integer::parseInt).toArray();
    try {
      return new Syntax.Date(LocalDate.of(parts[0], parts[1], parts[2]), token.place());
    } catch (DateTimeException e) {
      throw token.place().error("there is no date " + token.text());
    }
  }

  /** A name, or any text in backquotes. */
  Token label(String what) {
    if (peek().kind() != Token.Kind.NAME && peek().kind() != Token.Kind.QUOTED) {
      throw expected(what);
    }
    return take();
  }

  /** The error for a token that does not belong here, with the likely reason where there is one. */
  ModelException expected(String what) {
    Token found = peek();
    if (found.kind() == Token.Kind.DATE) {
      return found
          .place()
          .error(
              found.describe()
                  + " is a date, which is written year first, as in 2020-03-23, and only where a time belongs. If it is arithmetic, put blanks round its signs");
    }
    for (int comma = -1; comma <= 0; comma++) {
      if (isDecimalComma(comma)) {
        return peek(comma).place().error(commaAdvice(comma));
      }
    }
    boolean afterOperand =
        peek(-1).kind() == Token.Kind.NUMBER
            || peek(-1).kind() == Token.Kind.NAME
            || peek(-1).is(")");
    String hint = "";
    if (position > 0 && afterOperand && (found.kind() == Token.Kind.NAME || found.is("("))) {
      hint = "; is an operator such as * or a comma missing?";
    } else if (found.is("*") && peek(-1).is("*")) {
      hint = "; write a power with ^";
    } else if (found.is("=")
        && afterOperand
        && (what.equals("','")
            || what.equals("')'")
            || (tokens.get(0).is("when") && what.equals("':'"))
            || tokens.get(0).is("stop"))) {
      hint = "; a comparison is written ==";
    }
    return found.place().error("expected " + what + " but found " + found.describe() + hint);
  }

  /** Names every reading, since to follow the wrong one would give a model that runs. */
  private String commaAdvice(int comma) {
    List<String> groups = new ArrayList<>(List.of(peek(comma - 1).text()));
    for (int next = comma; isDecimalComma(next); next += 2) {
      groups.add(peek(next + 1).text());
    }
    String written = String.join(",", groups);
    List<String> readings = new ArrayList<>();
    if (written.matches("[0-9]+,[0-9]+([eE].*)?")) {
      readings.add("if it has a decimal comma, write " + written.replace(',', '.'));
    }
    if (written.matches("[1-9][0-9]{0,2}(,[0-9]{3})+(\\.[0-9]*)?")) {
      readings.add("if the commas separate thousands, write " + written.replace(",", ""));
    }
    readings.add(
        "if these are several numbers, a function takes them with a blank after each comma, and strata take them in brackets");
    return "'" + written + "' is not one number: " + String.join("; ", readings);
  }

  /** Whether the token at this distance is a comma with digits hard against both of its sides. */
  boolean isDecimalComma(int ahead) {
    Token before = peek(ahead - 1);
    Token after = peek(ahead + 1);
    return peek(ahead).is(",")
        && before.kind() == Token.Kind.NUMBER
        && after.kind() == Token.Kind.NUMBER
        && before.place().column() + before.text().length() + 1 == after.place().column();
  }
}
