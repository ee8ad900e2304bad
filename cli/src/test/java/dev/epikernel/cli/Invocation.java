package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.cli.internal.io.StandardStreams;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What one call of the command line gave. */
record Invocation(int status, String out, String err) {
  /** Runs it in this JVM, with the arguments separated by spaces. */
  static Invocation of(String arguments) {
    return of(false, arguments.split(" ", -1));
  }

  static Invocation of(boolean terminal, String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    StringWriter err = new StringWriter();
    int status =
        Main.run(new StandardStreams(out, new PrintWriter(err, true), terminal, false), arguments);
    return new Invocation(status, out.toString(StandardCharsets.UTF_8), err.toString());
  }

  /** Prepares it in a JVM of its own. */
  static ProcessBuilder process(String jvmOptions, String arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path")));
    command.addAll(List.of(jvmOptions.split(" ", -1)));
    command.add(Main.class.getName());
    command.addAll(List.of(arguments.split(" ", -1)));
    return new ProcessBuilder(command);
  }

  static Invocation forked(String jvmOptions, String arguments)
      throws IOException, InterruptedException {
    return of(process(jvmOptions, arguments));
  }

  static Invocation of(ProcessBuilder prepared) throws IOException, InterruptedException {
    Process process = prepared.start();
    String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
    return new Invocation(process.waitFor(), out, err);
  }

  /** The lines of a call that must have succeeded. */
  List<String> lines() {
    assertEquals(0, status, err);
    return out.lines().toList();
  }

  void assertFails(int expected, String phrase) {
    assertEquals(expected, status, err);
    assertTrue(err.contains(phrase), err);
    assertFalse(err.contains("Exception") || err.contains("\tat "), err);
  }
}
