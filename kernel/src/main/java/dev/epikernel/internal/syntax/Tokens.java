package dev.epikernel.internal.syntax;

import dev.epikernel.ModelException;
import dev.epikernel.internal.text.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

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
    if (peek().kind() != Token.Kind.NAME && peek().kind() != Token.Kind.QUOTED) {
      throw expected(what);
    }
    return take();
  }

  /** The error for a token that does not belong here, with the likely reason where there is one. */
  ModelException expected(String what) {
    for (int comma = -1; comma <= 0; comma++) {
      if (isDecimalComma(comma)) {
        String whole = peek(comma - 1).text();
        String fraction = peek(comma + 1).text();
        return peek(comma)
            .place()
            .error(
                "'"
                    + whole
                    + ","
                    + fraction
                    + "' has a decimal comma; write "
                    + whole
                    + "."
                    + fraction
                    + (fraction.length() == 3
                        ? " (or " + whole + fraction + ", if the comma separates thousands)"
                        : ""));
      }
    }
    Token found = peek();
    boolean afterOperand =
        peek(-1).kind() == Token.Kind.NUMBER
            || peek(-1).kind() == Token.Kind.NAME
            || peek(-1).is(")");
    String hint = "";
    if (position > 0 && afterOperand && (found.kind() == Token.Kind.NAME || found.is("("))) {
      hint = "; is an operator such as * or a comma missing?";
    } else if (found.is("*") && peek(-1).is("*")) {
      hint = "; write a power with ^";
    } else if (found.is("=") && afterOperand) {
      hint = "; a comparison is written ==";
    }
    return found.place().error("expected " + what + " but found " + found.describe() + hint);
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
