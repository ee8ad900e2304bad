package dev.epikernel.sbml;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Event;
import org.sbml.jsbml.EventAssignment;
import org.sbml.jsbml.MathContainer;

/**
 * Writes the events of an SBML model as {@code when} statements, in the order of their priorities.
 */
final class EventImport {
  private final org.sbml.jsbml.Model model;
  private final MathImport math;
  private final Quantities quantities;

  EventImport(org.sbml.jsbml.Model model, MathImport math, Quantities quantities) {
    this.model = model;
    this.math = math;
    this.quantities = quantities;
  }

  private record Ranked(Event event, double priority) {}

  List<String> lines() {
    List<Ranked> ranked =
        model.getListOfEvents().stream()
            .map(event -> new Ranked(event, Import.within(name(event), () -> priority(event))))
            .sorted(Comparator.comparingDouble(own -> -own.priority()))
            .toList();
    for (int i = 0; i < ranked.size(); i++) {
      for (int j = i + 1;
          j < ranked.size()
              && Double.isFinite(ranked.get(i).priority())
              && ranked.get(j).priority() == ranked.get(i).priority();
          j++) {
        if (affects(ranked.get(i).event(), ranked.get(j).event())
            || affects(ranked.get(j).event(), ranked.get(i).event())
            || meetInATrigger(ranked.get(i).event(), ranked.get(j).event())) {
          throw new ModelException(
              name(ranked.get(i).event())
                  + " and "
                  + name(ranked.get(j).event())
                  + " have equal priorities and their order matters; SBML then draws it at random, which is not supported. Give them different priorities");
        }
      }
    }
    return ranked.stream()
        .flatMap(own -> Import.within(name(own.event()), () -> statements(own.event())).stream())
        .toList();
  }

  private static String name(Event event) {
    return event.isSetId() ? "event '" + event.getId() + "'" : "an event";
  }

  private double priority(Event event) {
    if (!event.isSetPriority() || !event.getPriority().isSetMath()) {
      return Double.NEGATIVE_INFINITY;
    }
    try {
      return Model.parse(
                  "compartment nobody\nparameter priority = " + term(event.getPriority()).text())
              .parameter("priority")
          + 0.0;
    } catch (ModelException e) {
      throw new ModelException("a priority that depends on the model's values is not supported");
    }
  }

  private boolean affects(Event first, Event second) {
    Set<String> touched = new HashSet<>();
    if (second.isSetTrigger()) {
      addNames(second.getTrigger().getMath(), touched);
    }
    for (EventAssignment set : second.getListOfEventAssignments()) {
      touched.add(set.getVariable());
      quantities.volume(set.getVariable()).ifPresent(touched::add);
      addNames(set.getMath(), touched);
    }
    return first.getListOfEventAssignments().stream()
        .anyMatch(set -> touched.contains(set.getVariable()));
  }

  /** A third event that reads what both set may be triggered between them, in one order only. */
  private boolean meetInATrigger(Event first, Event second) {
    return model.getListOfEvents().stream()
        .filter(Event::isSetTrigger)
        .anyMatch(
            third -> {
              Set<String> read = new HashSet<>();
              addNames(third.getTrigger().getMath(), read);
              return Stream.of(first, second)
                  .allMatch(
                      own ->
                          own.getListOfEventAssignments().stream()
                              .anyMatch(set -> read.contains(set.getVariable())));
            });
  }

  private void addNames(ASTNode node, Set<String> found) {
    if (node == null) {
      return;
    }
    if (node.getType() == ASTNode.Type.NAME && found.add(node.getName())) {
      if (model.getSpecies(node.getName()) != null) {
        quantities.volume(node.getName()).ifPresent(found::add);
      }
      Stream.of(
              model.getRuleByVariable(node.getName()),
              model.getReaction(node.getName()) == null
                  ? null
                  : model.getReaction(node.getName()).getKineticLaw())
          .filter(Objects::nonNull)
          .forEach(formula -> addNames(formula.getMath(), found));
    }
    node.getChildren().forEach(child -> addNames(child, found));
  }

  private Term term(MathContainer formula) {
    return math.term(formula.getMath(), quantities.running);
  }

  private List<String> statements(Event event) {
    List<EventAssignment> sets =
        event.getListOfEventAssignments().stream().filter(EventAssignment::isSetMath).toList();
    if (sets.isEmpty() || !event.isSetTrigger() || !event.getTrigger().isSetMath()) {
      return List.of("# " + name(event) + " has no trigger or changes nothing");
    }
    // Level 2 has none of these attributes, and behaves as if all were true.
    boolean old = model.getLevel() < 3;
    boolean early = !event.isSetUseValuesFromTriggerTime() || event.getUseValuesFromTriggerTime();
    String when =
        "when "
            + term(event.getTrigger()).text()
            + (event.isSetDelay() && event.getDelay().isSetMath()
                ? ", after " + term(event.getDelay()).text()
                : "")
            + (old || event.getTrigger().getInitialValue() ? ", not initially" : "")
            + (old || event.getTrigger().getPersistent() ? "" : ", while true");
    if (!early
        || sets.stream()
            .noneMatch(
                set ->
                    quantities.volume(set.getVariable()).filter(quantities::changes).isPresent())) {
      return List.of(when + (early ? ", early values: " : ": ") + actions(sets, this::term));
    }
    // A concentration is from the time of the trigger, but the size that it fills from that of the
    // execution.
    Map<String, String> kept = new LinkedHashMap<>();
    sets.forEach(set -> kept.put(set.getVariable(), quantities.fresh(set.getVariable() + "_next")));
    return List.of(
        kept.values().stream()
            .map(name -> name + " = 0")
            .collect(Collectors.joining(", ", "parameter ", "")),
        when
            + ", early values: "
            + sets.stream()
                .map(set -> kept.get(set.getVariable()) + " = " + term(set).text())
                .collect(Collectors.joining(", ")),
        when + ": " + actions(sets, set -> Term.name(kept.get(set.getVariable()))));
  }

  private String actions(List<EventAssignment> sets, Function<EventAssignment, Term> value) {
    return sets.stream()
        .map(
            set ->
                quantities.spelt(set.getVariable())
                    + " = "
                    + quantities
                        .amount(set.getVariable(), value.apply(set), quantities.running)
                        .text())
        .collect(Collectors.joining(", "));
  }
}
