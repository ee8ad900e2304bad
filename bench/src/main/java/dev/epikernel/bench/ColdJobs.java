package dev.epikernel.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Default jobs as whole processes, through the launcher. A job's allowance is the time of {@code
 * run sir}, which stands for start-up, plus the yardstick's time for its replicates.
 */
final class ColdJobs {
  private static final int ROUNDS = 3;
  private static final List<String> SETTINGS =
      List.of("--threads 1", "--threads 2", "--threads 1 --backend scalar");

  private record Job(Workload workload, String model, int replicates, String options) {}

  private static final List<Job> JOBS =
      List.of(
          new Job(Workload.SIR, "sir", 1000, ""),
          new Job(Workload.SEIQR, "seiqr.epi", 1000, ""),
          new Job(Workload.SEIR_LEAP, "seir-leap.epi", 1000, "--method tau-leap --step 0.25"),
          new Job(Workload.AGES, "ages.epi", 1000, ""),
          new Job(
              Workload.AGES_LEAP,
              "ages.epi",
              1000,
              "--method tau-leap --step 0.25 --set N=62500 --set seeded=10"),
          new Job(Workload.RING, "ring.epi", 2, ""));

  private ColdJobs() {}

  /** A table of the best time of interleaved rounds. {@code jvmOptions} go to the launcher. */
  static String markdown(Path launcher, String jvmOptions, Map<String, Double> yardstickNanos)
      throws IOException, InterruptedException {
    double[][] seconds = new double[JOBS.size()][SETTINGS.size()];
    Stream.of(seconds).forEach(row -> Arrays.fill(row, Double.POSITIVE_INFINITY));
    try (ModelFiles files = ModelFiles.ofAges(16)) {
      for (String name : List.of("seiqr.epi", "seir-leap.epi", "ring.epi")) {
        files.copy(name);
      }
      for (int run = 0; run < ROUNDS * JOBS.size() * SETTINGS.size(); run++) {
        int setting = run % SETTINGS.size();
        int job = run / SETTINGS.size() % JOBS.size();
        seconds[job][setting] =
            Math.min(
                seconds[job][setting],
                time(launcher, jvmOptions, files.folder(), JOBS.get(job), SETTINGS.get(setting)));
      }
    }
    StringBuilder text =
        new StringBuilder(
            "\n## Cold jobs\n\nSeconds, the best of "
                + ROUNDS
                + ".\n\n| job | allowance | one thread | two threads | one, scalar |\n|---|--:|--:|--:|--:|\n");
    for (int job = 0; job < JOBS.size(); job++) {
      String label = JOBS.get(job).workload().label;
      double allowance =
          job == 0
              ? Double.NaN
              : seconds[0][0]
                  + 1e-9
                      * JOBS.get(job).replicates()
                      * yardstickNanos.getOrDefault(label, Double.NaN);
      text.append(
          DoubleStream.concat(DoubleStream.of(allowance), DoubleStream.of(seconds[job]))
              .mapToObj(Report::figure)
              .collect(Collectors.joining(" | ", "| " + label + " | ", " |\n")));
    }
    return text.toString();
  }

  private static double time(Path launcher, String jvmOptions, Path folder, Job job, String setting)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(launcher.toString(), "run", job.model(), "--seed", "1", "--out", "out.csv"));
    command.addAll(
        List.of(
            ("--replicates " + job.replicates() + " " + setting + " " + job.options())
                .strip()
                .split(" ", -1)));
    ProcessBuilder process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    process.environment().put("EPIKERNEL_OPTS", jvmOptions);
    long start = System.nanoTime();
    if (process.start().waitFor() != 0) {
      throw new IOException("this failed: " + String.join(" ", command));
    }
    return (System.nanoTime() - start) * 1e-9;
  }
}
