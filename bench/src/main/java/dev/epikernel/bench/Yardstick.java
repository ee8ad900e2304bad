package dev.epikernel.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The baseline: each workload written by hand in C. */
final class Yardstick {
  private Yardstick() {}

  /**
   * Nanoseconds a replicate of each workload, built for a {@code -march}; empty where there is no C
   * compiler.
   */
  static Map<String, Double> measure(List<String> workloads, String march)
      throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("yardstick");
    Path source =
        Files.writeString(folder.resolve("yardstick.c"), Workload.resource("yardstick.c"));
    Path program = folder.resolve("yardstick");
    Map<String, Double> nanos = new LinkedHashMap<>();
    try {
      output(
          "cc",
          "-O3",
          "-march=" + march,
          "-fno-math-errno",
          "-Wno-psabi",
          "-o",
          program.toString(),
          source.toString(),
          "-lm");
      for (String workload : workloads) {
        nanos.put(
            workload, Double.parseDouble(output(program.toString(), workload).split(" ", -1)[1]));
      }
    } catch (IOException e) {
      System.err.println("No yardstick, and so no ratios: " + e.getMessage());
    } finally {
      Files.deleteIfExists(program);
      Files.delete(source);
      Files.delete(folder);
    }
    return nanos;
  }

  private static String output(String... command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(command[0] + " failed: " + output);
    }
    return output;
  }
}
