package dev.epikernel.cli.internal.io;

import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;

/** Standard output and error, and whether a person is watching each. */
public record StandardStreams(
    OutputStream out, PrintWriter err, boolean outIsTerminal, boolean errIsTerminal) {
  /** Java cannot ask about one stream alone, so the launcher tells it where it can. */
  public static StandardStreams standard() {
    String told = System.getProperty("epikernel.terminal");
    return new StandardStreams(
        new FileOutputStream(FileDescriptor.out),
        new PrintWriter(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8),
        told == null ? hasTerminal() : told.contains("out"),
        told == null ? hasTerminal() : told.contains("err"));
  }

  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal in all but Java 22 to 24.
  private static boolean hasTerminal() {
    Console console = System.console();
    try {
      return console != null
          && (Runtime.version().feature() < 22
              || (Boolean) Console.class.getMethod("isTerminal").invoke(console));
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  public void error(String message) {
    err.println("error: " + message);
  }

  public void warn(String message) {
    warn(err, message);
  }

  public static void warn(PrintWriter err, String message) {
    err.println("warning: " + message);
  }

  /** Writes a whole text to standard output. */
  public void print(String text) {
    try (Destination destination = Destination.standard(this)) {
      destination.write(text);
      destination.commit();
    }
  }
}
