package dev.epikernel.cli.internal.plot;

import java.util.List;

/** Panels in rows of {@code columns}, under a title and lines of notes. */
public record Picture(String title, List<String> notes, int columns, List<Panel> panels) {
  /** Panels in a grid that is about square. */
  public static Picture grid(String title, List<String> notes, List<Panel> panels) {
    return new Picture(
        title, notes, Math.max(1, (int) Math.ceil(Math.sqrt(panels.size()))), panels);
  }
}
