package dev.epikernel.bench;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;

/**
 * One benchmark's figures: the median over its iterations, which a noisy neighbour moves less than
 * it does the mean.
 */
record Measurement(
    String benchmark,
    Map<String, String> settings,
    double replicatesPerSecond,
    double eventsPerSecond,
    double bytesPerReplicate) {
  static Measurement of(RunResult run) {
    Map<String, String> settings = new LinkedHashMap<>();
    run.getParams()
        .getParamsKeys()
        .forEach(key -> settings.put(key, run.getParams().getParam(key)));
    double replicates = median(run.getSecondaryResults().get("replicates"));
    double bytesPerSecond =
        median(run.getSecondaryResults().get("gc.alloc.rate.norm"))
            * median(run.getPrimaryResult());
    return new Measurement(
        run.getParams().getBenchmark().substring(Measurement.class.getPackageName().length() + 1),
        settings,
        replicates,
        median(run.getSecondaryResults().get("events")),
        bytesPerSecond / replicates);
  }

  private static double median(Result<?> result) {
    return result == null ? Double.NaN : result.getStatistics().getPercentile(50);
  }

  String label() {
    return String.join(", ", settings.values()).toLowerCase(Locale.ROOT);
  }

  /** The speed-up over the yardstick, or NaN if this is no workload of it. */
  double ratio(Map<String, Double> yardstickNanos) {
    return yardstickNanos.getOrDefault(
            settings.getOrDefault("workload", "").split(" ", -1)[0], Double.NaN)
        * 1e-9
        * replicatesPerSecond;
  }
}
