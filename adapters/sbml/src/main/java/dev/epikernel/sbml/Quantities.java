package dev.epikernel.sbml;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Compartment;
import org.sbml.jsbml.EventAssignment;
import org.sbml.jsbml.ExplicitRule;
import org.sbml.jsbml.KineticLaw;
import org.sbml.jsbml.MathContainer;
import org.sbml.jsbml.RateRule;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;
import org.sbml.jsbml.Symbol;

/**
 * The compartments, species and parameters of an SBML model, as declarations. A species is declared
 * as its amount, whereas in a formula its id may mean its concentration.
 */
final class Quantities {
  /** What the ids mean while the model runs. */
  final MathImport.Scope running = scope(this::current, Term.name("t"));

  final Map<String, ASTNode> rateRules = new LinkedHashMap<>();
  private final MathImport.Scope starting = scope(this::initial, Term.number(0));
  private final org.sbml.jsbml.Model model;
  private final MathImport math;
  private final Map<String, org.sbml.jsbml.Variable> all = new LinkedHashMap<>();
  private final Map<String, ASTNode> assignmentRules = new LinkedHashMap<>();
  private final Map<String, ASTNode> initialAssignments = new HashMap<>();

  /** The declarations that formulas have turned out to need, by what they stand for. */
  private final Map<String, Term> helpers = new HashMap<>();

  private final List<String> helperLines = new ArrayList<>();
  private final Set<String> taken = new HashSet<>();

  /**
   * The id that each term was made for, by which {@code rateOf} knows it, also inside a function.
   */
  private final IdentityHashMap<Term, String> origins = new IdentityHashMap<>();

  private final Map<String, String> names;
  private final Set<String> settable;

  Quantities(
      org.sbml.jsbml.Model model,
      MathImport math,
      Map<String, String> names,
      Set<String> settable) {
    this.names = names;
    this.settable = settable;
    taken.addAll(names.values());
    this.model = model;
    this.math = math;
    Stream.of(model.getListOfSpecies(), model.getListOfCompartments(), model.getListOfParameters())
        .<Symbol>flatMap(List::stream)
        .forEach(symbol -> all.put(symbol.getId(), symbol));
    model.getListOfReactions().stream()
        .flatMap(
            reaction ->
                Stream.concat(
                    reaction.getListOfReactants().stream(), reaction.getListOfProducts().stream()))
        .filter(SpeciesReference::isSetId)
        .forEach(reference -> all.put(reference.getId(), reference));
    model.getListOfRules().stream()
        .map(ExplicitRule.class::cast)
        .forEach(
            rule ->
                note(
                    rule instanceof RateRule ? rateRules : assignmentRules,
                    rule.getVariable(),
                    rule));
    model
        .getListOfInitialAssignments()
        .forEach(assignment -> note(initialAssignments, assignment.getVariable(), assignment));
    taken.addAll(all.keySet());
    model.getListOfReactions().forEach(reaction -> taken.add(reaction.getId()));
  }

  private MathImport.Scope scope(Function<String, Term> meaning, Term time) {
    return new MathImport.Scope(
        id -> {
          Term meant = meaning.apply(id);
          Term own = new Term(meant.text(), meant.binding(), meant.subtracts());
          origins.put(own, id);
          return own;
        },
        time,
        term ->
            origins.containsKey(term)
                ? rateOf(origins.get(term), scope(meaning, time))
                : Term.number(0));
  }

  /** An id as the model's text has it. */
  String spelt(String id) {
    return Model.quote(names.getOrDefault(id, id));
  }

  /** Whether a stoichiometry is no plain number. */
  boolean varies(SpeciesReference reference) {
    return reference.isSetId()
        && (isComputed(reference.getId())
            || settable.contains(reference.getId())
            || assigned().contains(reference.getId()));
  }

  /** Whether a compartment's size can change. */
  boolean changes(String id) {
    return isRuled(id) || assigned().contains(id);
  }

  private Set<String> assigned() {
    return model.getListOfEvents().stream()
        .flatMap(event -> event.getListOfEventAssignments().stream())
        .map(EventAssignment::getVariable)
        .collect(Collectors.toSet());
  }

  /** The change in a species for one unit of a reaction, without its sign. */
  @SuppressWarnings("deprecation") // Level 2 has stoichiometryMath.
  Term stoichiometry(SpeciesReference reference, MathImport.Scope scope) {
    Species species = reference.getSpeciesInstance();
    String factor =
        species.isSetConversionFactor()
            ? species.getConversionFactor()
            : model.isSetConversionFactor() ? model.getConversionFactor() : "";
    Term count =
        reference.isSetStoichiometryMath()
            ? math.term(reference.getStoichiometryMath().getMath(), scope)
            : varies(reference)
                ? scope.names().apply(reference.getId())
                : Term.number(reference.isSetStoichiometry() ? reference.getStoichiometry() : 1);
    return factor.isEmpty() ? count : count.times(scope.names().apply(factor));
  }

  private Term rateOf(String id, MathImport.Scope scope) {
    if (assignmentRules.containsKey(id)
        || volume(id).filter(assignmentRules::containsKey).isPresent()) {
      throw new ModelException(
          "rateOf is not supported for '" + id + "', which follows an assignment rule");
    }
    if (rateRules.containsKey(id)) {
      return math.term(rateRules.get(id), scope);
    }
    Term sum = Term.number(0);
    for (Reaction reaction : reacts(id) ? model.getListOfReactions() : List.<Reaction>of()) {
      for (SpeciesReference reference : reaction.getListOfReactants()) {
        sum =
            reference.getSpecies().equals(id)
                ? sum.minus(stoichiometry(reference, scope).times(law(reaction, scope)))
                : sum;
      }
      for (SpeciesReference reference : reaction.getListOfProducts()) {
        sum =
            reference.getSpecies().equals(id)
                ? sum.plus(stoichiometry(reference, scope).times(law(reaction, scope)))
                : sum;
      }
    }
    Optional<String> space = volume(id);
    return space.isEmpty()
        ? sum
        : sum.minus(scope.names().apply(id).times(rateOf(space.get(), scope)))
            .over(scope.names().apply(space.get()));
  }

  private void note(Map<String, ASTNode> formulas, String id, MathContainer source) {
    known(id);
    if (source.isSetMath()
        && (formulas.put(id, source.getMath()) != null
            || (rateRules.containsKey(id) && assignmentRules.containsKey(id)))) {
      throw new ModelException("'" + id + "' is set by two rules");
    }
  }

  org.sbml.jsbml.Variable known(String id) {
    if (!all.containsKey(id)) {
      throw new ModelException("there is no species, compartment or parameter '" + id + "'");
    }
    return all.get(id);
  }

  /** A name that nothing else has. */
  String fresh(String wanted) {
    return taken.add(wanted) ? wanted : fresh(wanted + "_");
  }

  boolean isRuled(String id) {
    return assignmentRules.containsKey(id) || rateRules.containsKey(id);
  }

  boolean isComputed(String id) {
    return isRuled(id) || initialAssignments.containsKey(id);
  }

  /** Whether reactions change it. */
  boolean reacts(String id) {
    return known(id) instanceof Species species
        && !species.getBoundaryCondition()
        && !species.getConstant();
  }

  private String kind(String id) {
    return assignmentRules.containsKey(id)
            || (known(id) instanceof SpeciesReference reference && !varies(reference))
        ? "let"
        : reacts(id) || rateRules.containsKey(id) ? "compartment" : "parameter";
  }

  /** The id of the compartment by whose size a species' id is divided in formulas, if it is. */
  Optional<String> volume(String id) {
    return known(id) instanceof Species species
            && !species.getHasOnlySubstanceUnits()
            && !(known(species.getCompartment()) instanceof Compartment space
                && model.getLevel() < 3
                && space.isSetSpatialDimensions()
                && space.getSpatialDimensions() == 0)
        ? Optional.of(species.getCompartment())
        : Optional.empty();
  }

  /** The amount that a formula's value stands for. */
  Term amount(String id, Term value, MathImport.Scope scope) {
    return volume(id).map(space -> value.times(scope.names().apply(space))).orElse(value);
  }

  private Term current(String id) {
    if (model.getReaction(id) != null) {
      return helper("let", id + "_rate", () -> law(model.getReaction(id), running));
    }
    Term name = Term.name(spelt(known(id).getId()));
    Term value = volume(id).map(space -> name.over(Term.name(spelt(space)))).orElse(name);
    return new Term(
        value.text(),
        value.binding(),
        assignmentRules.containsKey(id)
            && helper("", id, () -> math.term(assignmentRules.get(id), running)).subtracts());
  }

  private Term initial(String id) {
    if (model.getReaction(id) != null) {
      return helper("parameter", id + "_initial", () -> law(model.getReaction(id), starting));
    }
    Term amount =
        switch (kind(id)) {
          case "parameter" -> Term.name(spelt(id));
          case "compartment" -> Term.name("initial(" + spelt(id) + ")");
          default -> helper("parameter", id + "_initial", () -> start(id));
        };
    return volume(id).map(space -> amount.over(initial(space))).orElse(amount);
  }

  /**
   * Works a formula out once. With a kind, it is declared, and its name is returned; a blank there
   * keeps two parts apart.
   */
  private Term helper(String kind, String name, Supplier<Term> formula) {
    if (!helpers.containsKey(kind + " " + name)) {
      Term value = formula.get();
      Term declared =
          kind.isEmpty()
              ? value
              : new Term(fresh(name.replace(' ', '_')), Term.ATOM, value.subtracts());
      helperLines.addAll(
          kind.isEmpty()
              ? List.of()
              : List.of(kind + " " + declared.text() + " = " + value.text()));
      helpers.put(kind + " " + name, declared);
    }
    return helpers.get(kind + " " + name);
  }

  /** A reaction's rate. Its local parameters are declared as REACTION_ID. */
  Term law(Reaction reaction, MathImport.Scope scope) {
    KineticLaw law = reaction.getKineticLaw();
    if (law == null || !law.isSetMath()) {
      throw new ModelException("reaction '" + reaction.getId() + "' has no kinetic law");
    }
    return math.term(
        law.getMath(),
        new MathImport.Scope(
            id ->
                law.getLocalParameter(id) == null
                    ? scope.names().apply(id)
                    : helper(
                        "parameter",
                        reaction.getId() + " " + id,
                        () ->
                            given(
                                id,
                                law.getLocalParameter(id).isSetValue(),
                                law.getLocalParameter(id).getValue())),
            scope.time(),
            scope.rateOf()));
  }

  private Term start(String id) {
    ASTNode formula = assignmentRules.getOrDefault(id, initialAssignments.get(id));
    if (formula != null) {
      return amount(id, math.term(formula, starting), starting);
    }
    if (known(id) instanceof Species species) {
      return species.isSetInitialConcentration()
          ? Term.number(species.getInitialConcentration()).times(initial(species.getCompartment()))
          : given(id, species.isSetInitialAmount(), species.getInitialAmount());
    }
    // A compartment without a size only holds amounts, and a stoichiometry is 1 unless it is given.
    return known(id).isSetValue() || known(id) instanceof org.sbml.jsbml.Parameter
        ? given(id, known(id).isSetValue(), known(id).getValue())
        : Term.number(1);
  }

  private static Term given(String id, boolean isSet, double value) {
    if (!isSet) {
      throw new ModelException("'" + id + "' has no value");
    }
    return Term.number(value);
  }

  /** The rate of change of the amount or value that a rate rule governs. */
  Term slope(String id) {
    Term slope = amount(id, math.term(rateRules.get(id), running), running);
    Optional<String> space = volume(id);
    if (space.filter(assignmentRules::containsKey).isPresent()) {
      throw new ModelException(
          "the rate rule for the concentration of '"
              + id
              + "' is not supported, since an assignment rule sets its compartment's size");
    }
    return space
        .filter(rateRules::containsKey)
        .map(growing -> slope.plus(current(id).times(slope(growing))))
        .orElse(slope);
  }

  List<String> declarations() {
    List<String> lines = new ArrayList<>();
    // The totals of strata declare themselves.
    Set<String> totals =
        all.keySet().stream()
            .filter(
                id -> kind(id).equals("compartment") && names.getOrDefault(id, id).contains("["))
            .map(names::get)
            .flatMap(
                name ->
                    Stream.of(
                        name.replaceFirst("\\[.*", ""), name.replaceFirst(",stage\\d+]$", "]")))
            .collect(Collectors.toSet());
    for (String id : all.keySet()) {
      if (kind(id).equals("let") && totals.contains(names.get(id))) {
        continue;
      }
      lines.add(
          kind(id)
              + " "
              + spelt(id)
              + " = "
              + (assignmentRules.containsKey(id)
                      ? amount(id, math.term(assignmentRules.get(id), running), running)
                      : start(id))
                  .text());
    }
    if (all.keySet().stream().noneMatch(id -> kind(id).equals("compartment"))) {
      lines.add("compartment " + fresh("nobody"));
    }
    return lines;
  }

  List<String> helperDeclarations() {
    return helperLines;
  }

  /** The species, and then the other variables of rules and events. */
  Stream<String> reported() {
    Set<String> assigned = assigned();
    return all.keySet().stream()
        .filter(id -> known(id) instanceof Species || isRuled(id) || assigned.contains(id));
  }
}
