package dev.epikernel.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs the benchmarks and the yardstick together, and writes the results. */
public final class Suite {
  private static final String USAGE =
      """
      usage: bench/run [--quick | --smoke] [--avx2] [PATTERN...]
        --quick   one fork and short iterations
        --smoke   run each benchmark once, and write nothing
        --avx2    keep the JVM to AVX2 (-XX:UseAVX=2); the yardstick stays native
        PATTERN   only the benchmarks whose names match, such as Workloads
      JAVA_HOME chooses the JDK. Results go to jmh-results/jdkNN[-avx2]/.
      """;

  private Suite() {}

  public static void main(String[] arguments)
      throws IOException, InterruptedException, RunnerException {
    List<String> given = List.of(arguments);
    if (given.stream()
        .anyMatch(
            argument ->
                argument.startsWith("-")
                    && !Set.of("--quick", "--smoke", "--avx2").contains(argument))) {
      System.err.print(USAGE);
      System.exit(given.contains("--help") ? 0 : 2);
    }
    ChainedOptionsBuilder options = options(given);
    if (given.contains("--smoke")) {
      new Runner(
              options
                  .forks(1)
                  .warmupIterations(0)
                  .measurementIterations(1)
                  .measurementTime(TimeValue.milliseconds(1))
                  .build())
          .run();
      return;
    }
    Path folder =
        Path.of(
            System.getProperty("epikernel.results", "jmh-results"),
            "jdk" + Runtime.version().feature() + (given.contains("--avx2") ? "-avx2" : ""));
    Files.createDirectories(folder);
    Path json = folder.resolve("jmh.json");
    List<String> workloads = Stream.of(Workload.values()).map(workload -> workload.label).toList();
    Map<String, Double> yardstick = Yardstick.measure(workloads);
    List<Measurement> measurements =
        new Runner(
                options
                    .addProfiler(GCProfiler.class)
                    .resultFormat(ResultFormatType.JSON)
                    .result(json.toString())
                    .build())
            .run().stream().map(Measurement::of).toList();
    // Timed before and after, with the better time kept, so that noise does not flatter a ratio.
    Yardstick.measure(workloads)
        .forEach((workload, nanos) -> yardstick.merge(workload, nanos, Math::min));
    // The JVM's path says nothing about the result, and the indentation is most of the file.
    Files.writeString(
        json,
        Files.readString(json)
            .replaceAll("\"jvm\" : \".*\"", "\"jvm\" : \"java\"")
            .replaceAll("\\R {8,}", ""));
    String report =
        Report.markdown(("bench/run " + String.join(" ", given)).strip(), measurements, yardstick);
    Files.writeString(folder.resolve("README.md"), report);
    System.out.print(report);
  }

  private static ChainedOptionsBuilder options(List<String> given) {
    boolean quick = given.contains("--quick");
    List<String> flags = new ArrayList<>(List.of("--add-modules=jdk.incubator.vector"));
    if (given.contains("--avx2")) {
      flags.add("-XX:UseAVX=2");
    }
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .mode(Mode.Throughput)
            .timeUnit(TimeUnit.SECONDS)
            .shouldFailOnError(true)
            .jvmArgs(flags.toArray(String[]::new))
            .forks(quick ? 1 : 3)
            .warmupIterations(quick ? 3 : 5)
            .warmupTime(TimeValue.milliseconds(quick ? 500 : 1000))
            .measurementIterations(5)
            .measurementTime(TimeValue.milliseconds(quick ? 200 : 1000));
    given.stream().filter(argument -> !argument.startsWith("-")).forEach(options::include);
    return options;
  }
}
