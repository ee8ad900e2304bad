package dev.epikernel.cli.internal.io;

import dev.epikernel.Progress;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * Shows how far a long run has come: in place on a terminal, and as a line now and then in a log.
 */
public final class ProgressBar implements Consumer<Progress>, AutoCloseable {
  private static final int WIDTH = 30;
  private static final double QUIET_SECONDS = 1;
  private static final double SECONDS_BETWEEN_LINES = 10;

  private final StandardStreams streams;
  private final long start = System.nanoTime();
  private double nextDrawing;
  private int drawn;

  public ProgressBar(StandardStreams streams) {
    this.streams = streams;
    nextDrawing = streams.errIsTerminal() ? QUIET_SECONDS : SECONDS_BETWEEN_LINES / 2;
  }

  @Override
  public void accept(Progress progress) {
    double seconds = (System.nanoTime() - start) * 1e-9;
    if (seconds < nextDrawing || progress.done() == progress.total()) {
      return;
    }
    double share = (double) progress.done() / progress.total();
    int filled = (int) (share * WIDTH);
    String line =
        String.format(
            Locale.ROOT,
            "[%s%s] %2d%%  %,d of %,d%s",
            "#".repeat(filled),
            "-".repeat(WIDTH - filled),
            (int) (100 * share),
            progress.done(),
            progress.total(),
            share > 0 ? ", " + Math.round(seconds / share - seconds) + " s left" : "");
    if (streams.errIsTerminal()) {
      streams.err().print("\r" + line + " ".repeat(Math.max(0, drawn - line.length())));
      streams.err().flush();
      drawn = Math.max(drawn, line.length());
    } else {
      streams.err().println(line);
    }
    nextDrawing = seconds + (streams.errIsTerminal() ? 0.1 : SECONDS_BETWEEN_LINES);
  }

  @Override
  public void close() {
    if (drawn > 0) {
      streams.err().print("\r" + " ".repeat(drawn) + "\r");
      streams.err().flush();
    }
  }
}
