package dev.epikernel.internal.syntax;

import dev.epikernel.internal.text.Place;
import dev.epikernel.model.Operator;
import java.util.List;

/** An expression as it was written, before its names are looked up. */
sealed interface Syntax {
  record Literal(double value) implements Syntax {}

  record Name(String text, Place place) implements Syntax {}

  record Sum(List<Syntax> terms) implements Syntax {}

  record Apply(Operator operator, List<Syntax> operands, Place place) implements Syntax {}
}
