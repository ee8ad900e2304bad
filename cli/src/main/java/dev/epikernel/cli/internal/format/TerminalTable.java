package dev.epikernel.cli.internal.format;

import dev.epikernel.cli.internal.io.Destination;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A short table for a person: aligned, rounded, and thinned to fit a screen. */
public final class TerminalTable implements Table {
  private static final int MOST_ROWS = 67;
  private static final int MOST_COLUMNS = 12;
  private static final int TIMES = 10;

  private final Destination destination;
  private final List<List<String>> rows = new ArrayList<>();
  private List<String> row = new ArrayList<>();
  private boolean shortened;

  public TerminalTable(Destination destination) {
    this.destination = destination;
  }

  @Override
  public boolean shows(int index, int count) {
    boolean shown = index == count - 1 || index % Math.max(1, (count + TIMES - 2) / TIMES) == 0;
    shortened |= !shown;
    return shown;
  }

  @Override
  public void text(String cell) {
    if (hasRoom()) {
      row.add(cell);
    }
  }

  @Override
  public void number(double cell) {
    if (hasRoom()) {
      row.add(Numbers.rounded(cell, 5));
    }
  }

  private boolean hasRoom() {
    boolean room = rows.size() < MOST_ROWS && row.size() < MOST_COLUMNS;
    shortened |= !room;
    return room;
  }

  @Override
  public void endRow() {
    if (!row.isEmpty()) {
      rows.add(row);
      row = new ArrayList<>();
    }
  }

  @Override
  public void finish() {
    int[] widths = new int[MOST_COLUMNS];
    rows.forEach(
        cells ->
            IntStream.range(0, cells.size())
                .forEach(i -> widths[i] = Math.max(widths[i], cells.get(i).length())));
    StringBuilder text = new StringBuilder();
    for (List<String> cells : rows) {
      for (int i = 0; i < cells.size(); i++) {
        text.append(" ".repeat(widths[i] - cells.get(i).length() + (i == 0 ? 0 : 2)))
            .append(cells.get(i));
      }
      text.append('\n');
    }
    destination.write(
        text
            + (shortened
                ? "Shortened for the terminal. For all of it as CSV, use --out FILE or a pipe.\n"
                : ""));
  }
}
