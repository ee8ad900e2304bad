package dev.epikernel;

import dev.epikernel.internal.expand.ModelSource;
import dev.epikernel.internal.text.Numbers;
import java.time.LocalDate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Puts a model together in Java. Each call is one statement of the {@code .epi} format, expressions
 * are written as they are there, and calls may come in any order. Owned by one thread.
 *
 * <pre>{@code
 * Model sir = Model.builder()
 *     .compartment("S", 999).compartment("I", 1).compartment("R", 0)
 *     .parameter("beta", 0.3).parameter("gamma", 0.1)
 *     .transition("infection", "S -> I", "beta * S * I / (S + I + R)")
 *     .transition("recovery", "I -> R", "gamma * I")
 *     .infected("I").until(400)
 *     .build();
 * }</pre>
 */
public final class ModelBuilder {
  private final ModelSource source = new ModelSource();

  ModelBuilder() {}

  /** Adds a compartment with its initial size. */
  public ModelBuilder compartment(String name, double initial) {
    return compartment(name, number(name, initial));
  }

  /** Adds a compartment whose initial size is an expression of parameters. */
  public ModelBuilder compartment(String name, String initial) {
    return statement("compartment " + name + " = " + initial);
  }

  /** Adds a parameter with its default. */
  public ModelBuilder parameter(String name, double value) {
    return parameter(name, number(name, value));
  }

  /** Adds a parameter whose default is an expression of other parameters. */
  public ModelBuilder parameter(String name, String value) {
    return statement("parameter " + name + " = " + value);
  }

  /** Names a formula, which is worked out afresh wherever it is used. */
  public ModelBuilder let(String name, String formula) {
    return statement("let " + name + " = " + formula);
  }

  /** Adds a transition such as {@code "S + I -> 2 I"}, with the total rate of the event. */
  public ModelBuilder transition(String name, String sides, String rate) {
    return transition(name + ": " + sides, rate);
  }

  /** Adds a transition under a generated name. */
  public ModelBuilder transition(String sides, String rate) {
    return statement(sides + " @ " + rate);
  }

  /** Adds an intervention at a time, such as {@code "beta = 0.1, move 0.4 of S to V"}. */
  public ModelBuilder at(double time, String actions) {
    return statement("at " + number("at", time) + ": " + actions);
  }

  /** Adds an intervention at a date; the model must {@link #start(LocalDate)} at one. */
  public ModelBuilder at(LocalDate date, String actions) {
    return statement("at " + date + ": " + actions);
  }

  /** Adds an intervention at a first time, and then once a period. */
  public ModelBuilder every(double period, double from, String actions) {
    return statement(
        "every " + number("every", period) + " from " + number("from", from) + ": " + actions);
  }

  /** Makes the time the days since a date. */
  public ModelBuilder start(LocalDate date) {
    return statement("start " + date);
  }

  /** Makes the time start at a number. */
  public ModelBuilder start(double time) {
    return statement("start " + number("start", time));
  }

  /** Marks a parameter as uncertain, with a distribution such as {@code "gamma(2, 10)"}. */
  public ModelBuilder prior(String parameter, String distribution) {
    return statement("prior " + parameter + " ~ " + distribution);
  }

  /**
   * Says how a column of data follows from the model, with a distribution such as {@code
   * "poisson(infection)"}.
   */
  public ModelBuilder observe(String column, String distribution) {
    return statement("observe " + column + " ~ " + distribution);
  }

  /** Adds an intervention for each time that a condition turns true. */
  public ModelBuilder when(String condition, String actions) {
    return statement("when " + condition + ": " + actions);
  }

  /** Adds an intervention that applies a delay after each time that a condition turns true. */
  public ModelBuilder when(String condition, double delay, String actions) {
    return when(condition + ", after " + number("after", delay), actions);
  }

  /** Ends a replicate once a condition holds. */
  public ModelBuilder stopWhen(String condition) {
    return statement("stop when " + condition);
  }

  /** Adds a dimension, with labels such as {@code "child, adult"} or {@code "1..1000 cyclic"}. */
  public ModelBuilder dimension(String name, String labels) {
    return statement("dimension " + name + " = " + labels);
  }

  /**
   * Adds a vector such as {@code "N[age]"} from one row, or a matrix such as {@code "C[age, age]"}.
   */
  public ModelBuilder data(String name, double[]... rows) {
    return statement(
        "data " + name + " = " + list(name, Stream.of(rows).flatMapToDouble(DoubleStream::of)));
  }

  /** Adds a value that follows a time series: in straight lines, or held from each time on. */
  public ModelBuilder series(String name, double[] times, double[] values, boolean interpolated) {
    if (times.length != values.length) {
      throw new ModelException(
          "'" + name + "' has " + times.length + " times but " + values.length + " values");
    }
    return statement(
        "series "
            + name
            + " = "
            + list(
                name,
                IntStream.range(0, 2 * times.length)
                    .mapToDouble(i -> (i % 2 == 0 ? times : values)[i / 2]))
            + (interpolated ? " interpolated" : " held"));
  }

  /** Makes the stay in a compartment Erlang distributed, with the same mean. */
  public ModelBuilder stages(String compartment, int count) {
    return statement("stages " + compartment + " = " + count);
  }

  /** Names compartments that carry the infection. */
  public ModelBuilder infected(String... compartments) {
    return statement("infected " + String.join(", ", compartments));
  }

  /** Sets the default horizon. */
  public ModelBuilder until(double horizon) {
    return statement("until " + number("until", horizon));
  }

  /** Adds any one statement of the {@code .epi} format. */
  public ModelBuilder statement(String line) {
    source.addStatement(line);
    return this;
  }

  /**
   * The model so far.
   *
   * @throws ModelException if a name is unknown or the statements do not fit together
   */
  public Model build() {
    return new Model(source.resolve());
  }

  private static String number(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new ModelException("'" + name + "' must be a finite number, not " + value);
    }
    return Numbers.exact(value);
  }

  private static String list(String name, DoubleStream values) {
    return values
        .mapToObj(value -> number(name, value))
        .collect(Collectors.joining(", ", "[", "]"));
  }
}
