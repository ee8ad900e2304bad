package dev.epikernel.cli.internal.plot;

import dev.epikernel.cli.internal.plot.Canvas.Anchor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Places a picture's title, notes, key and panels, from the top down. */
final class Layout {
  private static final int MARGIN = 14;
  private static final int LINE = 18;

  private final Picture picture;
  private final int width;
  private final int rows;
  private final int rowHeight;
  private final List<String> title;
  private final List<String> notes;
  private final Map<Point, Mark> key = new LinkedHashMap<>();
  private final int header;

  Layout(Picture picture) {
    this.picture = picture;
    width = Math.max(960, 280 * picture.columns());
    rows = (picture.panels().size() + picture.columns() - 1) / picture.columns();
    rowHeight = picture.panels().size() == 1 ? 460 : rows <= 2 ? 290 : 220;
    title = wrapped(picture.title(), 17);
    notes = picture.notes().stream().flatMap(note -> wrapped(note, 12).stream()).toList();
    int y = 8 + LINE * (title.size() + notes.size());
    double x = width;
    for (Mark mark : named()) {
      double length = 48 + Canvas.width(mark.name(), 12);
      if (x + length > width) {
        x = MARGIN;
        y += LINE + 4;
      }
      key.put(new Point(x, y), mark);
      x += length;
    }
    header = y + 8;
  }

  int width() {
    return width;
  }

  int height() {
    return header + rows * rowHeight + 4;
  }

  byte[] paint(Canvas canvas) {
    int y = 6;
    for (String line : title) {
      y += LINE;
      canvas.text(line, MARGIN, y, 15, true, Anchor.START);
    }
    for (String line : notes) {
      y += LINE;
      canvas.text(line, MARGIN, y + 2, 12, false, Anchor.START);
    }
    key.forEach(
        (place, mark) -> {
          PanelPainter.draw(canvas, mark, sample(mark.shape(), place.x(), place.y() - 4));
          canvas.text(mark.name(), place.x() + 30, place.y(), 12, false, Anchor.START);
        });
    int cell = width / picture.columns();
    for (int i = 0; i < picture.panels().size(); i++) {
      int row = i / picture.columns();
      Point corner = new Point(i % picture.columns() * cell, header + row * rowHeight);
      new PanelPainter(canvas, picture.panels().get(i), corner, cell, rowHeight).paint();
    }
    return canvas.bytes();
  }

  /** One mark for each name, in grey if the name comes in several colours. */
  private List<Mark> named() {
    Map<String, Mark> marks = new LinkedHashMap<>();
    picture.panels().stream()
        .flatMap(panel -> panel.marks.stream())
        .filter(mark -> !mark.name().isEmpty())
        .forEach(
            mark ->
                marks.merge(
                    mark.name(),
                    mark,
                    (a, b) ->
                        a.colour() == b.colour()
                            ? a
                            : new Mark(a.shape(), a.name(), Colour.GREY, a.opacity(), List.of())));
    return List.copyOf(marks.values());
  }

  private static List<Point> sample(Mark.Shape shape, double x, double y) {
    return switch (shape) {
      case AREA ->
          List.of(
              new Point(x, y - 6),
              new Point(x + 24, y - 6),
              new Point(x + 24, y + 6),
              new Point(x, y + 6));
      case DOTS -> List.of(new Point(x + 12, y));
      case VERTICAL -> List.of(new Point(x + 12, y - 7), new Point(x + 12, y + 7));
      case LINE, DASHES, HORIZONTAL -> List.of(new Point(x, y), new Point(x + 24, y));
    };
  }

  private List<String> wrapped(String text, int size) {
    int most = (int) ((width - 2 * MARGIN) / Canvas.width(" ", size));
    List<String> lines = new ArrayList<>();
    String rest = text;
    while (!rest.isEmpty()) {
      int space = rest.lastIndexOf(' ', most);
      int end = rest.length() <= most ? rest.length() : space > 0 ? space : most;
      lines.add(rest.substring(0, end));
      rest = rest.substring(end).strip();
    }
    return lines;
  }
}
