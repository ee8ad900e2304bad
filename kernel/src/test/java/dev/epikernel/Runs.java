package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** Shorthand for tests. Statements of a model may be separated by semicolons. */
final class Runs {
  private Runs() {}

  static Model model(String statements) {
    return Model.parse(statements.replace(';', '\n'));
  }

  static Ensemble ensemble(Method method, String statements) {
    return ensemble(method, model(statements));
  }

  static Ensemble ensemble(Method method, Model model) {
    return Ensemble.of(model).method(method).seed(20261221).backend(Backend.SCALAR);
  }

  /** A step at which a stepped method is close to the continuous process, for rates of order 1. */
  static Ensemble finely(Method method, String statements) {
    return stepped(
        ensemble(method, statements),
        method,
        method == Method.DTMC ? 1e-6 : method == Method.RK4 ? 0.01 : 0.001);
  }

  /** Sets the step if the method has one. */
  static Ensemble stepped(Ensemble ensemble, Method method, double step) {
    return method.isStepped() ? ensemble.step(step) : ensemble;
  }

  /** A variable's last value in every replicate. */
  static double[] last(Ensemble ensemble, String variable) {
    DoubleStream.Builder values = DoubleStream.builder();
    ensemble.paths(path -> values.add(path.last(variable)));
    return values.build().toArray();
  }

  /** Every value of every row of every replicate. */
  static double[] all(Ensemble ensemble) {
    DoubleStream.Builder values = DoubleStream.builder();
    ensemble.paths(
        path -> {
          for (int row = 0; row < path.rows(); row++) {
            for (int variable = 0; variable < path.variables().size(); variable++) {
              values.add(path.value(row, variable));
            }
          }
        });
    return values.build().toArray();
  }

  /** Every statistic of a summary. */
  static double[] all(Summary summary) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (int row = 0; row < summary.rows(); row++) {
      for (String variable : summary.variables()) {
        Summary.Statistics cell = summary.at(row, variable);
        values
            .add(cell.mean())
            .add(cell.sd())
            .add(cell.quantile(0.05))
            .add(cell.quantile(0.5))
            .add(cell.quantile(0.95));
      }
    }
    return values.build().toArray();
  }

  static void assertFails(
      Class<? extends RuntimeException> type, Runnable action, String... phrases) {
    String message = assertThrows(type, action::run).getMessage();
    for (String phrase : phrases) {
      assertTrue(message.contains(phrase), () -> "'" + phrase + "' is not in: " + message);
    }
  }

  /** A closed model of random shape, with rates that are valid in every state. */
  static Model random(long seed, int compartments, int transitions) {
    SplittableRandom random = new SplittableRandom(seed);
    ModelBuilder builder = Model.builder().parameter("k", 0.7).until(2);
    Supplier<String> any = () -> "X" + random.nextInt(compartments);
    for (int i = 0; i < compartments; i++) {
      builder.compartment("X" + i, random.nextInt(30));
    }
    builder.let("pair", "X0 + X1").infected("X1");
    for (int i = 0; i < transitions; i++) {
      String source = any.get();
      String other = any.get();
      String rate =
          switch (random.nextInt(8)) {
            case 0 -> "k * " + source + " * " + other + " / 40";
            case 1 -> source + " * X1 / pair";
            case 2 -> "exp(-" + other + " / 20) * " + source;
            case 3 -> "if(" + other + " > 10.5, 2, k)";
            case 4 -> "min(" + source + ", 5) + " + other + " ^ 0.3";
            default -> random.nextDouble() + " * " + source;
          };
      builder.transition(
          random.nextInt(6) == 0
              ? source + " + " + other + " -> 2 " + any.get()
              : source + " -> " + any.get(),
          rate);
    }
    return builder.build();
  }

  /** Each method that does not just stand for another, with the back ends that it has. */
  static Stream<Arguments> methodsAndBackends() {
    return Stream.of(Method.values())
        .filter(method -> method != Method.EXACT)
        .flatMap(
            method ->
                Stream.of(Backend.SCALAR, Backend.VECTOR)
                    .filter(backend -> backend == Backend.SCALAR || method.usesLanes())
                    .map(backend -> Arguments.of(method, backend)));
  }
}
