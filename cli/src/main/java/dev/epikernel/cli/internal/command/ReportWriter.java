package dev.epikernel.cli.internal.command;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import dev.epikernel.analysis.UndefinedException;
import dev.epikernel.cli.internal.format.ReportValue;
import dev.epikernel.cli.internal.io.StandardStreams;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Supplier;

/** Prints each entry of a report as soon as it is known, and says which one is taking long. */
final class ReportWriter implements AutoCloseable {
  private static final int LABEL_WIDTH = 22;
  private static final long QUIET_MILLISECONDS = 5000;

  private final StandardStreams streams;
  private final boolean json;
  private final StringWriter pending = new StringWriter();
  private final JsonGenerator generator;
  private final Timer timer = new Timer("progress", true);

  ReportWriter(StandardStreams streams, boolean json) {
    this.streams = streams;
    this.json = json;
    try {
      generator =
          new JsonFactory().createGenerator(pending).setPrettyPrinter(new DefaultPrettyPrinter());
      generator.writeStartObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void add(String key, String label, Supplier<ReportValue> source) {
    ReportValue value = compute(label, source);
    if (!json) {
      streams.print(new ReportValue.Entry(key, label, value).text("", LABEL_WIDTH) + "\n");
      return;
    }
    try {
      generator.writeFieldName(key);
      value.write(generator);
      flush("");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ReportValue compute(String label, Supplier<ReportValue> source) {
    long start = System.nanoTime();
    TimerTask progress =
        new TimerTask() {
          @Override
          public void run() {
            streams
                .err()
                .println(
                    "working on: "
                        + label
                        + " ("
                        + Math.round((System.nanoTime() - start) * 1e-9)
                        + " s)");
          }
        };
    timer.schedule(progress, QUIET_MILLISECONDS, 2 * QUIET_MILLISECONDS);
    try {
      return source.get();
    } catch (UndefinedException e) {
      return new ReportValue.Absent(e.getMessage());
    } finally {
      progress.cancel();
    }
  }

  void finish() {
    if (json) {
      try {
        generator.writeEndObject();
        flush("\n");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private void flush(String end) throws IOException {
    generator.flush();
    streams.print(pending + end);
    pending.getBuffer().setLength(0);
  }

  @Override
  public void close() {
    timer.cancel();
  }
}
