package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.syntax.Syntax;
import dev.epikernel.internal.text.Spelling;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The declared names, each with its position in the definition's lists. */
final class Symbols {
  private final Map<String, Statement.Declare> declared = new LinkedHashMap<>();
  private final Map<Statement.Kind, List<Statement.Declare>> ordered =
      new EnumMap<>(Statement.Kind.class);
  private final Map<String, Integer> positions = new HashMap<>();

  Symbols(List<Statement.Declare> declarations) {
    declarations.forEach(this::declare);
    for (Statement.Kind kind : Statement.Kind.values()) {
      ordered.put(kind, new ArrayList<>());
    }
    declarations.forEach(this::placeAfterItsInputs);
  }

  /** Compartments as declared; parameters and lets so that each follows those it is made from. */
  List<Statement.Declare> of(Statement.Kind kind) {
    return ordered.get(kind);
  }

  boolean isDeclared(String name) {
    return declared.containsKey(name);
  }

  Statement.Kind kind(Syntax.Name name) {
    Statement.Declare declaration = declared.get(name.text());
    if (declaration == null) {
      throw name.place()
          .error(
              "unknown name '"
                  + name.text()
                  + "'"
                  + Spelling.suggestion(name.text(), declared.keySet()));
    }
    return declaration.kind();
  }

  int position(Syntax.Name name) {
    return positions.get(name.text());
  }

  int compartment(Syntax.Name name) {
    if (kind(name) != Statement.Kind.COMPARTMENT) {
      throw name.place()
          .error("'" + name.text() + "' is a " + kind(name).word() + ", not a compartment");
    }
    return position(name);
  }

  private void declare(Statement.Declare declaration) {
    Syntax.Name name = declaration.name();
    Statement.Declare earlier = declared.putIfAbsent(name.text(), declaration);
    if (earlier != null) {
      throw name.place()
          .error("'" + name.text() + "' is already declared, at " + earlier.name().place());
    }
  }

  /** A depth-first search on an explicit stack, since a chain of parameters may be long. */
  private void placeAfterItsInputs(Statement.Declare root) {
    record Visit(Statement.Declare declaration, Iterator<Syntax.Name> inputs) {}
    if (positions.containsKey(root.name().text())) {
      return;
    }
    Deque<Visit> path = new ArrayDeque<>(List.of(new Visit(root, inputs(root))));
    Set<String> open = new HashSet<>(Set.of(root.name().text()));
    while (!path.isEmpty()) {
      if (!path.peek().inputs().hasNext()) {
        Statement.Declare done = path.pop().declaration();
        positions.put(done.name().text(), of(done.kind()).size());
        of(done.kind()).add(done);
        continue;
      }
      Syntax.Name input = path.peek().inputs().next();
      if (positions.containsKey(input.text())) {
        continue;
      }
      if (!open.add(input.text())) {
        throw input
            .place()
            .error("'" + input.text() + "' is defined in a circle, in terms of itself");
      }
      path.push(new Visit(declared.get(input.text()), inputs(declared.get(input.text()))));
    }
  }

  /** The names of its own kind that a parameter or let is made from. */
  private Iterator<Syntax.Name> inputs(Statement.Declare declaration) {
    List<Syntax.Name> names = new ArrayList<>();
    Deque<Syntax> pending = new ArrayDeque<>(List.of(declaration.value()));
    while (declaration.kind() != Statement.Kind.COMPARTMENT && !pending.isEmpty()) {
      Syntax next = pending.poll();
      if (next instanceof Syntax.Name name
          && isDeclared(name.text())
          && kind(name) == declaration.kind()) {
        names.add(name);
      } else if (next instanceof Syntax.Sum sum) {
        pending.addAll(sum.terms());
      } else if (next instanceof Syntax.Apply apply) {
        pending.addAll(apply.operands());
      }
    }
    return names.iterator();
  }
}
