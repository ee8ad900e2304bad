package dev.epikernel;

import dev.epikernel.internal.ensemble.RowTimes;
import dev.epikernel.internal.text.Numbers;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/**
 * The rows that an ensemble was asked for, in the model's time: spaced up to a horizon, or listed.
 */
record Rows(Model model, OptionalDouble until, OptionalDouble every, Optional<double[]> listed) {
  static Rows byDefault(Model model) {
    return new Rows(model, OptionalDouble.empty(), OptionalDouble.empty(), Optional.empty());
  }

  Rows until(double horizon) {
    return new Rows(
        model,
        OptionalDouble.of(Settings.notBefore(model, "the horizon", horizon)),
        every,
        Optional.empty());
  }

  Rows every(double spacing) {
    return new Rows(
        model,
        until,
        OptionalDouble.of(Settings.positive("the spacing of rows", spacing)),
        Optional.empty());
  }

  Rows at(double[] times) {
    return new Rows(model, until, every, Optional.of(RowTimes.given(times, model.startTime())));
  }

  /** Whether the user chose where rows fall. */
  boolean areChosen() {
    return every.isPresent() || listed.isPresent();
  }

  /** The time from the start to the horizon. */
  double horizon() {
    return model
        .definition
        .origin()
        .elapsed(
            listed
                .map(times -> times[times.length - 1])
                .orElseGet(() -> until.orElseGet(this::ofModel)));
  }

  private double ofModel() {
    return Settings.notBefore(
        model,
        "the model's horizon",
        model
            .horizon()
            .orElseThrow(
                () ->
                    new ModelException(
                        "there is no horizon: give the model an 'until' line, or use --until")));
  }

  /** The rows' times since the start. Spaced ones begin at {@code first}. */
  double[] elapsed(double first) {
    if (listed.isPresent()) {
      return DoubleStream.of(listed.get()).map(model.definition.origin()::elapsed).toArray();
    }
    double span = Numbers.sum(horizon(), -first);
    if (span < 0) {
      return new double[] {horizon()};
    }
    boolean whole =
        model.startDate().isPresent() || (first > 0 && span >= 2 && span == Math.rint(span));
    return DoubleStream.of(
            RowTimes.spaced(span, every.orElseGet(() -> RowTimes.defaultSpacing(span, whole))))
        .map(time -> Numbers.sum(time, first))
        .toArray();
  }

  /** Those times as results show them. */
  double[] shown(double[] elapsed) {
    return listed.orElseGet(
        () -> DoubleStream.of(elapsed).map(model.definition.origin()::modelTime).toArray());
  }
}
