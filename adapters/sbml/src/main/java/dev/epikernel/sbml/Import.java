package dev.epikernel.sbml;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sbml.jsbml.Event;
import org.sbml.jsbml.EventAssignment;
import org.sbml.jsbml.MathContainer;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/** Writes an SBML model in the .epi format. */
final class Import {
  private final org.sbml.jsbml.Model model;
  private final MathImport math;
  private final Quantities quantities;

  Import(org.sbml.jsbml.Model model) {
    this.model = model;
    math = new MathImport(model);
    quantities = new Quantities(model, math);
  }

  String text(boolean withRecordLine) {
    List<String> declarations = quantities.declarations();
    List<String> flows = new ArrayList<>();
    model
        .getListOfReactions()
        .forEach(
            reaction ->
                flows.addAll(
                    within("reaction '" + reaction.getId() + "'", () -> reaction(reaction))));
    quantities
        .rateRules
        .keySet()
        .forEach(
            id ->
                flows.add(
                    quantities.fresh(id + "_rate_rule")
                        + ": <-> "
                        + Model.quote(id)
                        + " @ "
                        + quantities.slope(id).text()));
    List<String> events =
        model.getListOfEvents().stream()
            .sorted(Comparator.comparingDouble(event -> -priority(event)))
            .flatMap(event -> within(name(event), () -> event(event)).stream())
            .toList();
    // SBML puts no sign on rates or amounts.
    List<String> settings = new ArrayList<>(List.of("allow negative"));
    quantities
        .reported()
        .map(Model::quote)
        .reduce((a, b) -> a + ", " + b)
        .filter(names -> withRecordLine)
        .ifPresent(names -> settings.add("record " + names));
    return Stream.of(
            List.of(
                "# "
                    + (model.isSetId() ? model.getId() : "A model")
                    + ", converted from SBML. Species are amounts."),
            declarations,
            quantities.helperDeclarations(),
            flows,
            events,
            settings)
        .filter(lines -> !lines.isEmpty())
        .map(lines -> String.join("\n", lines) + "\n")
        .collect(Collectors.joining("\n"));
  }

  private static <T> T within(String part, Supplier<T> work) {
    try {
      return work.get();
    } catch (ModelException e) {
      throw e.getMessage().startsWith(part) ? e : new ModelException(part + ": " + e.getMessage());
    }
  }

  @SuppressWarnings("deprecation") // Level 3 Version 2 dropped 'fast', but older files have it.
  private List<String> reaction(Reaction reaction) {
    if (reaction.isSetFast() && reaction.getFast()) {
      throw new ModelException("fast reactions are not supported");
    }
    Term rate = quantities.law(reaction, quantities.running);
    List<SpeciesReference> sources = changed(reaction.getListOfReactants());
    List<SpeciesReference> targets = changed(reaction.getListOfProducts());
    if (Stream.concat(sources.stream(), targets.stream())
        .anyMatch(reference -> varying(reference).isPresent())) {
      // Each species then changes at a rate of its own, as in the differential equations.
      return Stream.concat(
              sources.stream().map(reference -> share(reaction, reference, rate.negated())),
              targets.stream().map(reference -> share(reaction, reference, rate)))
          .toList();
    }
    String sides =
        side(sources)
            + (reaction.getReversible() && rate.subtracts() ? " <-> " : " -> ")
            + side(targets);
    return List.of(
        sides.strip().matches("<?->")
            ? "# " + reaction.getId() + " changes no species"
            : Model.quote(reaction.getId()) + ": " + sides.strip() + " @ " + rate.text());
  }

  private List<SpeciesReference> changed(List<SpeciesReference> references) {
    List<SpeciesReference> changed =
        references.stream().filter(reference -> quantities.reacts(reference.getSpecies())).toList();
    for (SpeciesReference reference : changed) {
      if (quantities.isRuled(reference.getSpecies())) {
        throw new ModelException(
            "'" + reference.getSpecies() + "' is changed both by it and by a rule");
      }
    }
    return changed;
  }

  private static double count(SpeciesReference reference) {
    return reference.isSetStoichiometry() ? reference.getStoichiometry() : 1;
  }

  private static String side(List<SpeciesReference> references) {
    return references.stream()
        .filter(reference -> count(reference) != 0)
        .map(
            reference ->
                (count(reference) == 1 ? "" : Term.digits(count(reference)) + " ")
                    + Model.quote(reference.getSpecies()))
        .collect(Collectors.joining(" + "));
  }

  /** The change in a species for one unit of the reaction, unless it is a plain count. */
  @SuppressWarnings("deprecation") // Level 2 has stoichiometryMath.
  private Optional<Term> varying(SpeciesReference reference) {
    Species species = reference.getSpeciesInstance();
    String factor =
        species.isSetConversionFactor()
            ? species.getConversionFactor()
            : model.isSetConversionFactor() ? model.getConversionFactor() : "";
    boolean named =
        reference.isSetId()
            && (quantities.isComputed(reference.getId())
                || (reference.isSetConstant()
                    && !reference.getConstant()
                    && model.getEventCount() > 0));
    Term count =
        reference.isSetStoichiometryMath()
            ? math.term(reference.getStoichiometryMath().getMath(), quantities.running)
            : named ? Term.name(reference.getId()) : Term.number(count(reference));
    return !factor.isEmpty()
        ? Optional.of(count.times(Term.name(factor)))
        : Optional.of(count)
            .filter(term -> named || reference.isSetStoichiometryMath() || count(reference) < 0);
  }

  private String share(Reaction reaction, SpeciesReference reference, Term rate) {
    return quantities.fresh(reaction.getId() + "_" + reference.getSpecies())
        + ": <-> "
        + Model.quote(reference.getSpecies())
        + " @ "
        + varying(reference).orElse(Term.number(count(reference))).times(rate).text();
  }

  private static String name(Event event) {
    return event.isSetId() ? "event '" + event.getId() + "'" : "an event";
  }

  private static double priority(Event event) {
    return event.isSetPriority()
        ? constant(event.getPriority())
            .orElseThrow(
                () ->
                    new ModelException(
                        name(event) + ": a priority that is not a plain number is not supported"))
        : Double.NEGATIVE_INFINITY;
  }

  private static OptionalDouble constant(MathContainer formula) {
    return !formula.isSetMath()
        ? OptionalDouble.of(0)
        : formula.getMath().isNumber()
            ? OptionalDouble.of(
                formula.getMath().isInteger()
                    ? formula.getMath().getInteger()
                    : formula.getMath().getReal())
            : OptionalDouble.empty();
  }

  private List<String> event(Event event) {
    if (event.isSetDelay() && constant(event.getDelay()).orElse(1) != 0) {
      throw new ModelException("delays are not supported");
    }
    String actions =
        event.getListOfEventAssignments().stream()
            .filter(EventAssignment::isSetMath)
            .map(
                set ->
                    Model.quote(set.getVariable())
                        + " = "
                        + quantities
                            .amount(
                                set.getVariable(),
                                math.term(set.getMath(), quantities.running),
                                quantities.running)
                            .text())
            .collect(Collectors.joining(", "));
    if (actions.isEmpty() || !event.isSetTrigger() || !event.getTrigger().isSetMath()) {
      return List.of("# " + name(event) + " has no trigger or changes nothing");
    }
    // Level 2 has none of these attributes, and behaves as if all were true.
    boolean old = model.getLevel() < 3;
    return List.of(
        "when "
            + math.term(event.getTrigger().getMath(), quantities.running).text()
            + (old || event.getTrigger().getInitialValue() ? ", not initially" : "")
            + (!event.isSetUseValuesFromTriggerTime() || event.getUseValuesFromTriggerTime()
                ? ", early values"
                : "")
            + (old || event.getTrigger().getPersistent() ? "" : ", while true")
            + ": "
            + actions);
  }
}
