package dev.epikernel.cli.internal.plot;

import dev.epikernel.cli.internal.format.Numbers;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A range of values, with ticks on round numbers or dates. */
record Axis(double low, double high) {
  record Tick(double value, String label) {}

  private static final double MOST_DAYS = 1e6;

  /** The range of the finite values, widened if it has no width. */
  static Axis over(DoubleStream values) {
    DoubleSummaryStatistics all = values.filter(Double::isFinite).summaryStatistics();
    if (all.getCount() == 0) {
      return new Axis(0, 1);
    }
    double size = Math.max(Math.abs(all.getMin()), Math.abs(all.getMax()));
    return all.getMax() - all.getMin() > Math.max(1e-7 * size, 1e-300)
        ? new Axis(all.getMin(), all.getMax())
        : new Axis(all.getMin(), all.getMax() + Math.max(1, size / 10));
  }

  /** Where a value lies, from 0 at the low end to 1 at the high. */
  double share(double value) {
    return (value / 2 - low / 2) / (high / 2 - low / 2);
  }

  /** Ticks whose labels fit side by side in so many pixels. */
  List<Tick> across(double pixels, Optional<LocalDate> start) {
    if (start.isPresent() && Math.max(-low, high) < MOST_DAYS) {
      return dates(start.get(), Math.max(2, (int) (pixels / 72)));
    }
    double widest =
        numbers(5).stream().mapToDouble(tick -> Canvas.width(tick.label(), 11)).max().orElse(0);
    return numbers(Math.max(2, (int) (pixels / Math.max(45, widest + 16))));
  }

  /** Ticks that cut the range into at most so many steps. */
  List<Tick> numbers(int most) {
    double least = high / most - low / most;
    double power = Math.pow(10, Math.floor(Math.log10(least)));
    double step =
        power
            * DoubleStream.of(1, 2, 5)
                .filter(factor -> factor * power >= least * (1 - 1e-9))
                .findFirst()
                .orElse(10);
    double first = Math.ceil(low / step - 1e-9);
    return IntStream.rangeClosed(0, most)
        .mapToDouble(i -> (first + i) * step)
        .filter(value -> value - high <= 1e-9 * step)
        .mapToObj(value -> new Tick(value, Numbers.rounded(value, 10)))
        .toList();
  }

  private List<Tick> dates(LocalDate start, int most) {
    double days = (high - low) / most;
    LocalDate from = start.plusDays((long) Math.ceil(low));
    if (days <= 21) {
      long step = IntStream.of(1, 2, 7, 14).filter(length -> length >= days).findFirst().orElse(21);
      return labelled(
          start,
          IntStream.rangeClosed(0, most).mapToObj(i -> from.plusDays(i * step)).toList(),
          "d MMM");
    }
    int months =
        IntStream.of(1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600, 1200)
            .filter(length -> length * 31 >= days)
            .findFirst()
            .orElse(12000);
    long first =
        Math.floorDiv(12L * from.getYear() + from.getMonthValue() - 1, (long) months) * months;
    return labelled(
        start,
        IntStream.rangeClosed(0, most + 2)
            .mapToObj(i -> LocalDate.of(0, 1, 1).plusMonths(first + (long) i * months))
            .toList(),
        months < 12 ? "MMM uuuu" : "uuuu");
  }

  private List<Tick> labelled(LocalDate start, List<LocalDate> dates, String pattern) {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH);
    return dates.stream()
        .map(date -> new Tick((double) ChronoUnit.DAYS.between(start, date), format.format(date)))
        .filter(tick -> tick.value() >= low && tick.value() <= high)
        .toList();
  }
}
