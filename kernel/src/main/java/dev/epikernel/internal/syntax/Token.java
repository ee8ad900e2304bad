package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;

/** A word, number or symbol of the model language. */
record Token(Kind kind, String text, Place place) {
  enum Kind {
    NAME,
    /** A text in backquotes: a label, or a name that may be a reserved word. */
    QUOTED,
    NUMBER,
    DATE,
    SYMBOL,
    STRING,
    END
  }

  /** Whether this is the given symbol or word. */
  boolean is(String spelling) {
    return (kind == Kind.SYMBOL || kind == Kind.NAME) && text.equals(spelling);
  }

  String describe() {
    return kind == Kind.END ? "the end of the line" : "'" + text + "'";
  }
}
