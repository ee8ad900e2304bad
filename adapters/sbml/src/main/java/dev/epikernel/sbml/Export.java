package dev.epikernel.sbml;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes a model as SBML Level 3 Version 2, with its compartments as amounts of species. */
final class Export {
  private final Model model;
  private final List<Declaration> compartments;
  private final List<Declaration> parameters;
  private final Map<Expression, String> ids = new HashMap<>();
  private final Map<String, String> byName = new HashMap<>();
  private final Set<String> taken = new HashSet<>();
  private final MathExport math = new MathExport(ids::get);

  Export(Model model) {
    this.model = model;
    compartments = new ArrayList<>(model.compartments());
    parameters = new ArrayList<>(model.parameters());
    // In SBML it is the parameter that reads the species, so that it follows a new initial amount.
    for (int i = 0; i < compartments.size(); i++) {
      if (compartments.get(i).value() instanceof Expression.Parameter read
          && parameters.get(read.index()).name().equals(initialOf(compartments.get(i).name()))) {
        Declaration initial =
            parameters.set(
                read.index(),
                new Declaration(parameters.get(read.index()).name(), new Expression.Count(i)));
        compartments.set(i, new Declaration(compartments.get(i).name(), initial.value()));
      }
    }
    // A name that is an id already keeps it, whatever other name might be spelt like it.
    Stream.of(compartments, parameters, model.lets())
        .flatMap(List::stream)
        .map(Declaration::name)
        .filter(name -> name.matches("[A-Za-z_]\\w*"))
        .forEach(name -> byName.put(name, fresh(name)));
    name(compartments, Expression.Count::new);
    name(parameters, Expression.Parameter::new);
    name(model.lets(), Expression.Let::new);
  }

  /**
   * The name of the parameter that holds a compartment's initial value, which enters its first
   * stage.
   */
  private static String initialOf(String compartment) {
    return compartment
        .replaceFirst("\\[stage1]$|,stage1(?=]$)", "")
        .replaceFirst("^[^\\[]*", "initial($0)");
  }

  private void name(List<Declaration> declarations, IntFunction<Expression> reference) {
    IntStream.range(0, declarations.size())
        .forEach(
            i ->
                ids.put(
                    reference.apply(i),
                    byName.computeIfAbsent(declarations.get(i).name(), this::fresh)));
  }

  /** An id has only ASCII letters, digits and underscores: β[a] becomes beta_a. */
  private String fresh(String name) {
    String id =
        name.replaceAll("[]`]", "")
            .replace("+", "plus")
            .codePoints()
            .mapToObj(
                c ->
                    c < 128
                            || !Character.isDefined(c)
                            || Character.getType(c) == Character.DASH_PUNCTUATION
                        ? Character.toString(c)
                        : Character.getName(c)
                            .replaceAll(" WITH .*", "")
                            .replaceAll(".*[ -]", "")
                            .toLowerCase(Locale.ROOT))
            .collect(Collectors.joining())
            .replaceAll("\\W", "_");
    String valid = id.matches("[0-9].*") ? "_" + id : id;
    return Stream.iterate(valid, longer -> longer + "_")
        .filter(taken::add)
        .findFirst()
        .orElseThrow();
  }

  String document() {
    if (model.startTime() != 0) {
      throw new ModelException(
          "SBML's time starts at 0, so it has no equivalent of 'start' with a number; leave it out");
    }
    if (!model.priors().isEmpty() || !model.observations().isEmpty()) {
      throw new ModelException(
          "SBML has no equivalent of '"
              + (model.priors().isEmpty() ? "observe" : "prior")
              + "'; leave it out");
    }
    String space = fresh("population");
    Set<Expression> assigned = assigned();
    List<Xml> initial = new ArrayList<>();
    List<Xml> species =
        IntStream.range(0, compartments.size())
            .mapToObj(
                i ->
                    declared(
                        "species",
                        new Expression.Count(i),
                        compartments.get(i),
                        "initialAmount",
                        initial,
                        "compartment",
                        space,
                        "hasOnlySubstanceUnits",
                        "true",
                        "boundaryCondition",
                        "false",
                        "constant",
                        "false"))
            .toList();
    List<Xml> values =
        IntStream.range(0, parameters.size())
            .mapToObj(
                i ->
                    declared(
                        "parameter",
                        new Expression.Parameter(i),
                        parameters.get(i),
                        "value",
                        initial,
                        "constant",
                        String.valueOf(!assigned.contains(new Expression.Parameter(i)))))
            .toList();
    List<Expression.Let> lets =
        IntStream.range(0, model.lets().size()).mapToObj(Expression.Let::new).toList();
    List<Xml> flags = new ArrayList<>();
    List<Xml> events =
        IntStream.range(0, model.interventions().size())
            .mapToObj(index -> event(index, flags))
            .toList();
    return Xml.of(
            "sbml",
            "xmlns",
            "http://www.sbml.org/sbml/level3/version2/core",
            "level",
            "3",
            "version",
            "2")
        .with(
            Xml.of("model")
                .with(
                    Xml.of("annotation").with(settings()),
                    Xml.of("listOfCompartments")
                        .with(Xml.of("compartment", "id", space, "size", "1", "constant", "true")),
                    Xml.of("listOfSpecies").with(species),
                    Xml.of("listOfParameters")
                        .with(values)
                        .with(flags)
                        .with(
                            lets.stream()
                                .map(
                                    let ->
                                        Xml.of(
                                            "parameter",
                                            "id",
                                            ids.get(let),
                                            "name",
                                            model.lets().get(let.index()).name(),
                                            "constant",
                                            "false"))
                                .toList()),
                    Xml.of("listOfInitialAssignments").with(initial),
                    Xml.of("listOfRules")
                        .with(
                            lets.stream()
                                .map(
                                    let ->
                                        Xml.of("assignmentRule", "variable", ids.get(let))
                                            .with(formula(model.lets().get(let.index()).value())))
                                .toList()),
                    Xml.of("listOfReactions")
                        .with(model.transitions().stream().map(this::reaction).toList()),
                    Xml.of("listOfEvents").with(events)))
        .document();
  }

  private Xml settings() {
    List<String> attributes =
        new ArrayList<>(List.of("xmlns", SanitisedDocument.OWN, "names", "kept"));
    model.infected().stream()
        .map(i -> Model.quote(compartments.get(i).name()))
        .reduce((a, b) -> a + ", " + b)
        .ifPresent(names -> attributes.addAll(List.of("infected", names)));
    model.recorded().stream()
        .map(Model::quote)
        .reduce((a, b) -> a + ", " + b)
        .ifPresent(names -> attributes.addAll(List.of("record", names)));
    model.horizon().ifPresent(horizon -> attributes.addAll(List.of("until", Term.digits(horizon))));
    model.startDate().ifPresent(date -> attributes.addAll(List.of("start", date.toString())));
    return Xml.of("settings", attributes.toArray(String[]::new));
  }

  private Xml declared(
      String element,
      Expression reference,
      Declaration declaration,
      String valueAttribute,
      List<Xml> initial,
      String... others) {
    List<String> attributes =
        new ArrayList<>(
            List.of(
                "id",
                ids.get(reference),
                "name",
                declaration.name().startsWith("initial(")
                    ? ids.get(reference)
                    : declaration.name()));
    if (declaration.value() instanceof Expression.Constant constant) {
      attributes.addAll(List.of(valueAttribute, Term.digits(constant.value())));
    } else {
      initial.add(
          Xml.of("initialAssignment", "symbol", ids.get(reference))
              .with(formula(declaration.value())));
    }
    return Xml.of(
        element, Stream.concat(attributes.stream(), Stream.of(others)).toArray(String[]::new));
  }

  private Xml formula(Expression expression) {
    return MathExport.math(math.value(expression));
  }

  private Xml reaction(Transition transition) {
    Set<Integer> modifiers = new TreeSet<>();
    for (Deque<Expression> parts = new ArrayDeque<>(List.of(transition.rate()));
        !parts.isEmpty();
        parts.addAll(parts.pop().operands())) {
      if (parts.peek() instanceof Expression.Count count) {
        modifiers.add(count.index());
      }
    }
    Stream.concat(transition.sources().stream(), transition.targets().stream())
        .forEach(part -> modifiers.remove(part.compartment()));
    return Xml.of(
            "reaction",
            "id",
            fresh(transition.name()),
            "name",
            transition.name(),
            "reversible",
            String.valueOf(transition.reversible()))
        .with(
            side("listOfReactants", transition.sources()),
            side("listOfProducts", transition.targets()),
            Xml.of("listOfModifiers")
                .with(
                    modifiers.stream()
                        .map(
                            i ->
                                Xml.of(
                                    "modifierSpeciesReference",
                                    "species",
                                    ids.get(new Expression.Count(i))))
                        .toList()),
            Xml.of("kineticLaw").with(formula(transition.rate())));
  }

  private Xml side(String list, List<Transition.Part> parts) {
    return Xml.of(list)
        .with(
            parts.stream()
                .map(
                    part ->
                        Xml.of(
                            "speciesReference",
                            "species",
                            ids.get(new Expression.Count(part.compartment())),
                            "stoichiometry",
                            Term.digits(part.count()),
                            "constant",
                            "true"))
                .toList());
  }

  /** Priorities keep the order of the file. */
  private Xml event(int index, List<Xml> flags) {
    Intervention intervention = model.interventions().get(index);
    Expression trigger = intervention.trigger().expression();
    Set<Intervention.Option> options = intervention.trigger().options();
    Map<Expression, Expression> assignments = new LinkedHashMap<>();
    intervention
        .actions()
        .forEach(
            action ->
                assignments.put(
                    target(action),
                    action instanceof Intervention.SetCount set
                        ? set.value()
                        : ((Intervention.SetParameter) action).value()));
    String id = fresh("intervention" + (index + 1));
    List<Xml> sets = new ArrayList<>();
    assignments.forEach(
        (target, value) ->
            sets.add(Xml.of("eventAssignment", "variable", ids.get(target)).with(formula(value))));
    Xml condition = math.truth(trigger);
    if (intervention.trigger() instanceof Intervention.Every every) {
      // The event moves its own time on, from the first that is not before the start.
      checkSteady(every);
      String done = fresh(id + "_done");
      flags.add(Xml.of("parameter", "id", done, "value", "0", "constant", "false"));
      Xml count = Xml.of("ci").holding(done);
      Xml period = math.value(every.period());
      Xml skipped =
          MathExport.apply(
              "max",
              List.of(
                  MathExport.number(0),
                  MathExport.apply(
                      "ceiling",
                      List.of(
                          MathExport.apply(
                              "divide",
                              List.of(
                                  MathExport.apply("minus", List.of(math.value(trigger))),
                                  period))))));
      Xml due =
          MathExport.apply(
              "plus",
              List.of(
                  math.value(trigger),
                  MathExport.apply(
                      "times",
                      List.of(MathExport.apply("plus", List.of(count, skipped)), period))));
      condition =
          MathExport.apply(
              "geq", List.of(MathExport.TIME, isDecimal(every) ? asDecimal(due) : due));
      sets.add(
          Xml.of("eventAssignment", "variable", done)
              .with(
                  MathExport.math(MathExport.apply("plus", List.of(count, MathExport.number(1))))));
    } else if (intervention.trigger() instanceof Intervention.At) {
      condition = MathExport.apply("geq", List.of(MathExport.TIME, math.value(trigger)));
      if (!(trigger instanceof Expression.Constant)) {
        // An 'at' applies once, even if its time is changed afterwards.
        String done = fresh(id + "_done");
        flags.add(Xml.of("parameter", "id", done, "value", "0", "constant", "false"));
        condition =
            MathExport.apply(
                "and",
                List.of(
                    condition,
                    MathExport.apply(
                        "lt", List.of(Xml.of("ci").holding(done), MathExport.number(1)))));
        sets.add(
            Xml.of("eventAssignment", "variable", done)
                .with(MathExport.math(MathExport.number(1))));
      }
    }
    return Xml.of(
            "event",
            "id",
            id,
            "useValuesFromTriggerTime",
            String.valueOf(options.contains(Intervention.Option.EARLY_VALUES)))
        .with(
            Xml.of(
                    "trigger",
                    "initialValue",
                    String.valueOf(options.contains(Intervention.Option.NOT_INITIALLY)),
                    "persistent",
                    String.valueOf(!options.contains(Intervention.Option.WHILE_TRUE)))
                .with(MathExport.math(condition)),
            Xml.of("priority")
                .with(MathExport.math(MathExport.number(model.interventions().size() - index))))
        .with(
            intervention.trigger() instanceof Intervention.After after
                ? List.of(Xml.of("delay").with(formula(after.delay())))
                : List.of())
        .with(Xml.of("listOfEventAssignments").with(sets));
  }

  /** The exported event counts its periods, which means nothing once they change. */
  private void checkSteady(Intervention.Every every) {
    Set<Expression> assigned = assigned();
    for (Deque<Expression> parts = new ArrayDeque<>(List.of(every.expression(), every.period()));
        !parts.isEmpty();
        parts.addAll(parts.pop().operands())) {
      if (assigned.contains(parts.peek())) {
        throw new ModelException(
            "an 'every' whose times an intervention changes, through '"
                + model.format(parts.peek())
                + "', cannot be written as SBML; list the times with 'at'");
      }
    }
  }

  /** Whether the times are decimal fractions, which a product misses: 3 * 0.1 comes after 0.3. */
  private boolean isDecimal(Intervention.Every every) {
    double[] times = {model.value(every.expression()), model.value(every.period())};
    return DoubleStream.of(times).anyMatch(time -> time != Math.rint(time))
        && DoubleStream.of(times).allMatch(time -> time == Math.rint(time * 1e6) / 1e6);
  }

  private static Xml asDecimal(Xml time) {
    Xml units = MathExport.apply("times", List.of(time, MathExport.number(1e9)));
    Xml rounded =
        MathExport.apply(
            "floor", List.of(MathExport.apply("plus", List.of(units, MathExport.number(0.5)))));
    return MathExport.apply("divide", List.of(rounded, MathExport.number(1e9)));
  }

  private Set<Expression> assigned() {
    return model.interventions().stream()
        .flatMap(intervention -> intervention.actions().stream())
        .map(this::target)
        .collect(Collectors.toSet());
  }

  private Expression target(Intervention.Action action) {
    if (action instanceof Intervention.Move || action instanceof Intervention.Stop) {
      throw new ModelException(
          "SBML has no equivalent of '"
              + (action instanceof Intervention.Move
                  ? "move', which draws at random; assign the two compartments instead"
                  : "stop'; leave it out"));
    }
    return action instanceof Intervention.SetCount set
        ? new Expression.Count(set.compartment())
        : new Expression.Parameter(((Intervention.SetParameter) action).parameter());
  }
}
