package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Dates;
import dev.epikernel.internal.text.Place;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts one line into tokens, reading typographic symbols as their plain twins. */
public final class Lexer {
  /** In one model. More would not fit a heap of 256 MB. */
  public static final int MOST_TOKENS = 800_000;

  public static final String TOO_MANY =
      "the model has more than the limit of 800,000 names, numbers and signs; write it with strata and tables";

  private static final int LONGEST_WORD = 256;
  private static final Pattern NUMBER =
      Pattern.compile("(?:[0-9]+(?:\\.(?!\\.)[0-9]*)?|\\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?");
  private static final Pattern BEFORE_TIME =
      Pattern.compile("\\b(at|until|start|from|t\\s*[<>=≤≥]+)[\\s(]*$");
  private static final List<String> SYMBOLS =
      List.of(
          "<->", "..", "[", "]", "->", "<=", ">=", "==", "!=", "+", "-", "*", "/", "^", "(", ")",
          ",", ":", "@", "=", "<", ">", "~");
  private static final Map<String, String> TYPOGRAPHIC =
      Map.ofEntries(
          Map.entry("→", "->"),
          Map.entry("⟶", "->"),
          Map.entry("↔", "<->"),
          Map.entry("⇌", "<->"),
          Map.entry("−>", "->"),
          Map.entry("–>", "->"),
          Map.entry("−", "-"),
          Map.entry("–", "-"),
          Map.entry("‐", "-"),
          Map.entry("‑", "-"),
          Map.entry("×", "*"),
          Map.entry("·", "*"),
          Map.entry("⋅", "*"),
          Map.entry("∗", "*"),
          Map.entry("÷", "/"),
          Map.entry("≤", "<="),
          Map.entry("≥", ">="),
          Map.entry("≠", "!="),
          Map.entry("∼", "~"));

  private final String line;
  private final Place start;
  private int position;
  private int column = 1;

  private Lexer(String line, Place start) {
    this.line = line;
    this.start = start;
  }

  /** The line's tokens, up to a comment, followed by an END token. */
  static List<Token> tokens(String line, Place start) {
    Lexer lexer = new Lexer(line, start);
    List<Token> tokens = new ArrayList<>();
    do {
      tokens.add(lexer.next());
      if (tokens.size() > MOST_TOKENS) {
        throw start.error(TOO_MANY);
      }
    } while (tokens.get(tokens.size() - 1).kind() != Token.Kind.END);
    return tokens;
  }

  private Token next() {
    while (position < line.length() && isBlank(line.charAt(position))) {
      position++;
      column++;
    }
    if (position == line.length() || line.charAt(position) == '#') {
      return new Token(Token.Kind.END, "", start.atColumn(column));
    }
    int first = line.codePointAt(position);
    if (Character.isLetter(first) || first == '_') {
      return name();
    }
    if (first == '`') {
      return backquoted();
    }
    if (first == '"' || first == '“') {
      return quoted();
    }
    if (first == '.' || (first >= '0' && first <= '9')) {
      int date = mayBeDate() ? Dates.lengthAt(line, position, isTimeExpected()) : 0;
      if (date > 0) {
        return take(Token.Kind.DATE, date, line.substring(position, position + date));
      }
      Matcher number = NUMBER.matcher(line).region(position, line.length());
      if (number.lookingAt()) {
        return take(
            Token.Kind.NUMBER,
            number.group().length(),
            number.group().replace('−', '-').replace('–', '-'));
      }
    }
    for (String symbol : SYMBOLS) {
      if (line.startsWith(symbol, position)) {
        return take(Token.Kind.SYMBOL, symbol.length(), symbol);
      }
    }
    for (int length = Math.min(2, line.length() - position); length > 0; length--) {
      String plain = TYPOGRAPHIC.get(line.substring(position, position + length));
      if (plain != null) {
        return take(Token.Kind.SYMBOL, length, plain);
      }
    }
    throw start.atColumn(column).error(unexpected(first));
  }

  /** A quick test. What follows a product, a quotient or a power is part of a formula. */
  private boolean mayBeDate() {
    int end = position;
    while (end < line.length() && Character.isDigit(line.charAt(end))) {
      end++;
    }
    return end + 3 <= line.length()
        && "-−–‐‑/.".indexOf(line.charAt(end)) >= 0
        && (position == 0 || "*/^".indexOf(line.charAt(position - 1)) < 0);
  }

  private boolean isTimeExpected() {
    return BEFORE_TIME
        .matcher(line)
        .region(Math.max(0, position - 12), position)
        .useTransparentBounds(true)
        .find();
  }

  private Token backquoted() {
    int end = line.indexOf('`', position + 1);
    String text = end < 0 ? "" : line.substring(position + 1, end).replace('\u00A0', ' ').strip();
    if (text.isEmpty() || text.chars().anyMatch(Character::isISOControl)) {
      throw start.atColumn(column + 1).error("expected a name or label between backquotes");
    }
    if (text.indexOf(0xFFFD) >= 0) {
      throw start.atColumn(column + 1).error(unexpected(0xFFFD));
    }
    position++;
    column++;
    Token token =
        take(Token.Kind.QUOTED, end - position, Normalizer.normalize(text, Normalizer.Form.NFC));
    position++;
    column++;
    return token;
  }

  private Token quoted() {
    int end = line.indexOf(line.charAt(position) == '"' ? '"' : '”', position + 1);
    if (end < 0) {
      throw start.atColumn(column).error("the quotes are not closed");
    }
    return take(Token.Kind.STRING, end + 1 - position, line.substring(position + 1, end));
  }

  private Token name() {
    int end = position;
    while (end < line.length() && isNamePart(line.codePointAt(end))) {
      end += Character.charCount(line.codePointAt(end));
    }
    return take(
        Token.Kind.NAME,
        end - position,
        Normalizer.normalize(line.substring(position, end), Normalizer.Form.NFC));
  }

  private Token take(Token.Kind kind, int length, String text) {
    Token token = new Token(kind, text, start.atColumn(column));
    if (length > LONGEST_WORD && kind != Token.Kind.STRING) {
      throw token
          .place()
          .error("a name or number may have at most " + LONGEST_WORD + " characters");
    }
    column += line.codePointCount(position, position + length);
    position += length;
    return token;
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || Character.getType(c) == Character.FORMAT
        || c == 0x1A;
  }

  static boolean isNamePart(int c) {
    int type = Character.getType(c);
    return Character.isLetterOrDigit(c)
        || c == '_'
        || (c >= '₀' && c <= '₉')
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK;
  }

  private String unexpected(int c) {
    return switch (c) {
      case 0xFFFD ->
          "this character is not in UTF-8 (a Windows code page?); save the file as UTF-8";
      case ';' -> "unexpected ';': write one statement a line, and commas between declarations";
      case '&', '|', '!' -> "unexpected '" + (char) c + "': conditions use the words and, or, not";
      case '%' ->
          line.substring(position + 1).matches("%.*|\\s*(?!(of|and|or|for)\\b)[\\p{L}\\p{N}(.].*")
              ? "unexpected '%': the remainder of a divided by b is mod(a, b)"
              : "unexpected '%': write a percentage as a fraction, such as 0.05 for 5%";
      case '²', '³' -> "unexpected '" + (char) c + "': write a power with ^";
      default ->
          String.format(
              Locale.ROOT,
              "unexpected character '%s' (U+%04X)",
              Character.isISOControl(c) ? "?" : Character.toString(c),
              c);
    };
  }
}
