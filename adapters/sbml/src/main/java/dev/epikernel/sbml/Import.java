package dev.epikernel.sbml;

import dev.epikernel.ModelException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.SpeciesReference;

/** Writes an SBML model in the .epi format. */
final class Import {
  private final org.sbml.jsbml.Model model;
  private final MathImport math;
  private final Quantities quantities;

  Import(org.sbml.jsbml.Model model, Map<String, String> names, Set<String> settable) {
    this.model = model;
    math = new MathImport(model);
    quantities = new Quantities(model, math, names, settable);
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
                        + quantities.spelt(id)
                        + " @ "
                        + quantities.slope(id).text()));
    List<String> events = new EventImport(model, math, quantities).lines();
    // SBML puts no sign on rates or amounts.
    List<String> settings = new ArrayList<>(List.of("allow negative"));
    quantities
        .reported()
        .map(quantities::spelt)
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

  static <T> T within(String part, Supplier<T> work) {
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
        .anyMatch(
            reference ->
                count(reference) < 0
                    || !quantities
                        .stoichiometry(reference, quantities.running)
                        .equals(Term.number(count(reference))))) {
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
            : quantities.spelt(reaction.getId()) + ": " + sides.strip() + " @ " + rate.text());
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

  private String side(List<SpeciesReference> references) {
    return references.stream()
        .filter(reference -> count(reference) != 0)
        .map(
            reference ->
                (count(reference) == 1 ? "" : Term.digits(count(reference)) + " ")
                    + quantities.spelt(reference.getSpecies()))
        .collect(Collectors.joining(" + "));
  }

  private String share(Reaction reaction, SpeciesReference reference, Term rate) {
    return quantities.fresh(reaction.getId() + "_" + reference.getSpecies())
        + ": <-> "
        + quantities.spelt(reference.getSpecies())
        + " @ "
        + quantities.stoichiometry(reference, quantities.running).times(rate).text();
  }
}
