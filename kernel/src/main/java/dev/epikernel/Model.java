package dev.epikernel;

import dev.epikernel.internal.engine.Programs;
import dev.epikernel.internal.expand.ModelSource;
import dev.epikernel.internal.expand.Provenance;
import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.internal.syntax.ExpressionWriter;
import dev.epikernel.internal.text.TextFile;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Observation;
import dev.epikernel.model.Prior;
import dev.epikernel.model.Transition;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A compartmental model: compartments, parameters, and transitions with rates. Immutable, and safe
 * to share between threads.
 *
 * <p>A model keeps the code compiled for it, and shares that with the models that {@link #with}
 * makes from it. So keep one and reuse it: reading the text again starts the JIT compiler afresh.
 *
 * <p>Serialisation is for sending a model to another JVM of the same release. To store one, keep
 * its text.
 */
public final class Model implements Serializable {
  private static final long serialVersionUID = 1;

  final Definition definition;
  final Names names;
  final Programs programs;

  /** One for each of the definition's inputs; NaN where the model's own value holds. */
  final double[] overrides;

  final Provenance provenance;

  Model(ModelSource.Resolved resolved) {
    this(resolved.definition(), resolved.provenance());
  }

  private Model(Definition definition, Provenance provenance) {
    this(
        definition,
        provenance,
        new Names(definition),
        new Programs(definition),
        new double[definition.inputCount()]);
    Arrays.fill(overrides, Double.NaN);
  }

  private Model(
      Definition definition,
      Provenance provenance,
      Names names,
      Programs programs,
      double[] overrides) {
    this.provenance = provenance;
    this.definition = definition;
    this.names = names;
    this.programs = programs;
    this.overrides = overrides;
  }

  /**
   * Reads a model from text in the {@code .epi} format.
   *
   * @throws ModelException with the line, column and cause of the first fault
   */
  public static Model parse(String text) {
    return parse(text, "", Path.of(""));
  }

  static Model parse(String text, String name, Path folder) {
    ModelSource source = new ModelSource();
    source.addText(text, name, folder);
    return new Model(source.resolve());
  }

  /**
   * Reads an {@code .epi} file. The tables that it names are looked for beside it.
   *
   * @throws ModelException if the file cannot be read or holds a fault
   */
  public static Model read(Path file) {
    ModelSource source = new ModelSource();
    source.addFile(file);
    source.addText(
        TextFile.read(file, TextFile.MAX_BYTES), file.toString(), file.resolveSibling(""));
    return new Model(source.resolve());
  }

  /** Starts a model to be put together in Java. */
  public static ModelBuilder builder() {
    return new ModelBuilder();
  }

  /**
   * This model with a parameter or an initial count set. Parameters and initial values that are
   * expressions of it follow. Nothing is recompiled.
   */
  public Model with(String name, double value) {
    double[] changed = overrides.clone();
    IntStream.of(names.inputs(name)).forEach(input -> changed[input] = value);
    if (!Double.isFinite(value)) {
      throw new ModelException("'" + name + "' must be set to a finite number, not " + value);
    }
    return new Model(definition, provenance, names, programs, changed);
  }

  /** This model with other compartments taken to carry the infection. */
  public Model withInfected(List<String> compartments) {
    Definition changed =
        definition.withInfected(
            compartments.stream()
                .flatMap(name -> names.compartments(name).stream())
                .distinct()
                .toList());
    return new Model(changed, provenance, names, new Programs(changed), overrides);
  }

  /** Whether the model has interventions or series, or a rate that depends on the time. */
  public boolean changesOverTime() {
    return !interventions().isEmpty() || definition.isTimed();
  }

  /**
   * This model as it is at the start, for ever: without interventions, and with its times counted
   * from there.
   */
  public Model frozen() {
    Definition changed = definition.frozen();
    return new Model(changed, provenance, names, new Programs(changed), overrides);
  }

  /** The interventions in the order in which they apply, those that make up a series first. */
  public List<Intervention> interventions() {
    return definition.interventions();
  }

  /** The compartments with their initial values, in the order of every state array. */
  public List<Declaration> compartments() {
    return settled(definition.flat().compartments(), definition.parameters().size());
  }

  /** The parameters, each after those that it is computed from. */
  public List<Declaration> parameters() {
    return settled(definition.flat().parameters(), 0);
  }

  private List<Declaration> settled(List<Declaration> declarations, int firstInput) {
    return IntStream.range(0, declarations.size())
        .mapToObj(
            i ->
                Double.isNaN(overrides[firstInput + i])
                    ? declarations.get(i)
                    : new Declaration(
                        declarations.get(i).name(),
                        new Expression.Constant(overrides[firstInput + i])))
        .toList();
  }

  /** The named formulas, each after those that it is computed from. */
  public List<Declaration> lets() {
    return definition.flat().lets();
  }

  /** The transitions, in the order in which they were given. */
  public List<Transition> transitions() {
    return definition.flat().transitions();
  }

  /** The positions of the compartments that carry the infection; empty if none are named. */
  public List<Integer> infected() {
    return definition.infected();
  }

  /** What is recorded by default: the model's {@code record} line, or else all compartments. */
  public List<String> recorded() {
    return definition.recorded();
  }

  /**
   * A name as a model's text must spell it: with a reserved word, or a label such as 0-4, in
   * backquotes.
   */
  public static String quote(String name) {
    return ExpressionWriter.quote(name);
  }

  /**
   * What the user should be told before trusting a result: how a table was read where its labels
   * left doubt, and which {@code at} or series lies past the model's horizon.
   */
  public List<String> warnings() {
    return warnings(horizon().orElse(Double.POSITIVE_INFINITY));
  }

  /** The {@link #warnings()} for a run to another horizon. */
  public List<String> warnings(double horizon) {
    ToDoubleFunction<Expression> value = interventions().isEmpty() ? time -> 0 : atStart()::value;
    return provenance.warnings(
        interventions(), value, definition.origin().elapsed(horizon), definition.origin());
  }

  /** The {@code .epi} file and the tables that this model was read from. */
  public List<Path> files() {
    return provenance.files().stream().map(Path::of).toList();
  }

  /** The default horizon, if the model has an {@code until}. */
  public OptionalDouble horizon() {
    return duration().stream().map(definition.origin()::modelTime).findFirst();
  }

  /** The time at which runs start: 0, unless the model has a {@code start} with a number. */
  public double startTime() {
    return definition.origin().time();
  }

  /** The date of time 0, if the model starts at one. */
  public Optional<LocalDate> startDate() {
    return definition.origin().date();
  }

  /**
   * The time of a date.
   *
   * @throws ModelException if the model does not start at a date
   */
  public double timeOf(LocalDate date) {
    return definition.origin().timeOf(date);
  }

  /** The priors, each after those that its arguments depend on. */
  public List<Prior> priors() {
    return definition.directives().priors();
  }

  /** What the data of a fit observe, one for each stratum. */
  public List<Observation> observations() {
    return definition.observations();
  }

  /** The value at the start of an expression of parameters. */
  public double value(Expression expression) {
    return Evaluator.ofParameters(definition, overrides).value(expression);
  }

  /** Whether {@link #with} takes a name. */
  public boolean hasInput(String name) {
    return names.hasInput(name);
  }

  /** Whether {@link #with} has set a parameter or initial count, or any of its strata. */
  public boolean isSet(String name) {
    return IntStream.of(names.inputs(name)).anyMatch(input -> !Double.isNaN(overrides[input]));
  }

  /** The time from the start to the horizon. */
  OptionalDouble duration() {
    return definition.horizon().isEmpty()
        ? OptionalDouble.empty()
        : OptionalDouble.of(atStart().value(definition.horizon().orElseThrow()));
  }

  /** A compartment's position in {@link #compartments} and in state arrays. */
  public int compartmentIndex(String name) {
    return names.compartment(name);
  }

  /** A parameter's position in {@link #parameters}. */
  public int parameterIndex(String name) {
    return names.parameter(name);
  }

  /** A transition's position in {@link #transitions}. */
  public int transitionIndex(String name) {
    return names.transition(name);
  }

  /** A parameter's value at the start of a run. */
  public double parameter(String name) {
    return parameterValues()[parameterIndex(name)];
  }

  /** The values of {@link #parameters} at the start of a run. */
  public double[] parameterValues() {
    return atStart().parameters();
  }

  /** The initial values of {@link #compartments}. */
  public double[] initialState() {
    return atStart().state();
  }

  /** The rates of {@link #transitions} in a state, at time 0 and with the starting parameters. */
  public double[] rates(double[] state) {
    if (state.length != definition.compartments().size()) {
      throw new ModelException(
          "the model has "
              + definition.compartments().size()
              + " compartments, but the array holds "
              + state.length);
    }
    Evaluator values = atStart();
    System.arraycopy(state, 0, values.state(), 0, state.length);
    values.refresh();
    return IntStream.range(0, definition.flowCount()).mapToDouble(values::rate).toArray();
  }

  /** One of this model's expressions, as the {@code .epi} format writes it. */
  public String format(Expression expression) {
    return new ExpressionWriter(definition).write(expression);
  }

  private Object writeReplace() {
    return new Stored(definition, provenance, DoubleStream.of(overrides).boxed().toList());
  }

  /** What is serialised: no compiled code. */
  private record Stored(Definition definition, Provenance provenance, List<Double> overrides)
      implements Serializable {
    private Object readResolve() {
      Model model = new Model(definition, provenance);
      Arrays.setAll(model.overrides, overrides::get);
      return model;
    }
  }

  Evaluator atStart() {
    return Evaluator.atStart(definition, overrides);
  }
}
