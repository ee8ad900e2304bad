package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** One declaration or rule as it was written. */
sealed interface Statement {
  /** The kinds of thing that a name can stand for in an expression. */
  enum Kind {
    COMPARTMENT,
    PARAMETER,
    LET;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  record Declare(Kind kind, Syntax.Name name, Syntax value) implements Statement {}

  record Infected(Syntax.Name compartment) implements Statement {}

  record Until(Syntax time, Place place) implements Statement {}

  record Part(double count, Syntax.Name compartment) {}

  record Flow(
      Optional<Syntax.Name> name, List<Part> sources, List<Part> targets, Syntax rate, Place place)
      implements Statement {}
}
