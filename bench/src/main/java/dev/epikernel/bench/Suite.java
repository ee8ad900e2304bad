package dev.epikernel.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.epikernel.Catalogue;
import dev.epikernel.Method;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the benchmarks and the yardstick together, and writes the results. */
public final class Suite {
  private static final String USAGE =
      """
      usage: bench/run [--quick | --smoke] [--avx2] [PATTERN...]
        --quick   short iterations, and fewer models and sizes
        --smoke   run each benchmark once, and write nothing
        --avx2    keep the JVM (-XX:UseAVX=2) and the yardstick (-march=x86-64-v3) to AVX2
        PATTERN   only the benchmarks whose names match, such as Workloads or ColdJobs
      JAVA_HOME chooses the JDK. Results go to jmh-results/jdkNN[-avx2]/.
      """;

  private static final String COLD = ColdJobs.class.getSimpleName();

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
      // Vector code is not waited for, and all share one JVM, or this would take minutes.
      System.setProperty("epikernel.warmup.seconds", "0");
      System.setProperty("epikernel.national.days", "1");
      options.param("patches", "rejection 100").param("shape", "chain 8", "ages-by-patch 2");
      new Runner(
              options
                  .forks(0)
                  .verbosity(VerboseMode.SILENT)
                  .warmupIterations(0)
                  .measurementIterations(1)
                  .measurementTime(TimeValue.milliseconds(1))
                  .build())
          .run()
          .forEach(run -> System.out.println("ran " + run.getParams().id()));
      return;
    }
    Path folder =
        Path.of(
            System.getProperty("epikernel.results", "jmh-results"),
            "jdk" + Runtime.version().feature() + (given.contains("--avx2") ? "-avx2" : ""));
    Files.createDirectories(folder);

    List<String> workloads = Stream.of(Workload.values()).map(workload -> workload.label).toList();
    String march = given.contains("--avx2") ? "x86-64-v3" : "native";
    Map<String, Double> yardstick = Yardstick.measure(workloads, march);
    List<String> patterns = given.stream().filter(argument -> !argument.startsWith("-")).toList();
    Collection<RunResult> runs =
        patterns.equals(List.of(COLD))
            ? List.of()
            : new Runner(options.addProfiler(GCProfiler.class).build()).run();
    // Timed before and after, with the better time kept, so that noise does not flatter a ratio.
    Yardstick.measure(workloads, march)
        .forEach((workload, nanos) -> yardstick.merge(workload, nanos, Math::min));
    if (yardstick.containsKey(Workload.SEIR_LEAP.label)) {
      yardstick.put(
          "pomp-filter", Filters.POMP_IN_LEAP_REPLICATES * yardstick.get(Workload.SEIR_LEAP.label));
    }
    String command = ("bench/run " + String.join(" ", given)).strip();
    if (patterns.isEmpty() || patterns.contains(COLD)) {
      String report =
          Report.markdown(command, List.of(), march, yardstick)
              + ColdJobs.markdown(
                  Path.of(System.getProperty("epikernel.launcher")),
                  given.contains("--avx2") ? "-XX:UseAVX=2" : "",
                  yardstick);
      Files.writeString(folder.resolve(COLD + ".md"), report);
      System.out.print(report);
    }
    // Each class has files of its own, so that running some leaves the others' results.
    Map<String, List<RunResult>> byClass =
        runs.stream()
            .collect(
                Collectors.groupingBy(
                    run -> Measurement.of(run).benchmark().replaceAll("\\..*", ""),
                    TreeMap::new,
                    Collectors.toList()));
    for (Map.Entry<String, List<RunResult>> group : byClass.entrySet()) {
      List<Measurement> measurements = group.getValue().stream().map(Measurement::of).toList();
      String report = Report.markdown(command, measurements, march, yardstick);
      if (group.getKey().equals(Workloads.class.getSimpleName()) && !yardstick.isEmpty()) {
        RatioChart.write(measurements, yardstick, folder.resolve("ratios.png"));
        report += "\n![Speed-up over the yardstick](ratios.png)\n";
      }
      Files.writeString(folder.resolve(group.getKey() + ".md"), report);
      Files.writeString(folder.resolve(group.getKey() + ".json"), json(group.getValue()));
      System.out.print(report);
    }
  }

  /** The JVM's path says nothing about the result, and the indentation is most of the file. */
  private static String json(List<RunResult> runs) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ResultFormatFactory.getInstance(ResultFormatType.JSON, new PrintStream(bytes, true, UTF_8))
        .writeOut(runs);
    return bytes
        .toString(UTF_8)
        .replaceAll("\"jvm\" : \".*\"", "\"jvm\" : \"java\"")
        .replaceAll("\\R {8,}", "");
  }

  private static ChainedOptionsBuilder options(List<String> given) {
    boolean quick = given.contains("--quick") || given.contains("--smoke");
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
            .warmupIterations(quick ? 3 : 4)
            .warmupTime(TimeValue.milliseconds(300))
            .measurementIterations(5)
            .measurementTime(TimeValue.milliseconds(quick ? 150 : 250))
            .param(
                "model",
                quick
                    ? new String[] {"sir", "seiqr-covid"}
                    : Catalogue.names().toArray(String[]::new))
            .param(
                "method",
                Stream.of(Method.values())
                    .filter(method -> method != Method.EXACT)
                    .flatMap(
                        method ->
                            (!method.usesLanes()
                                    ? Stream.of("scalar")
                                    : Stream.of("vector", "scalar"))
                                .map(backend -> method.label() + " " + backend))
                    .toArray(String[]::new));
    if (quick) {
      options
          .forks(1)
          .param("patches", "rejection 1000", "rejection 10000")
          .param("population", "direct 1e2", "direct 1e4", "tau-leap 1e4", "tau-leap 1e9");
    }
    given.stream().filter(argument -> !argument.startsWith("-")).forEach(options::include);
    return options;
  }
}
