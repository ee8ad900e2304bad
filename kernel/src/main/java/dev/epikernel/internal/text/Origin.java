package dev.epikernel.internal.text;

import dev.epikernel.ModelException;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * Where a model's time starts. Inside the kernel the clock starts at 0, and this converts at its
 * edges.
 *
 * @param day the date of time 0, or null
 */
public record Origin(double time, LocalDate day) implements Serializable {
  public static final Origin ZERO = new Origin(0, null);

  public Optional<LocalDate> date() {
    return Optional.ofNullable(day);
  }

  /** The days since the start. */
  public double timeOf(LocalDate date) {
    if (day == null) {
      throw new ModelException(
          "'"
              + date
              + "' is a date, but the model has no date to count from; give it a line such as: start "
              + date);
    }
    return (double) ChronoUnit.DAYS.between(day, date);
  }

  /** The time since the start. */
  public double elapsed(double modelTime) {
    return Numbers.sum(modelTime, -time);
  }

  public double modelTime(double elapsed) {
    return Numbers.sum(elapsed, time);
  }

  /** A time since the start, for a message. */
  public String describe(double elapsed) {
    return Numbers.brief(modelTime(elapsed))
        + (day != null && elapsed < 1e6 ? " (" + day.plusDays((long) elapsed) + ")" : "");
  }
}
