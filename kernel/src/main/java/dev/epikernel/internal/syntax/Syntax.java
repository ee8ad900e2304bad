package dev.epikernel.internal.syntax;

import dev.epikernel.ModelException;
import dev.epikernel.internal.text.Origin;
import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Operator;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;

/** An expression as it was written, before its names are looked up. */
public sealed interface Syntax {
  /** Everything that walks an expression recurses, through lets too; this keeps it on the stack. */
  int MAX_DEPTH = 400;

  record Literal(double value) implements Syntax {}

  /** It stands for its time, once the start is known. */
  record Date(LocalDate day, Place place) implements Syntax {
    public double in(Origin origin) {
      try {
        return origin.timeOf(day);
      } catch (ModelException e) {
        throw place.error(e.getMessage() + ". If it is arithmetic, put blanks round its signs");
      }
    }
  }

  /** Once strata are expanded it has no indices, and its text holds their labels. */
  record Name(String text, List<Index> indices, Place place) implements Syntax {
    /** The text that stands for the time, and that no declared name can have. */
    public static final String TIME = "(t)";

    /** The same for the time at which the model starts. */
    public static final String START = "(start)";

    public Name(String text, Place place) {
      this(text, List.of(), place);
    }

    public Name renamed(String other) {
      return new Name(other, place);
    }
  }

  /** A label, or an index variable with an offset. */
  record Index(String word, int offset, Place place) {}

  record Sum(List<Syntax> terms) implements Syntax {}

  record Apply(Operator operator, List<Syntax> operands, Place place) implements Syntax {}

  /** An index variable and the dimension that it runs over. */
  record Loop(Name variable, Name dimension) {}

  /** A sum over a dimension. */
  record Total(Loop loop, Syntax term) implements Syntax {}

  /** The columns of a file that a statement names, by name or position. Each part may be empty. */
  record Columns(List<String> labels, String time, String values) {
    static final Columns NONE = new Columns(List.of(), "", "");
  }

  /** Numbers from a file, or listed in brackets if there is none. */
  record Table(Optional<Path> file, Columns columns, List<Syntax> listed, Place place)
      implements Syntax {}

  default List<Syntax> parts() {
    return this instanceof Sum sum
        ? sum.terms()
        : this instanceof Apply apply ? apply.operands() : List.of();
  }
}
